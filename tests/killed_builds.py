"""Copy a folder of tables, and kill a build of the copy before its n-th change to a file.

It does so for n = 0, 1, ... until a build ends. The folders are `killed/0`, `killed/1` and so on.
"""

import itertools
import os
import shutil
import signal
import sys

from oracle import tables

CHANGES = {"os.mkdir", "os.remove", "os.rename", "os.rmdir"}


def build_until(moment, folder):
    changes = itertools.count()

    def watch(event, arguments):
        changing = event in CHANGES or (event == "open" and arguments[2] & os.O_WRONLY)
        if changing and next(changes) == moment:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(watch)
    tables.build("tables", folder, prune=True, jobs=1)


if __name__ == "__main__":
    for moment in itertools.count():
        folder = shutil.copytree("golden", f"killed/{moment}")
        if not (child := os.fork()):
            build_until(moment, folder)
            os._exit(0)
        if (code := os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])) != -signal.SIGKILL:
            sys.exit(code)
