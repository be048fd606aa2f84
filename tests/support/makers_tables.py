"""One short recording, laid out as each maker's program saves its tables."""

from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tests.support.foreign_files import table_file

N_ROWS = 520
MARKED_ROWS = (100, 300)
UNIX_TIME = 1_700_000_000
MUSE = ["TP9", "AF7", "AF8", "TP10"]


class Export(NamedTuple):
    path: str
    sfreq: float
    channels: list[str]
    label: str = "7"  # of the markers; empty if it has none


def microvolts(n_channels):
    return np.round(10 * np.random.default_rng(4).standard_normal((N_ROWS, n_channels)), 2)


def rows_of(n_channels, make_row):
    """`make_row` gets a row's number, its EEG, and its marker's code or 0."""
    codes = [7 * (row in MARKED_ROWS) for row in range(N_ROWS)]
    return list(map(make_row, range(N_ROWS), microvolts(n_channels), codes))


def emotiv():
    names = ["AF3", "T7", "Pz", "T8", "AF4"]
    header = ["Timestamp", "EEG.Counter", "EEG.Interpolated", *(f"EEG.{name}" for name in names)]
    header += ["EEG.RawCq", "EEG.Battery", "MarkerIndex", "MarkerType", "MarkerValueInt"]
    header += [f"{kind}.{name}" for kind in ("CQ", "EQ") for name in names]
    header += [f"POW.{name}.{band}" for name in names for band in ("Theta", "Alpha", "BetaL")]

    def row(n, eeg, code):
        marker = [n // 100, 1, code] if code else [""] * 3
        slow = [2.5] * 20 if n % 16 == 9 else [""] * 20
        return [f"{UNIX_TIME + n / 128:.6f}", n % 128, 0, *eeg, 500, 4, *marker, *[4] * 5, *slow]

    above = ["title:rest, headset type:INSIGHT, sampling rate:eeg_128;mot_64;pow_8, samples:520"]
    return Export(table_file([header, *rows_of(5, row)], "emotiv.csv", above), 128, names)


def emotiv_testbench():
    names = ["AF3", "F7", "O1", "O2"]
    labels = "COUNTER INTERPOLATED AF3 F7 O1 O2 RAW_CQ CQ_AF3 CQ_F7 GYROX MARKER"
    above = [f"title:1, recorded:02.03.24 11.30.00, sampling:128, labels:{labels}, units:emotiv"]
    rows = rows_of(4, lambda n, eeg, code: [n % 128, 0, *eeg, 480, 4, 4, 1700, code])
    return Export(table_file(rows, "testbench.csv", above), 128, names)


def wearable_sensing():
    above = ["# Mains_Frequency_(Hz) =,60", "# Sample_Frequency_(Hz) =,300"]
    above += ["# Filter_Delay_(ms) =,53.3", "# Sensor_Data_Units =,uV", "# Reference:,Pz"]
    header = ["Time", "P3", "C3", "T3", "A1", "CM", "X3", "X2", "X1", "Trigger", "Time_Offset"]
    header += ["ADC_Status", "ADC_Sequence", "Event", "Comments"]

    def row(n, eeg, code):
        return [f"{(n + 1) / 300:.4f}", *eeg, *eeg[::-1], code, 0, 0, n % 256, 0, ""]

    path = table_file([header, *rows_of(4, row)], "dsi.csv", above)
    return Export(path, 300, ["P3", "C3", "T7", "A1"])


def openvibe():
    header = ["Time:512Hz", "Epoch", "C3", "C4", "Event Id", "Event Date", "Event Duration"]

    def row(n, eeg, _):
        # An event stands in the last row of its block of 32 samples.
        dates = [f"{marked / 512:.10f}" for marked in MARKED_ROWS if marked | 31 == n]
        event = [32779, dates[0], "0.0000000000"] if dates else [""] * 3
        return [f"{n / 512:.10f}", n // 32, *eeg, *event]

    path = table_file([header, *rows_of(2, row)], "openvibe.csv")
    return Export(path, 512, ["C3", "C4"], "32779")


def unicorn_rows():
    return rows_of(8, lambda n, eeg, _: [*eeg, 0.1, 0.9, 0.2, 1.5, 0.3, 0.4, 93.3, n + 1, 1])


def unicorn():
    names = [f"EEG {number}" for number in range(1, 9)]
    motion = [f"{kind} {axis}" for kind in ("Accelerometer", "Gyroscope") for axis in "XYZ"]
    header = [*names, *motion, "Battery Level", "Counter", "Validation Indicator"]
    return Export(table_file([header, *unicorn_rows()], "unicorn.csv"), 250, names, "")


def unicorn_without_header():
    names = [f"Ch{number}" for number in range(1, 9)]
    return Export(table_file(unicorn_rows(), "unicorn_bare.csv"), 250, names, "")


def neuroelectrics():
    names = ["P7", "P4", "Cz", "Pz", "P3", "P8", "O1", "O2"]
    info = ["Number of EEG channels: 8", "EEG sampling rate: 500 Samples/second", "EEG montage:"]
    info += [f"\tChannel {number}: {name}" for number, name in enumerate(names, start=1)]
    Path("enobio.info").write_text("\n".join(info))

    def row(n, eeg, code):
        return [*np.round(1000 * eeg).astype(int), 12, 9700, 40, code, 1000 * UNIX_TIME + 2 * n]

    return Export(table_file(rows_of(8, row), "enobio.easy", delimiter="\t"), 500, names)


def nihon_kohden():
    above = ["TimePoints=520 Channels=4 BeginSweep[ms]=0.00 SamplingInterval[ms]=2.000 Bins/uV=2.0"]
    rows = [["Fp1-A1", "Fp2-A2", "O1-A1", "X1"], *rows_of(3, lambda n, eeg, _: [*2 * eeg, 1.5])]
    return Export(table_file(rows, "nk.m00", above, delimiter=" "), 500, ["Fp1", "Fp2", "O1"], "")


def brainflow_ganglion():
    def row(n, eeg, code):
        return [f"{cell:.6f}" for cell in (n // 2 % 100, *eeg, *[0] * 8, UNIX_TIME + n / 200, code)]

    path = table_file(rows_of(4, row), "brainflow.csv", delimiter="\t")
    return Export(path, 200, ["Ch1", "Ch2", "Ch3", "Ch4"])


def openbci_card():
    rows = rows_of(8, lambda n, eeg, _: [n % 256, *eeg, *([0.1, 0.9, 0.2] if n % 10 == 0 else [])])
    path = table_file(rows, "card.txt", ["%OpenBCI SD Convert", "%Sample Rate = 250.0 Hz"])
    return Export(path, 250, [f"EXG Channel {index}" for index in range(8)], "")


def mind_monitor():
    header = ["TimeStamp", *(f"{kind}_{site}" for kind in ("Alpha", "RAW", "HSI") for site in MUSE)]
    rows = [[*header, "HeadBandOn", "Elements"]]
    for n, eeg in enumerate(microvolts(4)):
        time = datetime(2024, 3, 2, 11, 30) + timedelta(seconds=n / 256)
        stamp = time.isoformat(" ", "milliseconds")
        if n in MARKED_ROWS:
            rows.append([stamp, *[""] * 13, "/muse/elements/blink"])
        rows.append([stamp, *[0.5] * 4, *eeg, *[1] * 5])
    return Export(table_file(rows, "mind.csv"), 256, MUSE, "/muse/elements/blink")


def muse_with_late_markers():
    def row(n, eeg, code):
        return [f"{UNIX_TIME + n / 256:.3f}", *eeg, 0.0, *([code] if n >= 60 else [])]

    path = table_file([["timestamps", *MUSE, "Right AUX"], *rows_of(4, row)], "muse.csv")
    return Export(path, 256, MUSE)


EXPORTS = [
    emotiv,
    emotiv_testbench,
    wearable_sensing,
    openvibe,
    unicorn,
    unicorn_without_header,
    neuroelectrics,
    nihon_kohden,
    brainflow_ganglion,
    openbci_card,
    mind_monitor,
    muse_with_late_markers,
]
