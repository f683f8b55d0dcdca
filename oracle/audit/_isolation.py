"""A function in a process of its own, so that a crash of compiled code is one failed call."""

import atexit
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

_WORKER = (
    "import sys; sys.path[:] = sys.argv[1:]; from oracle.audit._isolation import serve; serve()"
)


class CrashError(Exception):
    """The process ended in the middle of a call."""


class Isolated:
    """Calls a module's function in a worker, which is started again after a crash."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self._function = function
        self._worker: subprocess.Popen[bytes] | None = None
        atexit.register(self._stop)

    def _stop(self) -> int | None:
        worker, self._worker = self._worker, None
        if worker is None:
            return None
        worker.communicate()
        return worker.returncode

    def __call__(self, argument: Any) -> Any:
        worker = self._worker = self._worker or subprocess.Popen(
            [sys.executable, "-c", _WORKER, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        assert worker.stdin
        assert worker.stdout
        try:
            worker.stdin.write(pickle.dumps((self._function, argument)))
            worker.stdin.flush()
            result, error = pickle.load(worker.stdout)
        except (EOFError, OSError):
            raise CrashError(f"the process ended with the code {self._stop()}") from None
        if error is not None:
            raise error
        return result


def serve() -> None:
    """Answer calls until the input closes. What the library prints is kept out of the answers."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    with answers, suppress(EOFError):
        while True:
            function, argument = pickle.load(sys.stdin.buffer)
            try:
                answer: tuple[Any, Exception | None] = function(argument), None
            except Exception as error:
                answer = None, error
            answers.write(pickle.dumps(answer))
            answers.flush()
