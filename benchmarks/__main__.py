"""Runs the named benchmarks, or all but the slow ones, each in a process of its own."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support.loopback import confine_lsl

NAMES = ("accuracy", "kernel", "peers", "dense_cap", "latency", "dashboard", "trials", "pac")
SLOW = ("effects", "endurance", "cut_link")  # run only by name


def main():
    names = sys.argv[1:] or NAMES
    if unknown := set(names) - {*NAMES, *SLOW}:
        sys.exit(f"There is no benchmark {unknown.pop()}; choose among {', '.join(NAMES + SLOW)}.")
    os.environ |= dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1")
    os.environ["PYTHONPATH"] = str(Path(__file__).parent.parent)
    if data := os.environ.get("LIVECONN_TEST_DATA"):
        os.environ["LIVECONN_TEST_DATA"] = str(Path(data).resolve())
    failed = False
    for name in names:
        print(f"\n== {name}", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            confine_lsl(Path(folder))
            command = [sys.executable, "-c", f"from benchmarks.{name} import main; main()"]
            failed |= bool(subprocess.run(command, cwd=folder).returncode)
    sys.exit(failed)


main()
