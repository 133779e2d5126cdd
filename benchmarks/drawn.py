"""Shapes drawn at random, with their true curvature, and noise to scan them with."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.integrate import cumulative_simpson
from scipy.interpolate import BSpline
from scipy.signal import lfilter

from benchmarks.curve_measures import curvature, parameters
from benchmarks.harness import Array
from benchmarks.sections import NOISE, Designed

SIGMA = NOISE / np.sqrt(3)
CORRELATION_LENGTH = 20.0
# The tolerance over the largest error of a scan, so that the true curve is well within it.
HEADROOM = 1.1
# Ranges of a panel section: mm, mm and radians.
LENGTHS = (400, 1800)
SPACINGS = (1.5, 3.0)
TURNS = (0.2, 1.2)
TRUTH_SAMPLES = 4001
SHARES = np.linspace(0, 1, TRUTH_SAMPLES)
POINTS_PER_BEND = 40
BEND_LENGTHS = (100, 300)
OUTLINE_NOISE = 0.05


def spiral(random: Generator, shares: Array) -> Array:
    """Log-aesthetic: a power of the radius is linear in the length."""
    alpha, ratio = random.uniform(-1, 2), random.uniform(1.3, 6)
    return np.asarray((1 + (ratio**alpha - 1) * shares) ** (-1 / alpha))


def crown(random: Generator, shares: Array) -> Array:
    """Flattest near the middle, as a roof is."""
    return np.asarray(
        1 + random.uniform(1, 6) * np.abs(2 * (shares - random.uniform(0.35, 0.65))) ** random.uniform(2, 5)
    )


def inflected(random: Generator, shares: Array) -> Array:
    return np.tanh(random.uniform(1, 5) * (shares - random.uniform(0.25, 0.75)))


def wave(random: Generator, shares: Array) -> Array:
    return 1 + random.uniform(0.2, 0.7) * np.sin(2 * np.pi * (random.uniform(0.5, 1.5) * shares + random.random()))


def shoulder(random: Generator, shares: Array) -> Array:
    """One peak of curvature."""
    return 1 + random.uniform(1, 5) / (1 + ((shares - random.uniform(0.25, 0.75)) / random.uniform(0.08, 0.25)) ** 2)


def blended_arcs(random: Generator, shares: Array) -> Array:
    """Two arcs and a clothoid between them, so the graph has kinks."""
    start = random.uniform(0.2, 0.5)
    return np.asarray(np.interp(shares, [start, start + random.uniform(0.15, 0.4)], [1, random.uniform(1.5, 4)]))


def by_law(law: Callable[[Generator, Array], Array]) -> Callable[[Generator, int, float], Designed]:
    def draw(random: Generator, count: int, turn: float) -> Designed:
        values = law(random, np.linspace(0, 1, count))
        return integrated(turn * values / np.abs(values).mean(), 1 / (count - 1))

    return draw


def integrated(curvatures: Array, step: float) -> Designed:
    headings = cumulative_simpson(curvatures, dx=step, initial=0)
    tangents = np.c_[np.cos(headings), np.sin(headings), np.zeros_like(headings)]
    return Designed(cumulative_simpson(tangents, dx=step, axis=0, initial=0), curvatures)


def bezier(random: Generator, count: int, turn: float) -> Designed:
    """One convex span of degree 3 to 5, which a polynomial fitter can match exactly."""
    degree = int(random.integers(3, 6))
    bends = random.uniform(0.5, 1.5, degree - 1)
    headings = turn * np.cumulative_sum(bends / bends.sum(), include_initial=True)
    legs = random.uniform(0.7, 1.3, (degree, 1)) * np.c_[np.cos(headings), np.sin(headings), np.zeros(degree)]
    controls = np.cumulative_sum(legs / degree, axis=0, include_initial=True)
    curve = BSpline(np.repeat([0.0, 1.0], degree + 1), controls, degree)
    at = parameters(curve, count)
    return Designed(curve(at), curvature(curve, at))


def ellipse(random: Generator, count: int, turn: float) -> Designed:
    angles, minor = random.uniform(0, np.pi) + np.linspace(0, turn, count), random.uniform(0.4, 0.8)
    points = np.c_[np.cos(angles), minor * np.sin(angles), np.zeros(count)]
    curvatures = minor / np.hypot(np.sin(angles), minor * np.cos(angles)) ** 3
    length = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
    return Designed(points / length, curvatures * length)


# Each draws a section of about unit length.
KINDS = {
    "Spiral": by_law(spiral),
    "Crown": by_law(crown),
    "Inflected": by_law(inflected),
    "Wave": by_law(wave),
    "Shoulder": by_law(shoulder),
    "Blended arcs": by_law(blended_arcs),
    "Bézier": bezier,
    "Ellipse": ellipse,
}


def panel(random: Generator, kind: str) -> Designed:
    length = random.uniform(*LENGTHS)
    unit = KINDS[kind](random, int(length / random.uniform(*SPACINGS)), random.uniform(*TURNS))
    return Designed(unit.points * length, unit.curvature / length)


def uniform(random: Generator, points: Array) -> Array:
    return random.uniform(-NOISE, NOISE, (len(points), 2))


def gaussian(random: Generator, points: Array) -> Array:
    return random.normal(0, SIGMA, (len(points), 2))


def correlated(random: Generator, points: Array) -> Array:
    """Half of the variance is independent, and half has a correlation that decays along the section."""
    kept = np.exp(-np.linalg.norm(np.diff(points, axis=0), axis=1).mean() / CORRELATION_LENGTH)
    shocks = gaussian(random, points)
    shocks[1:] *= np.sqrt(1 - kept**2)
    return np.asarray((lfilter([1], [1, -kept], shocks, axis=0) + gaussian(random, points)) / np.sqrt(2))


NOISES = {"Uniform": uniform, "Gaussian": gaussian, "Correlated": correlated}


class Case(NamedTuple):
    points: Array
    tolerance: float
    truth: Designed


def scanned(random: Generator, truth: Designed, noise: str) -> Case:
    """The ends have no noise, since Open CASCADE passes through them."""
    errors = np.pad(NOISES[noise](random, truth.points)[1:-1], 1)[:, 1:]
    return Case(truth.points + errors, HEADROOM * float(np.linalg.norm(errors, axis=1).max()), truth)


def station(random: Generator, count: int) -> Case:
    """Offsets of a convex station 1 m long, at uneven steps and rounded to 0.1 mm."""
    length, tolerance = 1000, 0.1
    turn = random.uniform(0.8, 2.4)
    unit = by_law((spiral, crown, shoulder)[random.integers(3)])(random, TRUTH_SAMPLES, turn)
    truth = Designed(unit.points * length, unit.curvature / length)
    reached = np.cumulative_sum(random.uniform(0.4, 1.6, count - 1), include_initial=True)
    rows = np.round(reached / reached[-1] * (TRUTH_SAMPLES - 1)).astype(int)
    return Case(truth.points[rows].round(1), tolerance, truth)


def naca(random: Generator, count: int) -> Case:
    """A four-digit section with a chord of 1 m, from tail to tail at cosine steps, and rounded to 0.1 mm."""
    chord, tolerance = 1000, 0.1
    thickness, camber, crest = random.uniform(0.06, 0.21), random.uniform(0, 0.04), random.uniform(0.3, 0.5)

    def outline(shares: Array) -> Array:
        root = np.cos(np.pi * shares)
        x = root**2
        half = (
            5
            * thickness
            * np.sign(root)
            * (0.2969 * np.abs(root) + np.polyval([-0.1015, 0.2843, -0.3516, -0.126, 0], x))
        )
        reach = np.where(x < crest, crest, 1 - crest)
        height, slope = camber * (1 - ((x - crest) / reach) ** 2), np.arctan(-2 * camber * (x - crest) / reach**2)
        return np.asarray(chord * np.c_[x - half * np.sin(slope), height + half * np.cos(slope), np.zeros_like(x)])

    fine = outline(SHARES)
    velocity = np.gradient(fine, axis=0, edge_order=2)
    acceleration = np.gradient(velocity, axis=0, edge_order=2)
    curvatures = np.cross(velocity, acceleration)[:, 2] / np.linalg.norm(velocity, axis=1) ** 3
    # An odd number of rows has one at the nose.
    return Case(outline(np.linspace(0, 1, count | 1)).round(1), tolerance, Designed(fine, curvatures))


def winding(random: Generator, bends: int) -> Array:
    """A scanned outline that turns left and right by turns, with one extremum of curvature in each bend."""
    lengths = random.uniform(*BEND_LENGTHS, bends)
    headings = (-1) ** np.arange(bends + 1) * random.uniform(*TURNS, bends + 1) / 2
    along = np.linspace(0, lengths.sum(), bends * POINTS_PER_BEND)
    phase = np.interp(along, np.cumulative_sum(lengths, include_initial=True), np.arange(bends + 1))
    peaks = np.pi / 2 * np.abs(np.diff(headings)) / lengths
    curvatures = peaks[np.minimum(phase.astype(int), bends - 1)] * np.sin(np.pi * phase)
    points = integrated(curvatures, along[1]).points
    return points + random.uniform(-OUTLINE_NOISE, OUTLINE_NOISE, points.shape) * [1, 1, 0]
