"""Measures of planar curves that share no code with Fairline."""

import numpy as np
from scipy.interpolate import BSpline
from scipy.spatial import KDTree

from benchmarks.harness import Array

NOTICEABLE = 0.02
FAINT = 0.005
SAMPLES = 3000
SAMPLES_PER_SPAN = 32
SEARCHED_SAMPLES = 500
# On a thin airfoil the nearest sample may lie on the other side.
STARTS = 3
NEWTON_STEPS = 4


def parameters(curve: BSpline, count: int = SAMPLES) -> Array:
    """At equal steps of arc length."""
    fine = np.linspace(*_domain(curve), 4 * SAMPLES)
    lengths = _lengths(curve(fine))
    return np.asarray(np.interp(np.linspace(0, lengths[-1], count), lengths, fine))


def nearest(curve: BSpline, points: Array) -> tuple[Array, Array]:
    """For each point, the parameter of the nearest place and the distance to it."""
    samples = span_parameters(curve, SEARCHED_SAMPLES)
    feet = samples[KDTree(curve(samples), balanced_tree=False).query(points, k=STARTS)[1]]
    targets = points[:, None]
    for _ in range(NEWTON_STEPS):
        velocity = curve(feet, 1)
        steps = np.vecdot(targets - curve(feet), velocity) / np.vecdot(velocity, velocity)
        feet = (feet + steps).clip(*_domain(curve))
    distances = np.linalg.norm(targets - curve(feet), axis=-1)
    return feet[np.arange(len(points)), distances.argmin(axis=1)], distances.min(axis=1)


def curvature(curve: BSpline, at: Array) -> Array:
    """Signed about the z axis."""
    velocity, acceleration = curve(at, 1), curve(at, 2)
    return np.asarray(np.cross(velocity, acceleration)[:, 2] / np.linalg.norm(velocity, axis=1) ** 3)


def curvature_error(curve: BSpline, points: Array, expected: Array) -> float:
    """The root mean square of the error at points of the true curve, over that of the true curvature."""
    found = curvature(curve, nearest(curve, points)[0])
    return float(np.linalg.norm(found - expected) / np.linalg.norm(expected))


def counts(curve: BSpline, share: float = NOTICEABLE) -> tuple[int, int]:
    """The extrema and inflections that pass a share of the mean magnitude of the curvature."""
    return counts_of(curvature(curve, parameters(curve)), share)


def counts_of(curvatures: Array, share: float) -> tuple[int, int]:
    return _swings(curvatures, share * np.abs(curvatures).mean())


def span_parameters(curve: BSpline, least: int = SAMPLES) -> Array:
    """As many in each span, so that a long outline's tight bends are not missed."""
    breaks = np.unique(curve.t.clip(*_domain(curve)))
    count = max(least, SAMPLES_PER_SPAN * len(breaks))
    return np.asarray(np.interp(np.linspace(0, len(breaks) - 1, count), np.arange(len(breaks)), breaks))


def local_counts(curve: BSpline) -> tuple[int, int]:
    """The local extrema and inflections, as docs/command.md defines them."""
    at = span_parameters(curve)
    return local_counts_of(curve(at), curvature(curve, at))


def local_counts_of(points: Array, curvatures: Array) -> tuple[int, int]:
    lengths = _lengths(points)
    least_size = min(np.trapezoid(np.abs(curvatures), lengths), 1) / lengths[-1]
    sizes = np.abs(curvatures) / max(least_size, np.finfo(float).tiny)
    # Linear up to the least size and logarithmic past it, so that equal steps are equal shares of the local size.
    levels = np.sign(curvatures) * (np.minimum(sizes, 1) + np.log(np.maximum(sizes, 1)))
    return _swings(levels, NOTICEABLE)


def _domain(curve: BSpline) -> tuple[float, float]:
    return curve.t[curve.k], curve.t[-curve.k - 1]


def _lengths(points: Array) -> Array:
    return np.asarray(np.cumulative_sum(np.linalg.norm(np.diff(points, axis=0), axis=1), include_initial=True))


def _swings(values: Array, least: float) -> tuple[int, int]:
    """The turns and the changes of sign that pass `least`."""
    moves: list[int] = []
    low = high = float(values[0])
    # The play of a gear with that much backlash turns once for each swing that counts.
    for value in values.tolist():
        low, high = min(low, value), max(high, value)
        if value - low > least:
            moves.append(1)
            low, high = value - least, value
        elif high - value > least:
            moves.append(-1)
            low, high = value, value + least
    return _changes(np.array(moves, float)), _changes(np.sign(values[np.abs(values) > least]))


def _changes(signs: Array) -> int:
    return int(np.count_nonzero(np.diff(signs)))
