"""Runs trials in processes on this machine. Unlike the standard pools, it outlives a crash and stops at once."""

import contextlib
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from multiprocessing.connection import Connection, wait

from portapp.studies.study import FAILED, Outcome, Study, Trial, run_trial
from solvers.core.running.pool import cores

_POLL_SECONDS = 0.05


def run_locally(
    study: Study, trials: Sequence[Trial], stopped: Callable[[], bool]
) -> Generator[tuple[Trial, Outcome], None, None]:
    """Yield each run as it ends. Closing the generator kills the processes."""
    waiting = deque(trials)
    size = max(1, cores() // (study.cores_for_a_run or cores()))
    idle: list[_Worker] = []
    busy: dict[_Worker, Trial] = {}
    try:
        while (waiting or busy) and not stopped():
            while waiting and len(busy) < size:
                worker = idle.pop() if idle else _Worker(study.task)
                busy[worker] = waiting.popleft()
                worker.send(busy[worker])
            ready = wait([worker.pipe for worker in busy], _POLL_SECONDS)
            for worker in [worker for worker in busy if worker.pipe in ready]:
                outcome = worker.receive()
                trial = busy.pop(worker)
                if outcome is None:
                    worker.end()
                    outcome = Outcome(FAILED, {}, "its process died, perhaps for lack of memory")
                else:
                    idle.append(worker)
                yield trial, outcome
    finally:
        for worker in (*idle, *busy):
            worker.end()


class _Worker:
    """A process that runs the trials which are sent down its pipe."""

    def __init__(self, task: str) -> None:
        # Spawned everywhere: a fork would copy the window and its threads, and Windows has none.
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end, task), daemon=True)
        self._process.start()
        far_end.close()

    def send(self, trial: Trial) -> None:
        """Start a trial. If the process has died, `receive` will tell."""
        with contextlib.suppress(OSError):
            self.pipe.send(trial)

    def receive(self) -> Outcome | None:
        """None if the process has died."""
        try:
            return self.pipe.recv()
        except (EOFError, OSError):
            return None

    def end(self) -> None:
        """Kill the process, even in the middle of a trial."""
        self._process.kill()
        self._process.join()
        self._process.close()
        self.pipe.close()


def _serve(pipe: Connection, task: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    threading.Thread(target=_die_with_the_parent, daemon=True).start()
    with contextlib.suppress(EOFError, OSError):
        while True:
            pipe.send(run_trial(task, pipe.recv()))


def _die_with_the_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
