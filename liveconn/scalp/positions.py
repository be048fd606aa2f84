"""Electrode positions are unit vectors, with x to the right ear, y to the nose and z up."""

import warnings
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from liveconn.core.arrays import Bools, Floats
from liveconn.core.errors import LiveconnError
from liveconn.scalp.names import is_electrode, standard_name
from liveconn.scalp.position_tables import read_position_table, states_x_to_nose

_STANDARD_MONTAGE = "spherical_1005"
# A map's outline lies this far from the vertex. The outer ring of the 10-20 system is at 72°.
_OUTLINE_RADIANS = np.radians(84)
_OUTLINE_MARGIN = 1.02  # keeps lower electrodes just inside the outline
_MIN_POINTS_FOR_SPHERE = 16

_QUARTER_TURN = np.array([[0.0, -1, 0], [1, 0, 0], [0, 0, 1]])  # takes x to y
_MIN_NAMES_TO_ORIENT = 3
# A fit is the mean cosine of the angles between electrodes and the standard sites of their names.
_MIN_FIT = 0.75
_CLEARLY_BETTER = 0.05


def positions_of(names: Sequence[str], montage: str | None = None) -> Floats:
    """Return the positions of channels, shape (channels, 3), with NaN where they are unknown.

    Without a montage, the names count only if most are standard, since BioSemi's C3 is not the C3
    of the 10-20 system.
    """
    positions = np.full((len(names), 3), np.nan)
    n_standard = sum(is_electrode(name) for name in names)
    if montage is None and n_standard <= len(names) / 2:
        return positions
    electrodes = cap(montage if montage else _STANDARD_MONTAGE)
    by_upper_name = {name.upper(): position for name, position in electrodes.items()}
    for index, name in enumerate(names):
        positions[index] = by_upper_name.get(name.upper(), np.nan)
    return positions


def has_position(positions: Floats) -> Bools:
    """Return for each row of `positions` whether it is known."""
    return np.isfinite(positions[:, 0])


def flattened(positions: Floats) -> Floats:
    """Return positions as seen from above, shape (channels, 2), with the outline at radius 1.

    A point's radius is in proportion to its distance from the vertex along the scalp.
    """
    from_vertex = np.arccos(np.clip(positions[:, 2], -1, 1))
    azimuth = np.arctan2(positions[:, 1], positions[:, 0])
    outline = max(_OUTLINE_RADIANS, _OUTLINE_MARGIN * np.nanmax(from_vertex, initial=0.0))
    radius = from_vertex / outline
    return np.column_stack([radius * np.cos(azimuth), radius * np.sin(azimuth)])


def standard_cap() -> dict[str, Floats]:
    """Return the position of each electrode of the 10-5 system, by name."""
    electrodes = cap(_STANDARD_MONTAGE)
    return {name: position for name, position in electrodes.items() if is_electrode(name)}


def cap(montage: str) -> dict[str, Floats]:
    """Return the positions of one of MNE's caps or of a file, by standard name and in its order."""
    return _loaded(montage).electrodes


def cap_notes(montage: str) -> tuple[str, ...]:
    """Return sentences on what had to be assumed in reading a file of positions."""
    return _loaded(montage).notes


class _Cap(NamedTuple):
    electrodes: dict[str, Floats]
    notes: tuple[str, ...] = ()


@cache
def _loaded(montage: str) -> _Cap:
    path = Path(montage)
    electrodes = read_position_table(path)
    if not electrodes:
        electrodes = _load_with_mne(montage).get_positions()["ch_pos"]
    # Programs put an electrode without a position at the origin.
    electrodes = {
        standard_name(name): point
        for name, point in electrodes.items()
        if np.isfinite(point).all() and np.any(point)
    }
    points = np.array(list(electrodes.values())).reshape(-1, 3)
    points = points - _sphere_centre(points)
    lengths = np.linalg.norm(points, axis=1, keepdims=True)
    if not len(points) or not lengths.all():
        raise LiveconnError(
            f"The montage {montage} holds no usable positions; give a name and x, y, z a row."
        )
    directions = dict(zip(electrodes, points / lengths, strict=True))
    return _facing_forward(directions, path) if path.is_file() else _Cap(directions)


def _facing_forward(electrodes: dict[str, Floats], path: Path) -> _Cap:
    """Turn a file's positions so that y points to the nose, as its standard names show."""
    standard = standard_cap()
    known = [name for name in electrodes if name in standard]
    n_turns = 1 if states_x_to_nose(path) else 0
    if len(known) >= _MIN_NAMES_TO_ORIENT and len(known) > len(electrodes) / 2:
        given = np.array([electrodes[name] for name in known])
        expected = np.array([standard[name] for name in known])
        n_turns = _quarter_turns(given, expected, path.name)
    if not n_turns:
        return _Cap(electrodes)
    turn = np.linalg.matrix_power(_QUARTER_TURN, n_turns)
    note = (
        f"The positions in {path.name} have the nose along another axis than y, so they are "
        f"turned by {90 * n_turns}°."
    )
    return _Cap({name: turn @ point for name, point in electrodes.items()}, (note,))


def _quarter_turns(given: Floats, expected: Floats, file_name: str) -> int:
    """Return the number of turns about the vertex that brings points closest to their sites."""

    def fits_by_turn(points: Floats) -> list[float]:
        turned = [points @ np.linalg.matrix_power(_QUARTER_TURN, n).T for n in range(4)]
        return [float(np.sum(each * expected, axis=1).mean()) for each in turned]

    fits = fits_by_turn(given)
    if max(fits_by_turn(given * [-1, 1, 1])) > max(*fits, _MIN_FIT) + _CLEARLY_BETTER:
        raise LiveconnError(
            f"The positions in {file_name} have left and right exchanged; give x to the right "
            "ear, y to the nose and z up."
        )
    if max(fits) < _MIN_FIT:
        raise LiveconnError(
            f"The positions in {file_name} lie far from the sites of their names; give x to the "
            "right ear, y to the nose and z up, or head columns of angles with theta and phi."
        )
    return int(np.argmax(fits)) if max(fits) > fits[0] + _CLEARLY_BETTER else 0


def _load_with_mne(montage: str) -> Any:
    """Return the `DigMontage` of a cap's name or of a file."""
    import mne

    with warnings.catch_warnings(), mne.use_log_level("error"):
        warnings.simplefilter("ignore")
        if not Path(montage).is_file():
            try:
                return mne.channels.make_standard_montage(montage)
            except ValueError:
                known_caps = ", ".join(mne.channels.get_builtin_montages())
                raise LiveconnError(
                    f"The montage '{montage}' is neither a file nor a known cap; "
                    f"give a positions file or one of {known_caps}."
                ) from None
        try:
            return mne.channels.read_custom_montage(montage)
        except Exception as error:
            raise LiveconnError(
                f"The positions in {montage} cannot be read ({error}); "
                "give a .tsv, .csv, .sfp, .elc, .bvef or .loc file."
            ) from None


def _sphere_centre(points: Floats) -> Floats:
    """Return the centre of the best-fitting sphere, or the origin for too few or too flat points.

    On a sphere, |p|² = 2 p·centre + constant, which is linear in the unknowns.
    """
    design = np.column_stack([2 * points, np.ones(len(points))])
    if len(points) < _MIN_POINTS_FOR_SPHERE or np.linalg.matrix_rank(design) < design.shape[1]:
        return np.zeros(3)
    solution = np.linalg.lstsq(design, (points**2).sum(axis=1))[0]
    return np.asarray(solution[:3])
