"""What κ² has found so far. Nothing in it changes afterwards."""

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import NamedTuple, Self

import numpy as np

from liveconn.core.arrays import Bools, Complexes, Floats, Ints
from liveconn.core.text import counted, listed
from liveconn.estimators.kappa import statistics
from liveconn.estimators.kappa.statistics import ALPHA, Background
from liveconn.estimators.kappa.sums import KappaSums

_MAX_EVIDENCE_POINTS = 600  # then every second one is dropped, so that memory stays bounded
_MAX_CHANNELS_NAMED = 4
_MAX_HARMONICS_MARKED = 10  # stimuli without a rate have dozens, which would hide the spectrum


class EvidencePoint(NamedTuple):
    """The state of the sequential test after one window."""

    seconds: float  # of windows so far
    log_evidence: float  # the largest among the tested channels and harmonics


class Detection(NamedTuple):
    """The moment at which a train's response was established."""

    condition: str
    stamp: float


@dataclass(frozen=True, eq=False, kw_only=True)
class KappaEstimate:
    """κ² and its tests over the windows of one condition, or of one of its trains.

    Attributes
    ----------
    window_seconds
        The length of a window.
    has_rate
        Whether the stimuli are rhythmic.
    freqs
        The frequencies of the spectrum in Hz.
    harmonics
        Indices into `freqs`. Where the stimuli have no rate, every low frequency counts as one.
    is_tested
        Whether each harmonic counts for the verdict. One that falls on the mains does not.
    train, onset
        A train's number, and its start in seconds from the run's first sample.
    n_windows, n_left_out
        The number of all windows, and of those among them that no channel could use.
    detected_after
        The seconds of windows that it took to establish a response, or None.
    recent
        The Fourier coefficients of the latest windows, each (channels, freqs).
    measured_frequency
        The frequency in Hz of a response that lies beside the given one, or None.
    """

    condition: str
    channels: tuple[str, ...]
    sfreq: float
    window_seconds: float
    has_rate: bool
    freqs: Floats
    harmonics: Ints
    is_tested: Bools
    sums: KappaSums
    train: int = 0
    onset: float = 0.0
    n_windows: int = 0
    n_left_out: int = 0
    detected_after: float | None = None
    evidence: tuple[EvidencePoint, ...] = ()
    recent: tuple[Complexes, ...] = ()
    measured_frequency: float | None = None

    @property
    def fundamental_hz(self) -> float:
        """The frequency of the first harmonic."""
        return float(self.freqs[self.harmonics[0]])

    @property
    def marked_harmonics(self) -> Ints:
        """The indices into `freqs` of the harmonics that a plot marks."""
        return self.harmonics[:_MAX_HARMONICS_MARKED]

    @property
    def seconds(self) -> float:
        """The length of all windows together."""
        return self.n_windows * self.window_seconds

    @property
    def needed_evidence(self) -> float:
        """The log evidence that holds false alarms to `ALPHA` over all channels and harmonics."""
        n_tests = len(self.channels) * max(1, self.is_tested.sum())
        return float(np.log(n_tests / ALPHA))

    @property
    def n_usable(self) -> int:
        """The number of windows that the median channel could use."""
        return int(np.median(self.sums.counts))

    @property
    def has_verdict(self) -> bool:
        """Whether there is a response, or were enough windows to find a strong one."""
        if self.detected_after is not None:
            return True
        return self.n_usable >= statistics.windows_for_a_verdict(self.needed_evidence)

    @property
    def amplitudes(self) -> Floats:
        """The µV of the wave that keeps step with the stimulus, (channels, harmonics)."""
        n_samples = self.sums.counts[:, None] * round(self.window_seconds * self.sfreq)
        totals = np.abs(self.sums.total[:, self.harmonics])
        return np.asarray(2 * totals / np.where(n_samples > 0, n_samples, np.nan))

    @property
    def peak_evidence(self) -> Floats:
        """The highest log evidence so far, (channels, harmonics)."""
        return self.sums.peak_evidence[:, self.harmonics]

    @property
    def detected(self) -> Bools:
        """Whether a response is established, (channels, harmonics)."""
        return np.asarray((self.peak_evidence >= self.needed_evidence) & self.is_tested)

    @property
    def responding(self) -> list[int]:
        """The indices of the channels with an established response, the strongest first."""
        by_strength = np.argsort(-self.peak_evidence.max(axis=1), kind="stable")
        responds = np.asarray(self.detected.any(axis=1))
        return [int(channel) for channel in by_strength if responds[channel]]

    @property
    def responding_names(self) -> tuple[str, ...]:
        """The names of the `responding` channels."""
        return tuple(self.channels[channel] for channel in self.responding)

    @cached_property
    def recent_sums(self) -> KappaSums:
        """The sums over the latest windows alone."""
        return reduce(KappaSums.plus, self.recent, self.sums.emptied())

    @property
    def verdict(self) -> str:
        """What the sequential test says, in words that follow the condition's name."""
        if not self.has_verdict:
            n_needed = statistics.windows_for_a_verdict(self.needed_evidence)
            text = f"too few windows for a verdict, {self.n_usable} of the {n_needed} that it needs"
        elif self.detected_after is None:
            text = f"no response established in {self.seconds:g} s"
        else:
            names = listed(self.responding_names, _MAX_CHANNELS_NAMED)
            text = f"response at {names} after {self.detected_after:g} s"
        if self.n_left_out:
            text += f" ({counted(self.n_left_out, 'window')} left out)"
        if self.measured_frequency:
            text += (
                f"; the response lies at {self.measured_frequency:.3f} Hz, "
                f"not at the given {self.fundamental_hz:g} Hz"
            )
        return text

    def for_train(self, number: int, onset: float) -> Self:
        """Return an estimate without windows, for one train of this condition."""
        return type(self)(
            condition=self.condition,
            channels=self.channels,
            sfreq=self.sfreq,
            window_seconds=self.window_seconds,
            has_rate=self.has_rate,
            freqs=self.freqs,
            harmonics=self.harmonics,
            is_tested=self.is_tested,
            sums=self.sums.emptied(),
            train=number,
            onset=onset,
        )

    def with_left_out(self, n_windows: int) -> Self:
        """Return the estimate after this many windows that could not be used."""
        return replace(
            self, n_windows=self.n_windows + n_windows, n_left_out=self.n_left_out + n_windows
        )

    def with_window(self, coefficients: Complexes, n_recent: int) -> Self:
        """Return the estimate after one more window.

        Parameters
        ----------
        coefficients : ndarray of complex, shape (channels, freqs)
            The window's Fourier coefficients, with NaN for a channel that is left out.
        n_recent : int
            The number of windows to keep in `recent`.
        """
        sums = self.sums.plus(coefficients)
        n_windows = self.n_windows + 1
        seconds = n_windows * self.window_seconds
        tested = self.harmonics[self.is_tested]
        strongest = float(sums.evidence[:, tested].max(initial=-np.inf))

        detected_after = self.detected_after
        if detected_after is None and strongest >= self.needed_evidence:
            detected_after = seconds
        earlier_points = self.evidence
        if len(earlier_points) >= _MAX_EVIDENCE_POINTS:
            earlier_points = earlier_points[::2]
        return replace(
            self,
            sums=sums,
            n_windows=n_windows,
            detected_after=detected_after,
            evidence=(*earlier_points, EvidencePoint(seconds, strongest)),
            recent=(*self.recent, coefficients)[-n_recent:],
        )

    def at_harmonics(self) -> Self:
        """Return the little that is kept of a finished train: its harmonics, without pairs."""
        n_harmonics = len(self.harmonics)
        sums = replace(
            KappaSums.empty(len(self.channels), n_harmonics),
            counts=self.sums.counts,
            total=self.sums.total[:, self.harmonics],
            power=self.sums.power[:, self.harmonics],
            earlier_evidence=self.sums.earlier_evidence[:, self.harmonics],
        )
        return replace(
            self,
            freqs=self.freqs[self.harmonics],
            harmonics=np.arange(n_harmonics),
            sums=sums,
            recent=(),
            evidence=(),
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class KappaResult:
    """The estimates of every condition and train."""

    channels: tuple[str, ...]
    positions: Floats  # (channels, 3)
    pairs: Ints  # (pairs, 2): indices of channels
    background: Background
    conditions: tuple[KappaEstimate, ...]
    trains: tuple[KappaEstimate, ...]  # at the harmonics only, and without pairs
    last_train: KappaEstimate | None  # with its whole spectrum
    detection: Detection | None  # the latest one

    def pair_names(self, pair: int) -> tuple[str, str]:
        """Return the names of a pair's channels."""
        a, b = self.pairs[pair]
        return self.channels[a], self.channels[b]

    def pair_label(self, pair: int) -> str:
        """Return a pair's name, such as O1–O2."""
        return "–".join(self.pair_names(pair))

    def pair_critical(self, sums: KappaSums, pair: int) -> float:
        """Return the critical value of a pair's κ²₁₂, for one look at one frequency."""
        m_a, m_b = sums.counts[self.pairs[pair]].tolist()
        return statistics.pair_critical_value(m_a, m_b, self.background)

    def pair_limits(self, sums: KappaSums, pair: int, column: int) -> tuple[float, float]:
        """Return the 95% confidence limits of a pair's κ²₁₂ at the frequency `freqs[column]`."""
        a, b = self.pairs[pair]
        return statistics.pair_limits(
            a=(float(sums.kappa2[a, column]), int(sums.counts[a])),
            b=(float(sums.kappa2[b, column]), int(sums.counts[b])),
            background=self.background,
        )

    def strongest_pair(self, estimate: KappaEstimate) -> int:
        """Return the index of the pair whose κ²₁₂ has the largest sum over the harmonics."""
        at_harmonics = estimate.sums.pair_kappa2[:, estimate.harmonics]
        return int(np.nansum(at_harmonics, axis=1).argmax())
