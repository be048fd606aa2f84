"""What the output folder says and shows of phase-amplitude coupling."""

from pathlib import Path

import numpy as np
import pytest

import liveconn
from liveconn.analyses.pac.report import PacReporter
from liveconn.analyses.pac.result import PacResult
from liveconn.analyses.settings import checked_settings, load_settings
from tests.support.rhythms import COUPLING_SETTINGS, coupled
from tests.support.running import table
from tests.support.signals import chunk_of, result_of


@pytest.fixture
def recording():
    path = Path("coupled.csv")
    np.savetxt(path, coupled(20), delimiter=",", header="Fz,Pz", comments="")
    return path


@pytest.mark.usefixtures("without_report")
def test_the_summary_names_the_coupled_cell_as_the_table_does(recording):
    summary = liveconn.analyze(recording, "out", sfreq=250, **COUPLING_SETTINGS)
    entries = {(e["phase_channel"], e["amplitude_channel"]): e for e in summary["coupling"]}
    assert list(entries) == [("Fz", "Fz"), ("Pz", "Pz"), ("Fz", "Pz"), ("Pz", "Fz")]
    assert entries["Pz", "Pz"]["peak"] is None

    entry = entries["Fz", "Fz"]
    peak = entry["peak"]
    assert (entry["part"], entry["n_trials"], entry["n_left_out"]) == (1, 4, 0)
    assert entry["verdict"] in summary["findings"]
    assert peak["phase_hz"] == 7
    assert peak["amplitude_hz"] == pytest.approx(60, abs=5)
    assert peak["preferred_phase_deg"] == pytest.approx(90, abs=10)
    assert peak["is_sinusoidal"]
    low, high = peak["amplitude_range_hz"]
    assert low < peak["amplitude_hz"] < high
    row = next(
        row
        for row in table("out/pac.csv")
        if (float(row["phase_hz"]), float(row["amplitude_hz"])) == (7, peak["amplitude_hz"])
    )
    for column in ("phase_hz", "amplitude_hz", "mi", "mi_z", "mi_critical_z"):
        assert peak[column] == pytest.approx(float(row[column]), rel=1e-3), column


@pytest.mark.parametrize(("window", "stretch_seconds"), [({}, 4), ({"window": 2}, 2)])
@pytest.mark.usefixtures("without_report")
def test_the_stored_settings_reproduce_the_run(recording, window, stretch_seconds):
    settings = COUPLING_SETTINGS | {"pac_channels": "Fz"} | window
    first = liveconn.analyze(recording, "first", sfreq=250, **settings)
    stored = load_settings(Path("first/summary.json"), overrides={})
    again = liveconn.analyze(recording, "again", **stored.model_dump())
    assert first["coupling"][0]["stretch_s"] == stretch_seconds
    assert again["coupling"] == first["coupling"]
    assert table("again/pac.csv") == table("first/pac.csv")


@pytest.mark.usefixtures("without_report")
def test_a_pair_of_bands_is_the_mean_of_its_cells(recording):
    liveconn.analyze(recording, "out", sfreq=250, **COUPLING_SETTINGS | {"pac_channels": "Fz"})
    cells = [row for row in table("out/pac.csv") if row["phase_hz"] in ("5", "7")]
    pairs = {row["bands"]: row for row in table("out/pac_bands.csv")}
    assert list(pairs) == ["delta-gamma", "theta-gamma"]
    for column in ("mi", "mi_z", "mvl", "mvl_z"):
        mean = np.mean([float(row[column]) for row in cells])
        assert float(pairs["theta-gamma"][column]) == pytest.approx(mean, rel=1e-5)
    passes = [float(row["mi_z"]) > float(row["mi_critical_z"]) for row in pairs.values()]
    assert passes == [False, True]


def test_the_methods_state_what_was_used():
    values = COUPLING_SETTINGS | {"window": 3}
    result = result_of(PacResult, chunk_of(coupled(6), ["Fz", "Pz"]), **values)
    methods = PacReporter().methods(result, checked_settings(values))
    low, high = result.cells[0].phase
    n_bins = len(result.estimates[0].comodulogram.sums.histogram)
    assert f"Phase (3 to 11 Hz, in bands {high - low:g} Hz wide)" in methods
    assert "amplitude (40 to 90 Hz" in methods
    assert f"{n_bins} bins" in methods
    assert "stretches of 3 s" in methods
    assert "100 surrogates" in methods


def test_the_figure_shows_the_coupled_cell_and_its_phase():
    result = result_of(PacResult, chunk_of(coupled(20), ["Fz", "Pz"]), **COUPLING_SETTINGS)
    drawings = PacReporter().section(result).figures
    assert drawings[0].caption.startswith("continuous, Fz: ")
    mi_axes, mvl_axes, histogram_axes, *_ = drawings[0].draw().axes
    sums = result.estimates[0].comodulogram.sums
    for axes, index in ((mi_axes, "mi"), (mvl_axes, "mvl")):
        assert axes.get_title().startswith(index.upper())
        (image,) = axes.images
        assert (image.origin, list(image.get_extent())) == ("lower", [2, 12, 37.5, 92.5])
        dots = {tuple(point) for point in axes.lines[0].get_xydata()}
        assert (7, 60) in dots
        assert (3, 90) not in dots
        cell = [cell.centres for cell in result.cells].index((7, 60))
        assert image.get_array()[4, 2] == sums.z(index)[cell]  # the fifth row, the third column

    tallest = max(histogram_axes.patches, key=lambda bar: bar.get_height())
    assert histogram_axes.get_title().startswith("7 Hz × ")
    assert tallest.get_center()[0] == pytest.approx(90, abs=20)
    assert sum(bar.get_height() for bar in histogram_axes.patches) == pytest.approx(1)
