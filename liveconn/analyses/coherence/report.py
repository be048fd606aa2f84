"""Band coherence in the output folder."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from liveconn.analyses.coherence.result import CoherenceMeans
from liveconn.core.text import listed
from liveconn.engine.settings import Settings
from liveconn.output.methods import estimator_phrase
from liveconn.output.reporter import Reporter
from liveconn.output.section import Drawing, Section
from liveconn.output.table import Table


class CoherenceRow(NamedTuple):
    """A row of coherence.csv."""

    channel_a: str
    channel_b: str
    band: str
    coherence: float
    chance: float
    above_chance: float
    valid_s: float
    low_hz: float
    high_hz: float
    measure: str
    distorted_by_ica: bool


def _rows(means: CoherenceMeans) -> Iterator[CoherenceRow]:
    for pair in range(means.pair_set.n_chosen):
        channel_a, channel_b = means.pair_set.names(pair)
        for column, band in enumerate(means.bands):
            yield CoherenceRow(
                channel_a=channel_a,
                channel_b=channel_b,
                band=band.name,
                coherence=means.coherence[pair, column],
                chance=means.chance[column],
                above_chance=means.above_chance[pair, column],
                valid_s=means.valid_seconds[pair, column],
                low_hz=band.low,
                high_hz=band.high,
                measure=means.measure,
                distorted_by_ica=bool(means.is_distorted[pair]),
            )


class CoherenceReporter(Reporter[CoherenceMeans, Settings]):
    """Reports the mean of each pair and band."""

    tables = (Table("coherence.csv", CoherenceRow, _rows),)

    def amount(self, result: CoherenceMeans) -> float:
        return float(result.valid_seconds.max())

    def live_findings(self, now: Any) -> list[str]:
        return []  # the terminal has a table of its own for them

    def section(self, result: CoherenceMeans) -> Section:
        from liveconn.analyses.coherence.figures import band_maps

        caption = (
            "Mean over the run's valid time. On a head, each pair of neighbours lies midway "
            "between its electrodes; the nose is up. The chance level is what unrelated channels "
            "exceed 5% of the time."
        )
        return Section(
            title=f"Band {result.measure}",
            paragraphs=[_strongest_pair(result)],
            figures=[Drawing("band_maps", caption, partial(band_maps, result))],
        )

    def methods(self, result: CoherenceMeans, settings: Settings) -> str:
        bands = listed((band.label for band in result.bands), len(result.bands))
        return (
            f"Instantaneous magnitude-squared coherence of {result.pair_set.n_chosen} pairs came "
            f"from {estimator_phrase(settings)}. It was averaged over {bands}, and over the time "
            "in which it was known."
        )


def _strongest_pair(means: CoherenceMeans) -> str:
    values = means.coherence[: means.pair_set.n_chosen]
    if np.isnan(values).all():
        return "Coherence was never known: the run is too short, or its channels carry no signal."
    is_bridged = means.is_bridged[: len(values)]
    unbridged = np.where(is_bridged[:, None], np.nan, values)
    if np.isnan(unbridged).all():
        return "Every pair that was measured is bridged, so its value says nothing about the brain."
    pair, band = np.unravel_index(np.nanargmax(unbridged), values.shape)
    aside = ", bridged electrodes aside," if is_bridged.any() else ""
    name = "–".join(means.pair_set.names(int(pair)))
    share_above_chance = np.mean(values > means.chance)
    return (
        f"Mean {means.measure}{aside} is highest at {name}, {means.bands[band].label}: "
        f"{values[pair, band]:.2f}, with a chance level of {means.chance[band]:.2f}. "
        f"{share_above_chance:.0%} of the {len(values)} pairs' bands lie above chance. "
        "A shared reference and volume conduction raise coherence too."
    )
