"""The fit's table for whole outlines, and how its time grows with their bends."""

from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.random import Generator

from benchmarks.curve_measures import local_counts
from benchmarks.drawn import winding
from benchmarks.fitters import Fitted, by_fairline, by_scipy
from benchmarks.harness import Array, milliseconds, print_header, print_row
from benchmarks.inputs import real_file

CAR_TOLERANCE = 0.5
WINDING_TOLERANCE = 0.1
BENDS = (10, 40, 160)
DEGREES = {"cubic": 3, "quintic": 5}
MILLIMETRES_PER_METRE = 1000


def print_table(random: Generator, folder: Path | None) -> None:
    print_header(
        "Outline",
        "Fitter",
        "Curves",
        "Controls",
        "Local extrema",
        "Local inflections",
        "Deviation, mm",
        "ms",
        "ms a point",
    )
    if path := real_file(folder, "drivaer_centreline.csv"):
        x, _, z = MILLIMETRES_PER_METRE * np.loadtxt(path, delimiter=",", skiprows=1).T
        _print_rows("DrivAer centreline", np.c_[x, z, np.zeros_like(x)], CAR_TOLERANCE)
    for bends in BENDS:
        _print_rows(f"{bends} bends", winding(random, bends), WINDING_TOLERANCE)


def _print_rows(outline: str, points: Array, tolerance: float) -> None:
    ours = by_fairline(points, tolerance)
    fits = {"Fairline": ours}
    for name, degree in DEGREES.items():
        fits[f"SciPy, {name}"] = by_scipy(points, tolerance, degree)
        if len(ours.curves) > 1:
            parts = [by_scipy(piece, tolerance, degree) for piece in _between_corners(points, ours)]
            joined = Fitted([part.curve for part in parts], sum(part.seconds for part in parts))
            fits[f"SciPy, {name}, given our corners"] = joined
    for name, fitted in fits.items():
        swings = np.sum([local_counts(curve) for curve in fitted.curves], axis=0)
        times = [milliseconds(fitted.seconds), f"{1e3 * fitted.seconds / len(points):.2f}"]
        deviation = f"{fitted.deviation(points):.3f}"
        print_row([outline, name, len(fitted.curves), fitted.controls, *swings, deviation, *times])


def _between_corners(points: Array, fitted: Fitted) -> list[Array]:
    """The points of each curve, since SciPy finds no corners."""
    starts = sorted(int(np.linalg.norm(points - curve.c[0], axis=1).argmin()) for curve in fitted.curves)
    last = len(points) - 1
    if np.array_equal(points[0], points[last]):
        points, last = np.r_[points[:last], points], last + starts[0]
    return [points[start : end + 1] for start, end in pairwise([*starts, last])]
