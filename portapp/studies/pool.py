"""Runs trials in processes on this machine. Unlike the standard pools, it outlives a crash and stops at once."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from multiprocessing.connection import wait
from typing import Any

from portapp.studies.study import FAILED, Outcome, Study, Trial, run_trial
from solvers.core.running.pool import cores

_POLL = 0.05  # seconds


def run_locally(
    study: Study, trials: Sequence[Trial], stopped: Callable[[], bool]
) -> Generator[tuple[Trial, Outcome], None, None]:
    # Spawned everywhere: a fork would copy the window and its threads, and Windows has none.
    context, waiting = multiprocessing.get_context("spawn"), deque(trials)
    size = max(1, cores() // (study.cores_for_a_run or cores()))
    processes: dict[Any, Any] = {}  # by their pipes
    busy: dict[Any, Trial] = {}
    try:
        while (waiting or busy) and not stopped():
            while waiting and len(busy) < size:
                pipe = next((own for own in processes if own not in busy), None)
                if pipe is None:
                    pipe, far_end = context.Pipe()
                    processes[pipe] = context.Process(target=_serve, args=(far_end, study.task), daemon=True)
                    processes[pipe].start()
                    far_end.close()
                busy[pipe] = waiting.popleft()
                _send(pipe, busy[pipe])
            for pipe in wait(list(busy), _POLL):
                yield busy.pop(pipe), _receive(pipe, processes)
    finally:
        for pipe, process in processes.items():
            _end(pipe, process)


def _send(pipe: Any, trial: Trial) -> None:
    try:
        pipe.send(trial)
    except OSError:  # receiving will tell
        return


def _receive(pipe: Any, processes: dict[Any, Any]) -> Outcome:
    try:
        return pipe.recv()
    except (EOFError, OSError):
        _end(pipe, processes.pop(pipe))
        return Outcome(FAILED, {}, "its process died, perhaps for lack of memory")


def _end(pipe: Any, process: Any) -> None:
    process.kill()
    process.join()
    process.close()
    pipe.close()


def _serve(pipe: Any, task: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    threading.Thread(target=_die_with_the_parent, daemon=True).start()
    try:
        while True:
            pipe.send(run_trial(task, pipe.recv()))
    except (EOFError, OSError):
        return


def _die_with_the_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
