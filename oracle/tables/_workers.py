"""Batches of rows computed on an executor."""

import itertools
import multiprocessing
import os
import signal
import threading
from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from queue import SimpleQueue

from tqdm import tqdm

import oracle
from oracle.certified.internal.errors import OracleError
from oracle.certified.internal.inputs import whole_number
from oracle.tables import _fingerprint
from oracle.tables._limits import require_room
from oracle.tables._rows import Batch, batch_text

MAX_JOBS = 1024
_MOST_IN_FLIGHT = 4 * MAX_JOBS


def _serve_parent() -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _processes(count: int) -> Iterator[Executor]:
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(count, initializer=_serve_parent) as pool:
        try:
            yield pool
        except BaseException:
            # A flint call cannot be interrupted, so do not wait for those that are running.
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            raise


def _available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _text_by_same_code(batch: Batch, code: str) -> str:
    """Run on a worker, for each batch, since one may join a cluster in the middle of a build."""
    # `batch_text` names a difference of versions, which says more.
    if code != _fingerprint.CODE and batch.version == oracle.__version__:
        raise OracleError(
            f"a worker has other code than this command, though both have matheron-oracle "
            f"{batch.version} (fingerprints {_fingerprint.CODE} and {code}); install the same "
            "code on every worker, and restart them"
        )
    return batch_text(batch)


def _on_executor(work: Sequence[Batch], executor: Executor) -> Iterator[tuple[Batch, str]]:
    waiting = iter(work)
    running: dict[Future[str], Batch] = {}
    # `concurrent.futures.wait` would go through all the futures in flight for each that ends.
    finished: SimpleQueue[Future[str]] = SimpleQueue()

    def submit() -> None:
        for batch in itertools.islice(waiting, _MOST_IN_FLIGHT - len(running)):
            future = executor.submit(_text_by_same_code, batch, _fingerprint.CODE)
            running[future] = batch
            future.add_done_callback(finished.put)

    def results() -> Iterator[tuple[Batch, str]]:
        while running:
            future = finished.get()
            yield running.pop(future), future.result()
            submit()

    submit()  # Workers are forked here, before the progress bar starts a thread.
    return results()


def computed_batches(
    work: Sequence[Batch], jobs: int | None, executor: Executor | None, progress: bool
) -> Generator[tuple[Batch, str]]:
    """Each batch with its rows, in the order in which they finish."""
    count = _available_cores() if jobs is None else whole_number(jobs, "jobs", limit=MAX_JOBS)
    count = min(count, len(work))
    try:
        with ExitStack() as stack:
            if executor is None and count > 1:
                executor = stack.enter_context(_processes(count))
            results = (
                ((batch, batch_text(batch)) for batch in work)
                if executor is None
                else _on_executor(work, executor)
            )
            calls = sum(len(batch.calls) for batch in work)
            bar = stack.enter_context(
                _Bar(total=calls, unit="call", disable=not (progress and work))
            )
            sizes: Counter[str] = Counter()
            for batch, text in results:
                sizes[batch.table] += len(text)
                require_room(sizes[batch.table], f"table {batch.table}")
                yield batch, text
                bar.update(len(batch.calls))
    except BrokenExecutor:
        raise OracleError("a worker process died; run the command again to go on") from None


class _Bar(tqdm):  # type: ignore[type-arg]
    monitor_interval = 0  # Its thread would outlive the bar, and make a later fork unsafe.
