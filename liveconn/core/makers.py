"""The habits of the makers of amplifiers, as their manuals and example files show them."""

import re
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Maker:
    """What one maker's files and streams leave unsaid. The patterns ignore letter case.

    Attributes
    ----------
    eeg_prefix, not_eeg
        What stands before an electrode's name, and the beginnings of labels that are no EEG.
        These two hold for every source, whoever made it.
    own_sites
        The maker's names for electrodes that have no standard site. They too hold everywhere.
    sign
        What tells a table as this maker's. It is looked for in the text above the numbers.
    unit, sfreq
        Those of a table that does not state its own.
    marker_title
        A title that the maker's tables give to a column of markers.
    appends_markers
        Whether rows may end in a marker for which the header has no title.
    advice
        A note for every such table.
    """

    name: str
    eeg_prefix: str = ""
    not_eeg: str = ""
    own_sites: tuple[str, ...] = ()
    sign: str = ""
    unit: str = ""
    sfreq: float | None = None
    marker_title: str = ""
    appends_markers: bool = False
    advice: str = ""


@dataclass(frozen=True, kw_only=True)
class Board:
    """The columns of a table without a header, counted from 0, or from -1 at the end."""

    name: str
    n_columns: int
    eeg: range
    counter: int
    time: int | None = None
    marker: int | None = None
    sfreq: float


MAKERS = (
    Maker(
        name="Emotiv",
        eeg_prefix=r"EEG\.",
        not_eeg=r"(CQ|EQ|PM|POW|MOT|MC|FE)[._]|(EEG\.)?MARKER[ _]?(INDEX|TYPE)|SYNC$",
        sign=r"headset type|EEG\.Counter|COUNTER\W+INTERPOLATED",
        unit="uV",
        marker_title=r"EEG\.MarkerHardware",
    ),
    Maker(
        name="Mind Monitor",
        eeg_prefix="RAW[_ ](?=TP9|AF7|AF8|TP10)",
        not_eeg=r"(DELTA|THETA|ALPHA|BETA|GAMMA|HSI)[_ ]|HEAD ?BAND ?ON|OPTICS|HEART_RATE",
        sign="RAW[_ ]TP9",
        unit="uV",
        marker_title="Elements",
    ),
    Maker(name="Muse", sign=r"TP9\W+AF7\W+AF8\W+TP10", unit="uV", appends_markers=True),
    Maker(name="OpenBCI", sign="OpenBCI", unit="uV"),
    Maker(
        name="Wearable Sensing",
        not_eeg=r"CM(-|$)|ADC_",
        own_sites=("S1", "S2", "S3"),
        sign=r"Sensor_Data_Units|ADC_Sequence",
        unit="uV",
    ),
    Maker(name="Neuroscan", own_sites=("CB1", "CB2")),
    Maker(name="OpenViBE", sign=r"Time:\d+\W*Hz"),
    Maker(
        name="Unicorn",
        sign="Validation[ _]?Indicator",
        unit="uV",
        sfreq=250.0,
        advice="A Unicorn names no electrodes; for its own cap, give "
        "--channels Fz,C3,Cz,C4,Pz,PO7,Oz,PO8.",
    ),
    Maker(name="Nihon Kohden", eeg_prefix="POL ", not_eeg=r"POL (\$|E$|X\d|BN|PG\d)|MARK ?\d"),
)

_BRAINFLOW = {"counter": 0, "time": -2, "marker": -1}
BOARDS = (
    Board(name="OpenBCI Ganglion", n_columns=15, eeg=range(1, 5), sfreq=200.0, **_BRAINFLOW),
    Board(name="OpenBCI Cyton", n_columns=24, eeg=range(1, 9), sfreq=250.0, **_BRAINFLOW),
    Board(name="OpenBCI Daisy", n_columns=32, eeg=range(1, 17), sfreq=125.0, **_BRAINFLOW),
    Board(name="Unicorn", n_columns=19, eeg=range(8), counter=15, time=-2, marker=-1, sfreq=250.0),
    Board(name="Unicorn", n_columns=17, eeg=range(8), counter=15, sfreq=250.0),
)
UNICORN_STREAM = BOARDS[-1]  # which has no labels either

# A Neuroelectrics .easy file has one of these numbers of channels, in nanovolts, and no header.
NEUROELECTRICS_CHANNELS = (8, 20, 32)

EEG_PREFIXES = "|".join(maker.eeg_prefix for maker in MAKERS if maker.eeg_prefix)
NOT_EEG = "|".join(maker.not_eeg for maker in MAKERS if maker.not_eeg)
OWN_SITES = frozenset(site for maker in MAKERS for site in maker.own_sites)
UNKNOWN_MAKER = Maker(name="")


def maker_of(preamble: str) -> Maker:
    """Return the maker of a table from the text above its numbers."""
    for maker in MAKERS:
        if maker.sign and re.search(maker.sign, preamble, re.IGNORECASE):
            return maker
    return UNKNOWN_MAKER
