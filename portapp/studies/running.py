"""Makes the runs that a study's table still lacks, and keeps each as it comes."""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from portapp.studies.cluster import run_on_cluster
from portapp.studies.pool import run_locally
from portapp.studies.study import Study
from portapp.studies.table import Outcomes, load_outcomes, save_outcomes, still_to_run
from solvers import Cancel, InputError


def run_study(study: Study, path: Path, cluster: str, cancel: Cancel, report: Callable[[Outcomes], None]) -> Outcomes:
    outcomes = load_outcomes(path, study)
    left = still_to_run(study, outcomes)
    for trial in left:
        outcomes.pop(trial, None)
    report(dict(outcomes))

    def stopped() -> bool:
        return cancel(0)

    try:
        with closing(
            run_on_cluster(cluster, study, left, stopped) if cluster else run_locally(study, left, stopped)
        ) as runs:
            for trial, outcome in runs:
                outcomes[trial] = outcome
                save_outcomes(path, study, outcomes)
                report(dict(outcomes))
    except OSError as error:
        raise InputError(
            f"the study broke off ({error}). Its finished runs are kept; start again to go on.", cluster
        ) from None
    return outcomes
