import os
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support.loopback import confine_lsl

# Before liblsl loads, and inherited by child processes.
_folder = tempfile.TemporaryDirectory()
confine_lsl(Path(_folder.name))
os.environ["LIVECONN_CONFIG"] = str(Path(_folder.name, "config"))
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each command compiles the whole project

_DATA = (
    Path(os.environ["LIVECONN_TEST_DATA"]).resolve()
    if os.environ.get("LIVECONN_TEST_DATA")
    else None
)

settings.register_profile(
    "quick",
    max_examples=25,
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings."""
    if _DATA:
        return _DATA
    if os.environ.get("LIVECONN_REQUIRE_TEST_DATA"):
        pytest.fail("LIVECONN_TEST_DATA is not set")
    pytest.skip("LIVECONN_TEST_DATA does not name the folder of real recordings")


@pytest.fixture(autouse=True)
def _work_in_a_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def _remember_nothing_of_other_tests(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("LIVECONN_CONFIG", str(tmp_path_factory.mktemp("config")))


def pytest_unconfigure():
    _folder.cleanup()


@pytest.fixture
def without_report(monkeypatch):
    """For tests that read tables only: the figures take seconds."""
    monkeypatch.setattr("liveconn.report.run_report.write_report", lambda *_, **__: None)
    script = Path(__file__).parent / "support" / "without_report.py"
    monkeypatch.setattr("tests.support.running.COMMAND", [sys.executable, str(script)])
    monkeypatch.setattr("tests.support.running.WRITES_REPORT", False)
