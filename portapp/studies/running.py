"""Makes the runs that a study's table still lacks, and keeps each as it comes."""

from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

from portapp.studies.cluster import run_on_cluster
from portapp.studies.pool import run_locally
from portapp.studies.store import RunStore
from portapp.studies.study import Study
from portapp.studies.table import Outcomes, still_to_run
from solvers import Cancel, InputError


def run_study(
    study: Study,
    path: Path,
    cluster: str,
    cancel: Cancel,
    report: Callable[[Outcomes], None],
    notify: Callable[[str], None] = lambda notice: None,
) -> Outcomes:
    """Run here, or on `cluster` if it is an address. `notify` gets the present warnings, or "" when they end."""
    notices = _Notices(notify)
    store = RunStore(path, study, partial(notices.post, "table"))
    outcomes = store.load()
    trials = still_to_run(study, outcomes)
    for trial in trials:
        outcomes.pop(trial, None)
    report(dict(outcomes))
    stopped = partial(cancel, 0)
    if cluster:
        runs = run_on_cluster(cluster, study, trials, stopped, partial(notices.post, "cluster"))
    else:
        runs = run_locally(study, trials, stopped)
    try:
        with closing(runs):
            for trial, outcome in runs:
                outcomes[trial] = outcome
                store.save(outcomes)
                report(dict(outcomes))
    except OSError as error:
        raise InputError(
            f"the study broke off ({error}). Its finished runs are kept; start again to go on.", cluster
        ) from None
    finally:
        notices.post("cluster", "")
        store.finish()
    return outcomes


class _Notices:
    """The present notice of each source, passed on together whenever they change."""

    def __init__(self, notify: Callable[[str], None]) -> None:
        self._notify = notify
        self._by_source: dict[str, str] = {}

    def post(self, source: str, notice: str) -> None:
        """An empty notice withdraws the source's last."""
        if notice != self._by_source.get(source, ""):
            self._by_source[source] = notice
            self._notify("\n".join(filter(None, self._by_source.values())))
