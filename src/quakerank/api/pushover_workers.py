"""Running jobs here, on every core, or on a Dask cluster. Each runner yields (key, outcome) as jobs finish."""

import os
import queue
import subprocess
import sys
import threading
from collections.abc import Generator, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from quakerank.frame.estimate import READY, failure, run_job
from quakerank.messages import InputError, Message

Jobs = Iterator[tuple[str, str]]
Outcomes = Generator[tuple[str, str], None, None]

# Starting a process takes as long as this many buildings.
_JOBS_WORTH_A_PROCESS = 8
CONNECT_SECONDS = 10
_WORKER_SECONDS = 60
_JOBS_IN_FLIGHT = 2000


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_locally(jobs: Jobs, count: int, workers: int | None) -> Outcomes:
    """Workers are plain subprocesses: multiprocessing would run the caller's script again on macOS and Windows."""
    size = min(workers, count) if workers else min(usable_cores(), count // _JOBS_WORTH_A_PROCESS)
    if size <= 1:
        yield from ((key, run_job(text)) for key, text in jobs)
        return
    finished: queue.SimpleQueue[tuple[str, str] | BaseException] = queue.SimpleQueue()
    lock = threading.Lock()
    pool = [_Worker(jobs, lock, finished) for _ in range(size)]
    try:
        for worker in pool:
            worker.start()
        while count:
            # Without a timeout, Windows would not deliver Ctrl-C.
            with suppress(queue.Empty):
                if isinstance(item := finished.get(timeout=0.2), BaseException):
                    raise item
                count -= 1
                yield item
    finally:
        for worker in pool:
            worker.stop()


class _Worker(threading.Thread):
    """Feeds one process, and starts another if it dies."""

    def __init__(self, jobs: Jobs, lock: threading.Lock, finished: "queue.SimpleQueue[Any]") -> None:
        super().__init__(daemon=True)
        self.jobs, self.lock, self.finished = jobs, lock, finished
        self.process: subprocess.Popen[str] | None = None
        self.stopping = False

    def run(self) -> None:
        try:
            while not self.stopping:
                with self.lock:
                    job = next(self.jobs, None)
                if job is None:
                    break
                # A process may die of something else than its building, so the building has a second try.
                outcome = self._ask(job[1]) or self._ask(job[1])
                self.finished.put((job[0], outcome or failure(Message("frame.error.worker_died"), lasting=False)))
        except BaseException as error:
            self.finished.put(error)
        finally:
            self._close()

    def stop(self) -> None:
        self.stopping = True
        if process := self.process:
            process.kill()
        if self.is_alive():
            self.join()

    def _ask(self, text: str) -> str | None:
        if self.stopping:
            return None
        process = self.process or self._launch()
        assert process.stdin and process.stdout
        with suppress(OSError):
            process.stdin.write(text + "\n")
            process.stdin.flush()
            if (line := process.stdout.readline()).endswith("\n"):
                return str(line.rstrip())
        self._close()
        return None

    def _launch(self) -> "subprocess.Popen[str]":
        code = "from quakerank.frame.estimate import serve_jobs; serve_jobs()"
        one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1")
        environment = {**os.environ, **one_thread, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        with suppress(OSError):
            process = self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", code], text=True, env=environment, **pipes
            )
            # A site's start-up script may print something first.
            if process.stdout and READY in iter(process.stdout.readline, ""):
                return process
        raise InputError("frame.error.no_process")

    def _close(self) -> None:
        if process := self.process:
            self.process = None
            process.kill()
            with suppress(OSError):
                process.communicate()


def run_on_cluster(jobs: Jobs, address: str) -> Outcomes:
    """Dask itself hands the jobs of a lost worker to the others."""
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError as error:
        raise InputError("frame.error.no_dask") from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError("frame.error.no_scheduler", address=address) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError as error:
            raise InputError("frame.error.no_workers", address=address) from error
        running, keys = as_completed(loop=client.loop), {}

        def submit(count: int) -> None:
            for key, text in islice(jobs, count):
                future = client.submit(run_job, text, pure=False)
                keys[future.key] = key
                running.add(future)

        submit(_JOBS_IN_FLIGHT)
        for future in running:
            try:
                outcome = future.result()
                submit(1)
            except KilledWorker:
                outcome = failure(Message("frame.error.worker_died"), lasting=False)
                submit(1)
            # A lost scheduler and a missing package both arrive as any of several exceptions.
            except Exception as error:
                raise InputError("frame.error.cluster", address=address, cause=repr(error)) from error
            yield keys.pop(future.key), outcome
