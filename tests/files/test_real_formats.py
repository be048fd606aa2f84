"""Other programs' files, against readers that liveconn does not use for them."""

import configparser

import edfio
import numpy as np
import pytest
import pyxdf

from liveconn import read_recording

# BrainVision means microvolts if it names no unit.
MICROVOLTS = {"nV": 1e-3, "uV": 1, "µV": 1, "": 1, "mV": 1e3, "V": 1e6}


def assert_reads_as(path, sfreq, microvolts, **options):
    """Check the rate, the length, and the samples of as many channels as `microvolts` has."""
    recording = read_recording(path, **options)
    assert recording.sfreq == sfreq
    n_channels = microvolts.shape[1]
    np.testing.assert_allclose(recording.data[:, :n_channels], microvolts, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize(
    ("name", "read", "n_channels"),
    [
        ("duplicate_channel_labels.edf", edfio.read_edf, 3),
        ("test.edf", edfio.read_edf, 128),
        ("test_edf_stim_channel.edf", edfio.read_edf, 19),
        ("test_utf8.edf", edfio.read_edf, 1),
        ("test.bdf", edfio.read_bdf, 64),
        ("test_bdf_stim_channel.bdf", edfio.read_bdf, 3),
        # In these two, the channels after the first are slower, and so are resampled.
        ("test_uneven_samp.edf", edfio.read_edf, 1),
        ("test_generator.bdf", edfio.read_bdf, 1),
    ],
)
def test_edf_and_bdf_read_as_edfio_reads_them(data, name, read, n_channels):
    path = data / "formats" / name
    signals = read(path).signals[:n_channels]
    columns = [signal.data * MICROVOLTS[signal.physical_dimension] for signal in signals]
    # One file holds a test signal of 5 V, which EEG would only be by a mistake in its header.
    unit = "V" if signals[0].physical_dimension == "V" else None
    assert_reads_as(path, signals[0].sampling_frequency, np.column_stack(columns), unit=unit)


@pytest.mark.parametrize(
    ("name", "n_channels"), [("clock_resets", 8), ("dsi7", 7), ("minimal", 3), ("muse", 4)]
)
def test_the_eeg_of_xdf_reads_as_pyxdf_reads_it(data, name, n_channels):
    path = data / "formats" / f"{name}.xdf"
    (stream,), _ = pyxdf.load_xdf(path, select_streams=[{"type": "EEG"}])
    sfreq = float(stream["info"]["nominal_srate"][0])
    assert_reads_as(path, sfreq, stream["time_series"][:, :n_channels])


@pytest.mark.parametrize(
    ("name", "dtype", "order"),
    [
        ("test", "<i2", "C"),
        ("test_units", "<i2", "C"),
        ("test_old_layout_latin1_software_filter", "<f4", "F"),
    ],
)
def test_brainvision_reads_as_its_header_says(data, name, dtype, order):
    path = data / "formats" / f"{name}.vhdr"
    text = path.read_text("utf-8", errors="replace")
    header = configparser.ConfigParser(interpolation=None)
    header.read_string(text[text.index("[Common Infos]") : text.index("[Comment]")])
    common = header["Common Infos"]
    counts = np.fromfile(path.with_name(common["DataFile"]), dtype)
    counts = counts.reshape(-1, common.getint("NumberOfChannels"), order=order)
    scales = []
    for number in range(1, 9):
        _name, _reference, resolution, *unit = header["Channel Infos"][f"Ch{number}"].split(",")
        scales.append(float(resolution) * MICROVOLTS["".join(unit)])
    assert_reads_as(path, 1e6 / common.getfloat("SamplingInterval"), counts[:, :8] * scales)


def test_an_openbci_export_reads_as_numpy_reads_it(data):
    path = data / "formats" / "openbci-v6.txt"
    assert_reads_as(path, 250, np.loadtxt(path, delimiter=",", skiprows=5, usecols=range(1, 9)))
