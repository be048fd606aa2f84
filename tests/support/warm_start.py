"""Commands in processes of their own, forked from one that has loaded the large libraries.

A fresh interpreter spends seconds on those imports, and the tests start about seventy commands.
"""

import multiprocessing
import os
import signal
import subprocess
import sys
from contextlib import chdir
from functools import cache
from multiprocessing import forkserver
from pathlib import Path
from types import SimpleNamespace

CAN_FORK = sys.platform == "linux"


class WarmProcess:
    """A running command, with the methods of `subprocess.Popen` that the tests use."""

    def __init__(self, arguments, *, stdout, stderr, writes_report):
        context = _fork_server()
        for path in (stdout, stderr):
            Path(path).write_bytes(b"")
        self._arguments = arguments
        self._process = context.Process(
            target=_run_command,
            args=(arguments, dict(os.environ), stdout, stderr, writes_report),
        )
        self._process.start()
        self.pid = self._process.pid

    @property
    def returncode(self):
        return self._process.exitcode

    def poll(self):
        return self.returncode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.returncode is None:
            raise subprocess.TimeoutExpired(self._arguments, timeout)
        return self.returncode

    def send_signal(self, number):
        if self.returncode is None:
            os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self.send_signal(signal.SIGKILL)


@cache
def _fork_server():
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["tests.support.warm_libraries"])
    with chdir(Path(__file__).parents[2]):  # the server imports from its working folder
        forkserver.ensure_running()
    return context


def _run_command(arguments, environment, stdout, stderr, writes_report):
    os.environ.clear()
    os.environ.update(environment)
    for stream, path in ((sys.stdout, stdout), (sys.stderr, stderr)):
        os.dup2(os.open(path, os.O_WRONLY | os.O_APPEND), stream.fileno())
    if not writes_report:
        nothing = SimpleNamespace(write_report=lambda *_, **__: None)
        sys.modules["liveconn.report.run_report"] = nothing
    from liveconn.cli.app import main

    sys.argv = ["liveconn", *arguments]
    try:
        main()
    finally:
        # A forked process waits for its children, and a batch's workers would idle for minutes.
        for worker in multiprocessing.active_children():
            worker.terminate()
