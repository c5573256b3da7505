"""Runs trials on Dask distributed. A worker runs any code that it is sent, so this is for trusted networks."""

import time
from collections import deque
from collections.abc import Callable, Collection, Generator, Sequence
from importlib import metadata
from typing import TYPE_CHECKING

from portapp.runtime.version import DISTRIBUTION, installed_version
from portapp.studies.study import FAILED, Outcome, Study, Trial, run_trial
from solvers import InputError

if TYPE_CHECKING:
    from distributed import Client, Future

_POLL_SECONDS = 0.05
_REPLY_SECONDS = 10
_MINUTES_WITHOUT_WORKERS = 5
_RESUME = "The finished runs are kept; start again to go on."


def run_on_cluster(
    address: str, study: Study, trials: Sequence[Trial], stopped: Callable[[], bool], notify: Callable[[str], None]
) -> Generator[tuple[Trial, Outcome], None, None]:
    """Yield each run as it ends. The scheduler gives the runs of a worker that dies to the remaining workers."""
    waiting = deque(trials)
    running: dict[Future, Trial] = {}
    with _connect(address) as client:
        workers = _WorkerWatch(client, address, notify)
        while (waiting or running) and not stopped():
            if client.status != "running":
                raise InputError(f"the scheduler is gone. {_RESUME}", address)
            # Listed before the workers are checked, so that no result is taken from a worker that has just joined.
            finished = [future for future in running if future.done()]
            threads = workers.check()
            # Each task carries the instance, so only as many are out as keep the workers busy.
            while waiting and len(running) < 2 * threads:
                trial = waiting.popleft()
                running[client.submit(run_trial, study.task, trial, pure=False)] = trial
            for future in finished:
                outcome = _outcome(future)
                if outcome is not None:
                    yield running.pop(future), outcome
            time.sleep(_POLL_SECONDS)


class _WorkerWatch:
    """Makes sure that a cluster has workers, and that they have this version of PortApp."""

    def __init__(self, client: "Client", address: str, notify: Callable[[str], None]) -> None:
        self._client = client
        self._address = address
        self._notify = notify
        self._verified: set[str] = set()
        self._empty_since: float | None = None

    def check(self) -> int:
        """The number of worker threads. Raises `InputError` at a wrong version, or after long without workers."""
        threads: dict[str, int] = self._client.nthreads()
        if not threads:
            self._note_absence()
        elif self._empty_since is not None:
            self._empty_since = None
            self._notify("")
        self._verified &= threads.keys()  # a restarted worker may have the same address
        self._verify(threads.keys() - self._verified)
        return sum(threads.values())

    def _note_absence(self) -> None:
        limit = f"{_MINUTES_WITHOUT_WORKERS} minutes"
        if self._empty_since is None:
            self._empty_since = time.monotonic()
            self._notify(f"The cluster at {self._address} has no workers. The study waits for one, up to {limit}.")
        elif time.monotonic() - self._empty_since > 60 * _MINUTES_WITHOUT_WORKERS:
            raise InputError(f"the cluster has had no workers for {limit}. {_RESUME}", self._address)

    def _verify(self, workers: Collection[str]) -> None:
        if not workers:
            return
        # A function of the standard library, so that a worker with any PortApp, or none, can answer.
        replies = self._client.run(metadata.version, DISTRIBUTION, workers=list(workers), on_error="return")
        for worker, reply in replies.items():
            if isinstance(reply, OSError):  # it is leaving, and is asked again if it stays
                continue
            if reply != installed_version():
                found = f"PortApp {reply}" if isinstance(reply, str) else "no PortApp"
                raise InputError(
                    f"the worker {worker} has {found}, but this is PortApp {installed_version()}. "
                    f"Install the same version on every machine. {_RESUME}",
                    self._address,
                )
            self._verified.add(worker)


def _connect(address: str) -> "Client":
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a cluster needs the extra of that name: pip install ".[cluster]" in the checkout') from None
    try:
        return Client(address, timeout=_REPLY_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers there ({error})", address) from None


def _outcome(future: "Future") -> Outcome | None:
    """None if its worker died with the result, which is then made again."""
    try:
        return future.result(timeout=_REPLY_SECONDS)
    except TimeoutError:
        return None
    except Exception as error:
        return Outcome(FAILED, {}, f"on the cluster: {type(error).__name__}: {error}")
