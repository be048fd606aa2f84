"""What the presenter meets on Windows and macOS: locked files, other alphabets, repeated names."""

from pathlib import Path

import pytest

from stimulus.keys import KeyPress, key_meant
from stimulus.log import SessionLog
from stimulus.sound import device_number
from tests.support.running import table

RUSSIAN_R = "\N{CYRILLIC SMALL LETTER KA}"


@pytest.fixture
def locked(monkeypatch):
    """The names of the files that cannot be opened, as while Excel shows them."""
    names = set()
    real_open = Path.open

    def open_unless_locked(path, *arguments, **keywords):
        if path.name in names:
            raise PermissionError(13, "Permission denied")
        return real_open(path, *arguments, **keywords)

    monkeypatch.setattr(Path, "open", open_unless_locked)
    return names


@pytest.mark.parametrize(("lets_go", "file"), [(True, "trials.csv"), (False, "trials_whole.csv")])
def test_a_locked_table_loses_no_trial(locked, lets_go, file):
    log = SessionLog(Path())
    log.add_trial({"trial": 1})
    locked.add("trials.csv")
    log.add_trial({"trial": 2})
    log.add_trial({"trial": 3})
    assert log.n_unwritten == 2
    if lets_go:
        locked.clear()
    log.finish()
    assert log.trials_path.name == file
    assert [row["trial"] for row in table(file)] == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("press", "platform", "meant"),
    [
        (KeyPress(RUSSIAN_R, scan_code=27, virtual_key=0), "linux", "r"),
        (KeyPress(RUSSIAN_R, scan_code=19, virtual_key=82), "win32", "r"),
        (KeyPress(RUSSIAN_R, scan_code=0, virtual_key=15), "darwin", "r"),
        (KeyPress("é", scan_code=3, virtual_key=50), "win32", "2"),  # French digits need Shift
        (KeyPress("y", scan_code=44, virtual_key=89), "win32", "y"),  # German, where Z is in the US
        (KeyPress("ö", scan_code=19, virtual_key=0), "win32", "ö"),  # the task asks for it
        (KeyPress("space", scan_code=0, virtual_key=49), "darwin", "space"),
    ],
)
def test_a_key_counts_by_its_place_under_another_alphabet(press, platform, meant):
    assert key_meant(press, task_keys={"r", "ö"}, platform=platform) == meant


def test_of_one_device_under_several_drivers_the_quickest_is_taken():
    offers = [
        ("Speakers (Realtek High Definiti", 0.09),
        ("Speakers (Realtek High Definition Audio)", 0.12),
        ("Speakers (Realtek High Definition Audio)", 0.003),
        ("Speakers (USB)", 0.001),
    ]
    devices = [
        {"index": n, "name": name, "max_output_channels": 2, "default_low_output_latency": seconds}
        for n, (name, seconds) in enumerate(offers)
    ]
    assert device_number("realtek speakers", devices, "output") == 2
    assert device_number("1", devices, "output") == 1
    with pytest.raises(ValueError, match=r"no single device.*3 Speakers \(USB\)"):
        device_number("Speakers", devices, "output")
