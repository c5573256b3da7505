"""Runs trials on Dask distributed. A worker runs any code that it is sent, so this is for trusted networks."""

import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from typing import Any

from portapp.studies.study import FAILED, Outcome, Study, Trial, run_trial
from solvers import InputError

_POLL, _PATIENCE = 0.05, 10  # seconds


def run_on_cluster(
    address: str, study: Study, trials: Sequence[Trial], stopped: Callable[[], bool]
) -> Generator[tuple[Trial, Outcome], None, None]:
    """The scheduler gives the runs of a worker that dies to the others."""
    waiting, running = deque(trials), dict[Any, Trial]()
    with _connect(address) as client:
        while (waiting or running) and not stopped():
            if client.status != "running":
                raise InputError("the scheduler is gone. The finished runs are kept; start again to go on.", address)
            # Each task carries the instance, so only as many are out as keep the workers busy.
            room = 2 * max(1, sum(client.nthreads().values())) - len(running) if waiting else 0
            for trial in [waiting.popleft() for _ in range(min(room, len(waiting)))]:
                running[client.submit(run_trial, study.task, trial, pure=False)] = trial
            for future in [own for own in running if own.done()]:
                if (outcome := _outcome(future)) is not None:
                    yield running.pop(future), outcome
            time.sleep(_POLL)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a cluster needs the extra of that name: pip install ".[cluster]" in the checkout') from None
    try:
        return Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers there ({error})", address) from None


def _outcome(future: Any) -> Outcome | None:
    """None if its worker died with the result, which is then made again."""
    try:
        return future.result(timeout=_PATIENCE)
    except TimeoutError:
        return None
    except Exception as error:
        return Outcome(FAILED, {}, f"on the cluster: {type(error).__name__}: {error}")
