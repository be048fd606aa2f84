"""Playing tones and recording speech, with the times at which they pass the card's converters."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, NamedTuple

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.errors import LiveconnError
from liveconn.core.text import listed
from stimulus.schedule import Tone

NO_DEVICE_CLOCK = (
    "The sound driver gives no converter times, so its stated latency is used; "
    "check it with a cable."
)
_KEPT_SECONDS = 60  # of the microphone's past
_MAX_LATENCY_SECONDS = 2  # a driver that claims more has no real converter times
_SHORTEST_NAME_LENGTH = 31  # to which Windows's oldest sound system cuts a device's name
_MIN_RAMP_SECONDS = 1e-9  # stands for no ramp, without a division by zero


class Audio(NamedTuple):
    """A stretch of what the microphone heard."""

    start: float  # the time of the first sample
    samples: Floats


def rendered(tone: Tone, rate: float) -> Floats:
    """Return a tone's samples at a sampling rate in Hz, with raised-cosine ramps."""
    times = np.arange(round(tone.seconds * rate)) / rate
    rising = times / max(tone.rise_s, _MIN_RAMP_SECONDS)
    falling = (tone.seconds - times) / max(tone.fall_s, _MIN_RAMP_SECONDS)
    ramps = np.minimum(rising, falling).clip(0, 1)
    envelope = tone.volume * np.sin(np.pi / 2 * ramps) ** 2
    carrier = np.sin(2 * np.pi * tone.frequency * times)
    return np.asarray(envelope * carrier, np.float32)


def device_number(wanted: str, devices: Iterable[Mapping[str, Any]], direction: str) -> int:
    """Return the number of the "input" or "output" device with this number, or words in its name.

    Windows offers each device once for each of its sound systems, and the quickest is taken.
    """
    if wanted.isdecimal():
        return int(wanted)
    usable = [each for each in devices if each[f"max_{direction}_channels"]]
    words = wanted.casefold().split()
    exact = [each for each in usable if each["name"].casefold().split() == words]
    fitting = exact or [
        each for each in usable if all(word in each["name"].casefold() for word in words)
    ]
    names = {each["name"][:_SHORTEST_NAME_LENGTH].strip() for each in fitting}
    if len(names) != 1:
        offered = listed(
            (f"{each['index']} {each['name']}" for each in fitting or usable), 20, "or"
        )
        raise ValueError(f"'{wanted}' names no single device; the numbers are {offered or 'none'}")
    quickest = min(fitting, key=lambda each: each[f"default_low_{direction}_latency"])
    return int(quickest["index"])


def _open_stream(
    kind: Literal["loudspeaker", "microphone"], device: str | None, callback: Callable[..., None]
) -> Any:
    """Return a mono stream on a device, which is given by number or name, or is the default."""
    try:
        import sounddevice

        stream_type = sounddevice.OutputStream if kind == "loudspeaker" else sounddevice.InputStream
        number = None
        if device:
            direction = "output" if kind == "loudspeaker" else "input"
            number = device_number(device, sounddevice.query_devices(), direction)
        return stream_type(device=number, channels=1, latency="low", callback=callback)
    except Exception as error:  # OSError without PortAudio, and PortAudio's own errors with it
        cause = " ".join(str(error).split())
        raise LiveconnError(
            f"No {kind} can be opened ({cause}); connect one, see liveconn doctor, or run "
            "without sound with --silent."
        ) from None


class Speaker:
    """A loudspeaker whose stream runs all the time, so that no tone waits for it to start."""

    def __init__(self, clock: Callable[[], float], device: str | None = None) -> None:
        self.lacks_device_clock = False
        self._clock = clock
        self._rendered: dict[Tone, Floats] = {}
        # These two queues connect the presenter's thread with the sound card's.
        self._waiting: deque[Floats] = deque()
        self._onsets: deque[float] = deque()
        self._unplayed: Floats = np.zeros(0, np.float32)  # the rest of the current tone
        self._stream = _open_stream("loudspeaker", device, self.fill)

    def start(self, tones: set[Tone]) -> None:
        """Render every tone that will be played, and start the stream."""
        rate = self._stream.samplerate
        if any(tone.frequency >= rate / 2 for tone in tones):
            raise LiveconnError(f"A tone is too high for a sound card at {rate:g} Hz; lower it.")
        self._rendered = {tone: rendered(tone, rate) for tone in tones}
        self._stream.start()

    def play(self, tone: Tone) -> None:
        """Play a tone as soon as the sound card asks for samples."""
        self._waiting.append(self._rendered[tone])

    def onset(self) -> float | None:
        """Return, once for each tone, the time at which it sounds. None if no new one is known."""
        return self._onsets.popleft() if self._onsets else None

    def close(self) -> None:
        """Release the device."""
        self._stream.close()

    def fill(self, out: Floats, n_samples: int, times: Any, status: object) -> None:
        """Fill the sound card's next buffer. PortAudio calls this on its own thread."""
        if self._waiting:
            latency = times.outputBufferDacTime - times.currentTime
            if times.currentTime == 0 or not 0 < latency < _MAX_LATENCY_SECONDS:
                latency = self._stream.latency
                self.lacks_device_clock = True
            self._onsets.append(self._clock() + latency)
            self._unplayed = self._waiting.popleft()
        part = self._unplayed[:n_samples]
        self._unplayed = self._unplayed[n_samples:]
        out[:] = 0
        out[: len(part), 0] = part


class Microphone:
    """A microphone that keeps the last minute of what it heard."""

    def __init__(self, clock: Callable[[], float], device: str | None = None) -> None:
        self.lacks_device_clock = False
        self._clock = clock
        self._blocks: deque[Audio] = deque()
        self._n_kept = 0  # samples in all blocks
        self._stream = _open_stream("microphone", device, self.take)
        self.rate = float(self._stream.samplerate)

    def start(self) -> None:
        """Start to record."""
        self._stream.start()

    def since(self, time: float) -> Audio:
        """Return what was heard from about this time on."""
        starts = []
        parts = []
        n_samples = 0
        for block in self._blocks.copy():  # the sound card's thread goes on appending
            if block.start + len(block.samples) / self.rate > time:
                starts.append(block.start - n_samples / self.rate)
                parts.append(block.samples)
                n_samples += len(block.samples)
        if not parts:
            return Audio(time, np.zeros(0, np.float32))
        # Each block's stamp implies a time for the first sample. The median is free of jitter.
        return Audio(float(np.median(starts)), np.concatenate(parts))

    def close(self) -> None:
        """Release the device."""
        self._stream.close()

    def take(self, samples: Floats, n_samples: int, times: Any, status: object) -> None:
        """Keep the sound card's latest buffer. PortAudio calls this on its own thread."""
        latency = times.currentTime - times.inputBufferAdcTime
        if times.inputBufferAdcTime == 0 or not 0 < latency < _MAX_LATENCY_SECONDS:
            latency = self._stream.latency
            self.lacks_device_clock = True
        self._blocks.append(Audio(self._clock() - latency, samples[:, 0].copy()))
        self._n_kept += n_samples
        while self._n_kept > _KEPT_SECONDS * self.rate:
            self._n_kept -= len(self._blocks.popleft().samples)
