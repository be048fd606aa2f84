"""What `liveconn group` makes of phase-amplitude coupling."""

from collections.abc import Sequence
from functools import partial
from importlib.util import find_spec

import numpy as np

from liveconn.analyses.pac.group import band_tests, pictures
from liveconn.analyses.pac.group.stored import (
    Comodulograms,
    StoredCoupling,
    comodulograms_of,
    read_coupling,
)
from liveconn.core.text import listed
from liveconn.estimators.statistics.map_tests import FEWEST_FOR_PERMUTATION
from liveconn.output.group import Cohort, GroupAnalysis, GroupResult, Member, StoredRun
from liveconn.output.group_tables import NO_ANOVA
from liveconn.output.section import Drawing, Section

_HEADING = "Phase-amplitude coupling"
_MAX_ROUTES_DRAWN = 12
_UNTESTED = "Too few people share a route for a test, so there are only mean comodulograms."
_CAUTION = (
    "Coupling within one channel can come from the sharp edges of a slow rhythm, and coupling in "
    "trials from a response that the stimulus evokes in both bands."
)
_METHODS = (
    "Each cell's z of the modulation index (Tort et al. 2008) was tested against 0 across people, "
    "corrected over all cells, routes and conditions by flipping people's signs (Nichols and "
    f"Holmes 2002), or with fewer than {FEWEST_FOR_PERMUTATION} people by Bonferroni's method. In "
    "the cells with coupling, two conditions were compared in the same way, by MI less the "
    "surrogates' mean. A pair of bands is the mean of its cells. For its repeated-measures ANOVAs, "
    "z was scaled to each person's smallest number of trials. They have the Greenhouse-Geisser "
    "correction, and Bonferroni's over all their effects. Its MI, less the surrogates' mean, was "
    "correlated with the mean reaction time by Spearman's rho, corrected by permuting people."
)


class PacGroupAnalysis(GroupAnalysis[StoredCoupling]):
    """Tests the mean comodulograms, their difference, the sources, and reaction time."""

    subject = "comodulograms"
    absence = "it has no phase-amplitude coupling; analyse it with --pac-channels."
    compares_conditions = True
    fewest_conditions = 1

    def read(self, run: StoredRun) -> Member[StoredCoupling] | None:
        return read_coupling(run)

    def analyse(self, cohort: Cohort[StoredCoupling]) -> GroupResult:
        data = comodulograms_of(cohort)
        names = [member.name for member in cohort.members]
        means = pictures.mean_pictures(data)
        differences = pictures.difference_pictures(data, means)
        has_anova = find_spec("pingouin") is not None
        anova = band_tests.anova_rows(data, cohort.between) if has_anova else []
        reaction = band_tests.reaction_rows(data)
        findings = [
            *pictures.coupling_sentences(means, data),
            *pictures.difference_sentences(differences, data.grid),
            *band_tests.anova_sentences(anova),
            *band_tests.reaction_sentences(reaction),
        ]
        return GroupResult(
            tables={
                pictures.CELLS: list(pictures.cell_rows(means + differences, data.grid)),
                band_tests.PEOPLE: list(band_tests.person_rows(data, names)),
                band_tests.ANOVA: anova,
                band_tests.REACTION: reaction,
            },
            findings=findings or [_UNTESTED],
            heading=_HEADING,
            topic=_HEADING.lower(),
            notes=_missing_routes(data, names) + ([] if has_anova else [NO_ANOVA]),
            cautions=[_CAUTION],
            sections=[_section(data, means + differences, reaction)],
            methods=_METHODS,
        )


def _missing_routes(data: Comodulograms, names: Sequence[str]) -> list[str]:
    has_route = np.any(np.isfinite(data.z[:, :, data.is_common]), axis=3)
    is_lacking = ~np.all(has_route, axis=(1, 2))
    lacking = [names[person] for person in np.flatnonzero(is_lacking).tolist()]
    if not lacking:
        return []
    return [
        f"Some routes of coupling are missing for {listed(lacking, len(lacking))}. They count in "
        "the routes that they have, and in no ANOVA that needs another."
    ]


def _section(
    data: Comodulograms,
    tested: Sequence[pictures.MeanPicture],
    reaction: Sequence[band_tests.ReactionRow],
) -> Section:
    from liveconn.analyses.pac.group.figures import against_reaction_time, picture_grid

    drawings = []
    for start in range(0, len(tested), len(data.routes)):
        shown = tested[start : start + min(len(data.routes), _MAX_ROUTES_DRAWN)]
        caption = f"{shown[0].subject}: the mean across people. Dots pass the corrected test."
        drawings.append(Drawing("comodulograms", caption, partial(picture_grid, shown, data)))
    if reaction:
        clearest = min(reaction, key=lambda row: (row.p_corrected, row.p))
        caption = (
            f"The clearest of {len(reaction)} correlations with reaction time, which chance alone "
            f"can make look strong: rho = {clearest.rho:.2f}, corrected p = "
            f"{clearest.p_corrected:.3f}."
        )
        draw = partial(against_reaction_time, clearest, data)
        drawings.append(Drawing("coupling_and_reaction_time", caption, draw))
    return Section(title=_HEADING, figures=drawings)
