"""The adaptive ARMA recursion of Schack et al. (1999), for LANES channel pairs at a time.

    e[n] = x[n] + sum_k A_k x[n-k] + sum_j B_j e[n-j]
    v   += max(smoothing, 1/n) (|x[n]|^2 - v)
    c    = min(step / v, 0.5 / energy of the regressors)
    A_k -= c e[n] x[n-k]^T,   B_j -= c e[n] e[n-j]^T,   S += smoothing (e[n] e[n]^T - S)

Pairs are the innermost axis, so every lane loop is a few vector instructions, and a tile's state stays in
the first-level cache for a whole chunk. A tile's `model` has four rows for each matrix A_k, then B_j, and
then the rows below. A NaN in either channel holds that pair as it is.
"""

import numpy as np

from liveconn.core.arrays import Floats, Ints
from liveconn.estimators.compiled import inlined, kernel

LANES = 64
EXTRA_ROWS = 4  # S11, S12, S22, and 1 where the model may be read
VARIANCE, COUNT, EVIDENCE = range(3)

_X0, _X1, _GATE, _E0, _E1, _ENERGY, _G0, _G1 = range(8)
_ZERO, _HALF, _ONE = np.float32(0), np.float32(0.5), np.float32(1)
_RUNAWAY = np.float32(1e6)  # error power, in variances, at which a pair starts afresh


@inlined
def _gather(sample: Floats, channels: Ints, work: Floats) -> None:
    for lane in range(LANES):
        work[_X0, lane] = sample[channels[0, lane]]
        work[_X1, lane] = sample[channels[1, lane]]
    for lane in range(LANES):
        usable = not np.isnan(work[_X0, lane] + work[_X1, lane])
        work[_GATE, lane] = _ONE if usable else _ZERO
        work[_E0, lane] = work[_X0, lane] = work[_X0, lane] if usable else _ZERO
        work[_E1, lane] = work[_X1, lane] = work[_X1, lane] if usable else _ZERO
        work[_ENERGY, lane] = _ZERO


@inlined
def _predict(matrix: Floats, past: Floats, work: Floats) -> None:
    for lane in range(LANES):
        p0, p1 = past[lane], past[LANES + lane]
        work[_E0, lane] += matrix[lane] * p0 + matrix[LANES + lane] * p1
        work[_E1, lane] += matrix[2 * LANES + lane] * p0 + matrix[3 * LANES + lane] * p1
        work[_ENERGY, lane] += p0 * p0 + p1 * p1


@inlined
def _correct(matrix: Floats, past: Floats, work: Floats) -> None:
    for lane in range(LANES):
        p0, p1, g0, g1 = past[lane], past[LANES + lane], work[_G0, lane], work[_G1, lane]
        matrix[lane] -= g0 * p0
        matrix[LANES + lane] -= g0 * p1
        matrix[2 * LANES + lane] -= g1 * p0
        matrix[3 * LANES + lane] -= g1 * p1


@inlined
def _score(tail: Floats, running: Floats, work: Floats, constants: Floats) -> int:
    """Update v, S and readiness, leave c e[n] in `work`, and count the lanes that ran away."""
    step, smoothing, warm_up = constants[0], constants[1], constants[2]
    runaways = 0
    for lane in range(LANES):
        gate, x0, x1 = work[_GATE, lane], work[_X0, lane], work[_X1, lane]
        e0, e1 = gate * work[_E0, lane], gate * work[_E1, lane]
        count = running[COUNT * LANES + lane] + gate
        variance = running[VARIANCE * LANES + lane]
        variance += gate * max(smoothing, _ONE / max(count, _ONE)) * (x0 * x0 + x1 * x1 - variance)
        gain = min(step / variance, _HALF / work[_ENERGY, lane]) if variance > _ZERO else _ZERO
        # Held time counts against a model, so that a stale one warms up again and a blink costs nothing.
        evidence = min(max(running[EVIDENCE * LANES + lane] + gate + gate - _ONE, _ZERO), warm_up + warm_up)
        running[VARIANCE * LANES + lane] = variance
        running[COUNT * LANES + lane] = count
        running[EVIDENCE * LANES + lane] = evidence
        tail[lane] += gate * smoothing * (e0 * e0 - tail[lane])
        tail[LANES + lane] += gate * smoothing * (e0 * e1 - tail[LANES + lane])
        tail[2 * LANES + lane] += gate * smoothing * (e1 * e1 - tail[2 * LANES + lane])
        tail[3 * LANES + lane] = gate if evidence >= warm_up else _ZERO
        work[_E0, lane], work[_E1, lane] = e0, e1
        work[_G0, lane], work[_G1, lane] = gain * e0, gain * e1
        runaways += not (e0 * e0 + e1 * e1 <= _RUNAWAY * variance)
    return runaways


@kernel
def _restart_runaways(model: Floats, past: Floats, running: Floats, work: Floats) -> None:
    for lane in range(LANES):
        if not work[_E0, lane] ** 2 + work[_E1, lane] ** 2 <= _RUNAWAY * running[VARIANCE, lane]:
            model[:, lane] = 0
            past[:, :, lane] = 0
            running[:, lane] = 0
            work[:, lane] = 0


@kernel
def advance(
    chunk: Floats,
    first: int,
    channels: Ints,
    models: Floats,
    pasts: Floats,
    runnings: Floats,
    lags: Ints,
    constants: Floats,
    watched: Ints,
    trace: Floats,
) -> None:
    """Correct every tile at every sample of `chunk`, whose first sample is number `first`.

    `lags` is (p, q, spacing) and `constants` is (step, smoothing, warm-up in samples). The models of the
    `watched` pairs are copied after each sample into `trace`, which is laid out as `models` is, with
    sample * len(watched) + watched index in place of the pair's number.
    """
    p, q, spacing = lags[0], lags[1], lags[2]
    x_slots, e_slots = p * spacing + 1, q * spacing + 1
    work = np.zeros((8, LANES), np.float32)
    slots = np.empty(p + q, np.int64)
    for tile in range(models.shape[0]):
        model, past, running = models[tile], pasts[tile], runnings[tile]
        matrices, regressors = model.reshape(-1, 4 * LANES), past.reshape(-1, 2 * LANES)
        tile_channels, flat_running = channels[tile], running.reshape(-1)
        here = np.flatnonzero(watched // LANES == tile)
        for n in range(chunk.shape[0]):
            x_slot, e_slot = (first + n) % x_slots, (first + n) % e_slots
            for k in range(p):
                slot = x_slot - (k + 1) * spacing
                slots[k] = slot + x_slots if slot < 0 else slot
            for j in range(q):
                slot = e_slot - (j + 1) * spacing
                slots[p + j] = x_slots + (slot + e_slots if slot < 0 else slot)
            _gather(chunk[n], tile_channels, work)
            for tap in range(p + q):
                _predict(matrices[tap], regressors[slots[tap]], work)
            if _score(matrices[p + q], flat_running, work, constants):
                _restart_runaways(model, past, running, work)
            for tap in range(p + q):
                _correct(matrices[tap], regressors[slots[tap]], work)
            x_now, e_now = regressors[x_slot], regressors[x_slots + e_slot]
            for lane in range(LANES):
                x_now[lane], x_now[LANES + lane] = work[_X0, lane], work[_X1, lane]
                e_now[lane], e_now[LANES + lane] = work[_E0, lane], work[_E1, lane]
            for index in here:
                place, lane = n * len(watched) + index, watched[index] % LANES
                for row in range(model.shape[0]):
                    trace[place // LANES, row, place % LANES] = model[row, lane]
