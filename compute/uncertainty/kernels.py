"""The compiled loops of sampling. Each works on several samples side by side.

A draw depends only on the key of what is drawn and on the words of its sample, so there is no
state to share or to order. No fast-math and no library function: every machine gets the same bits.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ..arrays import Floats, Whole

Words = NDArray[np.uint32]
Singles = NDArray[np.float32]

_BLOCK = 128
_TOLERANCE = 1e-7
_MAX_SWEEPS = 600
_SETTLING = 12  # sweeps after which an amount is of the size that it will have, if it has one
_EXPLODED = 1e12
# A loop that is SWINGING explodes by its credits, and may well have a solution.
SETTLED, UNDECIDED, GROWING, SWINGING = 0, 1, 2, 3

_f, _u = np.float32, np.uint32
# A fit of the normal quantile over (1 - 2p), in sqrt(2 - ln 4p(1 - p)) - 3. It is good to 0.0001.
_HIGH_ORDERS = (0.000236104884, -0.000458389072, -0.00198277878, 0.00521856817, 0.00281284177)
_LOW_ORDERS = (-0.021374303, 0.0296231862, -0.0151325753, -0.0329901283, 1.58870132, 3.50694488)
_QUANTILE = tuple(map(_f, _HIGH_ORDERS + _LOW_ORDERS))
_compiled = njit(cache=True, nogil=True, error_model="numpy")
_inlined = njit(cache=True, nogil=True, error_model="numpy", forceinline=True)


@_inlined
def _mix(x: np.uint32) -> np.uint32:
    x = _u(_u(x ^ _u(x >> _u(16))) * _u(0x7FEB352D))
    x = _u(_u(x ^ _u(x >> _u(15))) * _u(0x846CA68B))
    return _u(x ^ _u(x >> _u(16)))


@_inlined
def _bits(low: np.uint32, high: np.uint32, first: np.uint32, second: np.uint32) -> np.uint32:
    return _mix(_u(_mix(_u(low ^ first)) + _u(high ^ second)))


@_inlined
def _log(x: np.float32) -> np.float32:
    shifted = np.int32(_f(x).view(np.int32) - np.int32(0x3F3504F3))
    mantissa = np.int32(np.int32(shifted & np.int32(0x7FFFFF)) + np.int32(0x3F3504F3)).view(_f)
    s = (mantissa - _f(1)) / (mantissa + _f(1))
    q = s * s
    series = s * (_f(2) + q * (_f(2 / 3) + q * (_f(2 / 5) + q * _f(2 / 7))))
    return series + _f(np.int32(shifted >> np.int32(23))) * _f(0.6931471805599453)


@_inlined
def _exp(x: np.float32) -> np.float32:
    x = x if x < _f(87) else _f(87)
    x = x if x > _f(-87) else _f(-87)
    whole = (x * _f(1.4426950408889634) + _f(12582912)) - _f(12582912)  # This rounds.
    r = x - whole * _f(0.6931471805599453)
    tail = _f(1 / 6) + r * (_f(1 / 24) + r * (_f(1 / 120) + r * _f(1 / 720)))
    series = _f(1) + r * (_f(1) + r * (_f(0.5) + r * tail))
    return series * np.int32(np.int32(np.int32(whole) + np.int32(127)) << np.int32(23)).view(_f)


@_inlined
def _tail(bits: np.uint32) -> np.float32:
    """Returns the share in the nearer tail. The top bit picks the side, so both are as fine."""
    return (_f(np.int32(_u(~bits) if bits >= _u(0x80000000) else bits)) + _f(0.5)) * _f(2.0**-32)


@_inlined
def _root(bits: np.uint32) -> np.float32:
    p = _tail(bits)
    return _f(np.sqrt(_f(2) - _log(_f(4) * p * (_f(1) - p)))) - _f(3)


@_inlined
def _normal(bits: np.uint32, s: np.float32) -> np.float32:
    c = _QUANTILE
    fit = ((((c[0] * s + c[1]) * s + c[2]) * s + c[3]) * s + c[4]) * s + c[5]
    fit = ((((fit * s + c[6]) * s + c[7]) * s + c[8]) * s + c[9]) * s + c[10]
    size = fit * (_f(1) - _f(2) * _tail(bits))
    return size if bits >= _u(0x80000000) else -size


@_compiled
def uniforms(keys: Words, words: Words) -> Floats:
    """Draws a row for each two-word key. `words` has two rows, with a column for each lane."""
    lanes = words.shape[1]
    drawn = np.empty((len(keys), lanes))
    for k in range(len(keys)):
        for lane in range(lanes):
            bits = _bits(keys[k, 0], keys[k, 1], words[0, lane], words[1, lane])
            drawn[k, lane] = (bits + 0.5) * 2.0**-32
    return drawn


@_compiled
def multipliers(
    keys: Words, sigmas: Singles, drawn_at: Whole, drawn: Singles, words: Words, into: Singles
) -> None:
    """Draws lognormal multipliers with a median of 1, but for those that have a row in `drawn`."""
    lanes = words.shape[1]
    first, second = words[0].copy(), words[1].copy()
    bits = np.empty((len(sigmas), lanes), np.uint32)
    for k in range(len(sigmas)):
        low, high = keys[k, 0], keys[k, 1]
        for lane in range(lanes):
            bits[k, lane] = _bits(low, high, first[lane], second[lane])
    # Short loops over the whole block, since one long one would wait for its own results.
    flat, flat_bits = into.reshape(-1), bits.reshape(-1)
    for at in range(len(flat)):
        flat[at] = _root(flat_bits[at])
    for at in range(len(flat)):
        flat[at] = _normal(flat_bits[at], flat[at])
    for k in range(len(sigmas)):
        sigma = sigmas[k]
        for lane in range(lanes):
            into[k, lane] *= sigma
    for at in range(len(flat)):
        flat[at] = _exp(flat[at])
    for k in range(len(sigmas)):
        if drawn_at[k] >= 0:
            for lane in range(lanes):
                into[k, lane] = drawn[drawn_at[k], lane]


@_compiled
def all_multipliers(
    keys: Words, sigmas: Singles, drawn_at: Whole, drawn: Singles, words: Words, into: Singles
) -> None:
    for start in range(0, len(sigmas), _BLOCK):
        end = min(start + _BLOCK, len(sigmas))
        arrays = keys[start:end], sigmas[start:end], drawn_at[start:end]
        multipliers(*arrays, drawn, words, into[start:end])


@_compiled
def accumulate(
    rows: Words,
    others: Words,
    weights: Floats,
    keys: Words,
    sigmas: Singles,
    drawn_at: Whole,
    drawn: Singles,
    words: Words,
    known: Floats,
    into: Floats,
) -> None:
    """Adds weight * multiplier * known[other] to into[row], drawing one cached block at a time."""
    lanes = words.shape[1]
    block = np.empty((_BLOCK, lanes), np.float32)
    for start in range(0, len(sigmas), _BLOCK):
        end = min(start + _BLOCK, len(sigmas))
        arrays = keys[start:end], sigmas[start:end], drawn_at[start:end]
        multipliers(*arrays, drawn, words, block[: end - start])
        for k in range(np.uint64(start), np.uint64(end)):
            row, other, weight, at = rows[k], others[k], weights[k], k - np.uint64(start)
            for lane in range(lanes):
                into[row, lane] += weight * block[at, lane] * known[other, lane]


@_compiled
def _sweep(
    starts: Words,
    others: Words,
    weights: Floats,
    factors: Singles,
    scale: Floats,
    given: Floats,
    x: Floats,
    first: int,
    last: int,
) -> None:
    lanes = x.shape[1]
    total = np.empty(lanes)
    for row in range(np.uint64(first), np.uint64(last)):
        for lane in range(lanes):
            total[lane] = given[row, lane]
        for k in range(starts[row], starts[row + np.uint64(1)]):
            other, weight = others[k], weights[k]
            for lane in range(lanes):
                total[lane] += weight * factors[k, lane] * x[other, lane]
        for lane in range(lanes):
            x[row, lane] = total[lane] * scale[row, lane]


@_compiled
def solve(
    starts: Words,
    others: Words,
    weights: Floats,
    factors: Singles,
    scale: Floats,
    given: Floats,
    looping_from: int,
    looping_to: int,
    free: int,
) -> tuple[Floats, NDArray[np.int8]]:
    """Solves x = scale * (given + weights * factors @ x), and says how each torn row ended."""
    size, lanes = given.shape
    x, arrays = np.zeros((size, lanes)), (starts, others, weights, factors, scale, given)
    before, largest = np.zeros((size - free, lanes)), np.zeros((size - free, lanes))
    early, states = largest.copy(), np.zeros((size - free, lanes), np.int8)
    _sweep(*arrays, x, 0, looping_from)
    for sweep in range(_MAX_SWEEPS):
        _sweep(*arrays, x, looping_from, looping_to)
        _sweep(*arrays, x, free, size)
        is_open = False
        for k in range(size - free):
            for lane in range(lanes):
                now, old = x[free + k, lane], before[k, lane]
                before[k, lane] = now
                largest[k, lane] = top = max(largest[k, lane], abs(now))
                if sweep < _SETTLING or early[k, lane] == 0:
                    early[k, lane] = top
                if states[k, lane] >= GROWING:
                    continue
                if top > _EXPLODED * early[k, lane]:
                    states[k, lane] = SWINGING if now * old < 0 else GROWING
                elif abs(now - old) > _TOLERANCE * top or np.isnan(now) != np.isnan(old):
                    states[k, lane], is_open = UNDECIDED, True
                else:
                    states[k, lane] = SETTLED
        if not is_open:
            break
    _sweep(*arrays, x, 0, free)
    return x, states
