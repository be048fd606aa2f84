"""The scenario "sources": six dipoles, whose places differ a little from person to person."""

import math
from functools import partial

import numpy as np
from scipy import signal

from liveconn.core.arrays import Floats
from liveconn.core.signals import Marker
from liveconn.scalp.positions import positions_of
from liveconn.scalp.regions import SOURCE_REGIONS
from simulators.brain import Brain
from simulators.effects import Effects
from simulators.head import radial_dipole
from simulators.sources import Course, Drift, Noise, band_sections, pink_sections, plateau
from simulators.tasks import TaskScenario
from stimulus.paradigms.base import Paradigm

_RADIUS = 0.6  # as a share of the head's, as is the next
_JITTER = 0.05  # the standard deviation along each axis, which is about 5 mm
_NOISE_MICROVOLTS = 10.0  # RMS above the source, as are the next two
_RHYTHM_MICROVOLTS = 10.0
_GAMMA_MICROVOLTS = 4.0
_DRIFT_DECIBELS = 4.0  # each source waxes and wanes by itself, which is what lets an ICA find it
_RHYTHM_HZ = {"frontal": 7.0, "parietal": 10.0}
_RHYTHM_HALF_WIDTH_HZ = 1.0
_GAMMA_BAND = (35.0, 45.0)
_LEADER = "midline_frontal"
_FOLLOWER = "midline_parietal"
_TRIAL_SECONDS = 2.3
_CONTROL_SHARE = 0.5  # of the depth of the modulation, outside the trials of interest


class _Source:
    """1/f noise, a slow rhythm whose phase is known, and gamma."""

    def __init__(self, brain: Brain, rhythm_hz: float) -> None:
        noise = partial(Noise, sfreq=brain.sfreq)
        low_pass = signal.butter(2, _RHYTHM_HALF_WIDTH_HZ, fs=brain.sfreq, output="sos")
        self._rhythm_hz = rhythm_hz
        self._noise = noise(pink_sections(brain.sfreq), 1, random=brain.new_random())
        self._envelope = noise(low_pass, 2, random=brain.new_random())
        self._gamma = noise(band_sections(_GAMMA_BAND, brain.sfreq), 1, random=brain.new_random())
        self._drift = Drift(_DRIFT_DECIBELS, sfreq=brain.sfreq, random=brain.new_random())
        self.phases: Floats = np.zeros(0)  # of the samples that were taken last

    def take(self, times: Floats, modulation: Floats | float = 1.0) -> Floats:
        real, imaginary = self._envelope.take(len(times)).T
        rhythm = (real + 1j * imaginary) * np.exp(2j * np.pi * self._rhythm_hz * times)
        self.phases = np.angle(rhythm)
        activity = _NOISE_MICROVOLTS * self._noise.take(len(times))[:, 0]
        activity += _RHYTHM_MICROVOLTS * rhythm.real
        activity += _GAMMA_MICROVOLTS * self._gamma.take(len(times))[:, 0] * modulation
        return np.asarray(activity * self._drift.take(len(times))[:, 0])


class DeepSources(TaskScenario):
    """A task in which midline frontal theta modulates midline parietal gamma.

    Attributes
    ----------
    places
        Each source's position by its region, in head radii from the centre.
    """

    def __init__(
        self, brain: Brain, effects: Effects, paradigm: Paradigm, *, seed: int, n_trials: int | None
    ) -> None:
        super().__init__(brain, effects, paradigm, seed=seed, n_trials=n_trials)
        self._label_of_interest = f"{paradigm.profile.task}/{paradigm.profile.of_interest}"
        self._full_depth = effects.pac
        self._added_share = Course()
        self._sources: dict[str, _Source] = {}
        self.places: dict[str, Floats] = {}
        electrodes = positions_of(brain.head.channels)
        random = brain.new_random()
        # The brain takes its sources in this order, and the leader comes before the follower.
        for name, region in SOURCE_REGIONS.items():
            (above,) = positions_of([region.electrode])
            place = _RADIUS * above + random.normal(0, _JITTER, 3)
            radius = float(np.linalg.norm(place))
            course = brain.add_pattern(radial_dipole(electrodes @ place / radius, radius))
            self.places[name] = place
            self._sources[name] = _Source(brain, _RHYTHM_HZ[region.lobe])
            shape = self._following if name == _FOLLOWER else self._sources[name].take
            course.add(onset=0, duration=math.inf, shape=shape)

    def advance(self, until: float) -> list[Marker]:
        markers = super().advance(until)
        for marker in markers:
            if marker.label == self._label_of_interest:
                self._added_share.add(marker.time, _TRIAL_SECONDS, plateau(1 - _CONTROL_SHARE))
        return markers

    def caption(self, time: float) -> tuple[str, str]:
        return "Simulated, larger than life. Frontal theta modulates parietal gamma.", "theta"

    def _following(self, times: Floats) -> Floats:
        depth = self._full_depth * (_CONTROL_SHARE + self._added_share.at(times))
        modulation = 1 + depth * np.cos(self._sources[_LEADER].phases)
        return self._sources[_FOLLOWER].take(times, modulation)
