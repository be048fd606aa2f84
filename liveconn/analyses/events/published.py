"""The windows, bands and pairs of the published measures."""

from typing import NamedTuple

from liveconn.analyses.events.intervals import Interval
from liveconn.core.bands import Band


class BandWindow(NamedTuple):
    """A part of the time-frequency plane in which a wavelet amplitude is measured."""

    band: Band
    interval: Interval

    @property
    def name(self) -> str:
        """The measure's name, such as theta_300_700."""
        return f"{self.band.name}_{self.interval.start_ms}_{self.interval.end_ms}"


ERP_BASELINE = Interval(-200, 0)
WAVELET_BASELINE = Interval(-400, -200)
FOURIER_WINDOW = Interval(0, 800)  # for coherence across trials

# The ERP's windows are those of Ergen et al. (2014). A name with N is a negative peak.
PEAKS = {
    "P100": Interval(70, 140),
    "N100": Interval(70, 140),
    "N140": Interval(120, 250),
    "P200": Interval(140, 250),
    "N200": Interval(140, 300),
    "P300": Interval(260, 450),
    "N450": Interval(350, 500),
}
ERP_WINDOWS = PEAKS | {
    "late_550_650": Interval(550, 650),
    "late_650_750": Interval(650, 750),
    "late_750_850": Interval(750, 850),
    "late_850_950": Interval(850, 950),
}

# So are the bands and windows of the wavelet amplitudes.
_DELTA = Band("delta", 1, 3)
_THETA = Band("theta", 4, 7)
_ALPHA = Band("alpha", 8, 14)
_BETA = Band("beta", 15, 30)
_GAMMA = Band("gamma", 31, 60)
WAVELET_BANDS = (_DELTA, _THETA, _ALPHA, _BETA, _GAMMA)
EVOKED_WINDOWS = (
    BandWindow(_DELTA, Interval(250, 600)),
    BandWindow(_THETA, Interval(100, 300)),
    BandWindow(_ALPHA, Interval(100, 200)),
    BandWindow(_BETA, Interval(100, 250)),
    BandWindow(_GAMMA, Interval(30, 150)),
)
TOTAL_WINDOWS = (
    BandWindow(_DELTA, Interval(250, 600)),
    BandWindow(_THETA, Interval(300, 700)),
    BandWindow(_ALPHA, Interval(300, 500)),
    BandWindow(_ALPHA, Interval(700, 900)),
    BandWindow(_BETA, Interval(600, 800)),
    BandWindow(_GAMMA, Interval(30, 120)),
)
MAX_WAVELET_HZ = _GAMMA.high

# The bands and pairs of coherence across trials are those of Güntekin and Başar (2010).
ACROSS_BANDS = (Band("delta", 1, 3.5), Band("theta", 4, 7.5), Band("alpha", 8, 13))
ODDBALL_PAIRS = (("F3", "P3"), ("F3", "T7"), ("F3", "O1"), ("F4", "P4"), ("F4", "T8"), ("F4", "O2"))
