"""Coherence of ARMA models.

    A(w) = I + sum_k A_k exp(-ikw),   B(w) = I - sum_j B_j exp(-ijw),   H = adj(A) B
    F = H S H^H,   coherence = |F12|^2 / (F11 F22)

det A cancels out of the coherence, so the adjugate serves in place of the inverse.
"""

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.estimators.arma_kernel import LANES
from liveconn.estimators.compiled import inlined, kernel

_ZERO, _ONE, _NAN = np.float32(0), np.float32(1), np.float32(np.nan)


def phasors(radians_per_lag: Floats, p: int, q: int) -> Floats:
    """The factor of each matrix in A(w) and B(w): (freqs, p + q, real and imaginary)."""
    lags = np.concatenate([np.arange(1, p + 1), np.arange(1, q + 1)])
    factors = np.exp(-1j * np.outer(radians_per_lag, lags)) * np.repeat([1, -1], [p, q])
    return np.stack([factors.real, factors.imag], axis=-1).astype(np.float32)


@inlined
def _polynomial(matrices: Floats, factors: Floats, total: Floats) -> None:
    """I + sum of factor * matrix: four rows of real parts, then four of imaginary ones."""
    total[:] = 0
    for lane in range(LANES):
        total[lane] = total[3 * LANES + lane] = _ONE
    for tap in range(matrices.shape[0]):
        matrix, real, imag = matrices[tap], factors[tap, 0], factors[tap, 1]
        for i in range(4 * LANES):
            total[i] += real * matrix[i]
            total[4 * LANES + i] += imag * matrix[i]


@inlined
def _entry(total: Floats, entry: int, lane: int) -> complex:
    return complex(total[entry * LANES + lane], total[(4 + entry) * LANES + lane])


@inlined
def _power(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@kernel
def coherence(models: Floats, p: int, factors: Floats) -> Floats:
    """(freqs, tiles * LANES), NaN for a model that is not ready."""
    taps = factors.shape[1]
    result = np.empty((factors.shape[0], models.shape[0] * LANES), np.float32)
    a, b = np.empty(8 * LANES, np.float32), np.empty(8 * LANES, np.float32)
    root = np.empty((3, LANES), np.float32)
    for tile in range(models.shape[0]):
        matrices = models[tile].reshape(-1, 4 * LANES)
        _cholesky(matrices[taps], root)
        for f in range(factors.shape[0]):
            _polynomial(matrices[:p], factors[f, :p], a)
            _polynomial(matrices[p:taps], factors[f, p:], b)
            _combine(a, b, root, result[f, tile * LANES : (tile + 1) * LANES])
    return result


@inlined
def _cholesky(tail: Floats, root: Floats) -> None:
    """L with L L^T = S / trace S. Then F = (H L)(H L)^H cannot turn negative, nor underflow in volts."""
    for lane in range(LANES):
        s11, s12, s22 = tail[lane], tail[LANES + lane], tail[2 * LANES + lane]
        scale = _ONE / (s11 + s22) if tail[3 * LANES + lane] > _ZERO else _NAN
        l11 = np.sqrt(s11 * scale)
        l21 = s12 * scale / l11
        root[0, lane], root[1, lane] = l11, l21
        root[2, lane] = np.sqrt(max(s22 * scale - l21 * l21, _ZERO))


@inlined
def _combine(a: Floats, b: Floats, root: Floats, out: Floats) -> None:
    for lane in range(LANES):
        l11, l21, l22 = (
            complex(root[0, lane], _ZERO),
            complex(root[1, lane], _ZERO),
            complex(root[2, lane], _ZERO),
        )
        a11, a12, a21, a22 = _entry(a, 0, lane), _entry(a, 1, lane), _entry(a, 2, lane), _entry(a, 3, lane)
        b11, b12, b21, b22 = _entry(b, 0, lane), _entry(b, 1, lane), _entry(b, 2, lane), _entry(b, 3, lane)
        m11, m12, m21, m22 = b11 * l11 + b12 * l21, b12 * l22, b21 * l11 + b22 * l21, b22 * l22
        g11, g12 = a22 * m11 - a12 * m21, a22 * m12 - a12 * m22
        g21, g22 = a11 * m21 - a21 * m11, a11 * m22 - a21 * m12
        cross = g11 * g21.conjugate() + g12 * g22.conjugate()
        value = _power(cross) / ((_power(g11) + _power(g12)) * (_power(g21) + _power(g22)))
        out[lane] = _ONE if value > _ONE else value
