"""A resting brain under a cap, to which scenarios add their own sources."""

from typing import NamedTuple, Protocol

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.signals import Channel, Description
from simulators.head import Head
from simulators.sources import Course, Noise, Rhythm, band_sections, bump, pink_sections

RESTING_BLINKS_A_MINUTE = 8.0
ALPHA_MICROVOLTS = 6.0  # RMS, as are the next two
_BACKGROUND_MICROVOLTS = 9.0
_SENSOR_MICROVOLTS = 1.0
_BACKGROUND_SOURCES = 200
_CLOSED_ALPHA_FACTOR = 2.1  # 6.5 dB, the mean rise at O1 in six real people
_MAINS_HZ = 50.0
_MAINS_MICROVOLTS = 2.0
_MAINS_FACTORS = (0.5, 1.5)  # each electrode picks up its own share of the hum
_BLINK = bump(140.0, centre=0.3, width=0.06)  # µV at the forehead
_BLINK_SECONDS = 0.6
# These two are multiples of the mean interval between blinks.
_FIRST_BLINK_INTERVAL = 0.7
_BLINK_INTERVALS = (0.3, 1.7)


class Background(Protocol):
    """The activity that every channel carries all the time."""

    def take(self, n_samples: int) -> Floats:
        """Return the next samples, as (samples, channels) in µV."""


class CorticalBackground:
    """Independent 1/f noise from dipoles all over the cortex, against an ideal reference."""

    def __init__(self, head: Head, sfreq: float, random: np.random.Generator) -> None:
        patterns = head.cortex(_BACKGROUND_SOURCES)
        scalp_rms = np.sqrt((patterns**2).sum(axis=0).mean())
        self._patterns = patterns * _BACKGROUND_MICROVOLTS / scalp_rms
        self._noise = Noise(pink_sections(sfreq), _BACKGROUND_SOURCES, sfreq=sfreq, random=random)

    def take(self, n_samples: int) -> Floats:
        """Return the next samples, as (samples, channels) in µV."""
        return np.asarray(self._noise.take(n_samples) @ self._patterns)


class AlphaSource(NamedTuple):
    """An alpha rhythm, and the µV by which its amplitude rises when the eyes close."""

    rhythm: Rhythm
    rise: float


class Brain:
    """EEG made of a 1/f background, posterior alpha, blinks, mains hum and sensor noise.

    Every source draws from a random generator of its own. The generators are spawned in the order
    in which the sources are made, so a change of that order changes the samples of a seed.

    Parameters
    ----------
    channels
        The names of the electrodes, which must have standard positions.
    sfreq
        The sampling rate in Hz.
    seed
        The same seed always gives the same samples.
    blinks_a_minute
        The mean rate of blinks, 8 by default. With 0 there are none.

    Attributes
    ----------
    alpha_sources
        The alpha rhythms, with the posterior one first.
    lid_closure
        A course that is above 0 while the eyes are closed, and then keeps them from blinking.
    """

    def __init__(
        self,
        channels: tuple[str, ...],
        sfreq: float,
        seed: int,
        blinks_a_minute: float = RESTING_BLINKS_A_MINUTE,
    ) -> None:
        self.head = Head(channels)
        self.sfreq = sfreq
        self.n_samples = 0  # taken so far
        self._seeds = np.random.default_rng(seed)
        self._rhythms: list[Rhythm] = []
        self._waves: list[tuple[Course, Floats]] = []  # each with its pattern on the scalp

        self._background = self._make_background()
        self._sensor_random = self.new_random()
        self._blink_random = self.new_random()
        hum_factors = self.new_random().uniform(*_MAINS_FACTORS, size=len(channels))
        self._hum_pattern = _MAINS_MICROVOLTS * hum_factors

        self._blink_interval = 60 / blinks_a_minute if blinks_a_minute else np.inf
        self._next_blink = _FIRST_BLINK_INTERVAL * self._blink_interval
        self._blinks = self.add_pattern(self.head.eyes())
        self.lid_closure = Course()
        self.alpha_sources = self._add_alpha_sources()

    @property
    def alpha(self) -> Rhythm:
        """The posterior alpha rhythm."""
        return self.alpha_sources[0].rhythm

    @property
    def time(self) -> float:
        """The time of the next sample, in seconds from the first."""
        return self.n_samples / self.sfreq

    def description(self, name: str) -> Description:
        """Return the description of a stream of this EEG."""
        channels = tuple(Channel(label, "EEG", "microvolts") for label in self.head.channels)
        return Description(name, self.sfreq, channels)

    def new_random(self) -> np.random.Generator:
        """Return a random generator that is independent of all earlier ones."""
        return self._seeds.spawn(1)[0]

    def add_rhythm(
        self,
        sites: str,
        *,
        band: tuple[float, float],
        microvolts: float,
        coupling: float = 0.0,
        lag: float = 0.0,
        order: int = 3,
    ) -> Rhythm:
        """Add band-limited noise beneath some electrodes.

        Parameters
        ----------
        sites
            The electrodes' names, separated by spaces. They need not be on the cap.
        band
            The lower and upper edge in Hz.
        microvolts
            The resting RMS amplitude of each site's source, at its electrode.
        coupling
            The resting share of the power that the sites have in common, 0 by default.
        lag
            The seconds by which each site follows the one before, 0 by default.
        order
            The order of the Butterworth band-pass, 3 by default.

        Returns
        -------
        Rhythm
            The source, whose amplitude and coupling can be changed over time.
        """
        patterns = self.head.beneath(sites)
        return self._add_rhythm_with(
            patterns, band=band, microvolts=microvolts, coupling=coupling, lag=lag, order=order
        )

    def add_wave(self, sites: str, radius: float = 0.6) -> Course:
        """Add one source that spans some electrodes, and return its course.

        The course is the voltage in µV at the first of the `sites`. The dipoles lie at `radius`,
        a share of the head's, and the deeper they are the wider the wave spreads.
        """
        first_site = Head((sites.split()[0],))
        gain_at_first_site = first_site.beneath(sites, radius).sum()
        pattern = self.head.beneath(sites, radius).sum(axis=0)
        return self.add_pattern(pattern / gain_at_first_site)

    def add_pattern(self, pattern: Floats) -> Course:
        """Add one source with these (channels,) gains, and return its course."""
        course = Course()
        self._waves.append((course, pattern))
        return course

    def take(self, n_samples: int) -> tuple[Floats, Floats]:
        """Return the next samples, as (samples, channels) in µV, and their times in seconds."""
        times = (self.n_samples + np.arange(n_samples)) / self.sfreq
        self.n_samples += n_samples
        self._add_blinks(until=times[-1])
        samples = self._background.take(n_samples)
        samples += _SENSOR_MICROVOLTS * self._sensor_random.standard_normal(samples.shape)
        hum = np.sin(2 * np.pi * _MAINS_HZ * times)
        samples += np.outer(hum, self._hum_pattern)
        for rhythm in self._rhythms:
            samples += rhythm.at_scalp(times)
        for course, pattern in self._waves:
            samples += np.outer(course.at(times), pattern)
        return samples, times

    def _make_background(self) -> Background:
        return CorticalBackground(self.head, self.sfreq, self.new_random())

    def _add_alpha_sources(self) -> tuple[AlphaSource, ...]:
        rhythm = self.add_rhythm(
            "O1 O2 PO3 PO4", band=(9, 11.5), microvolts=ALPHA_MICROVOLTS, coupling=0.6, order=2
        )
        return (AlphaSource(rhythm, rise=(_CLOSED_ALPHA_FACTOR - 1) * ALPHA_MICROVOLTS),)

    def _add_rhythm_with(
        self,
        patterns: Floats,
        *,
        band: tuple[float, float],
        microvolts: float,
        order: int,
        coupling: float = 0.0,
        lag: float = 0.0,
    ) -> Rhythm:
        """Add a rhythm as `add_rhythm` does, given its patterns as (sites, channels)."""
        rhythm = Rhythm(
            patterns,
            band_sections(band, self.sfreq, order),
            microvolts=microvolts,
            coupling=coupling,
            lag=lag,
            sfreq=self.sfreq,
            random=self.new_random(),
        )
        self._rhythms.append(rhythm)
        return rhythm

    def _add_blinks(self, until: float) -> None:
        while self._next_blink <= until:
            (closure,) = self.lid_closure.at(np.array([self._next_blink]))
            if closure == 0:
                self._blinks.add(self._next_blink, _BLINK_SECONDS, _BLINK)
            self._next_blink += self._blink_interval * self._blink_random.uniform(*_BLINK_INTERVALS)
