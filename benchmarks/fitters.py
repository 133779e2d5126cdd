"""Fairline's fit and its peers', behind one signature."""

import json
import statistics
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from OCP.collections import Array1_gp_Pnt
from OCP.GeomAbs import GeomAbs_C2
from OCP.GeomAPI import GeomAPI_PointsToBSpline
from OCP.gp import gp_Pnt
from scipy.interpolate import BSpline, splprep

from benchmarks.curve_measures import nearest
from benchmarks.harness import MIN_RUNS, Array, fairline, median_seconds

BISECTIONS = 14
TIMED_POINTS = 10_000
MAX_TIMED_RUNS = 15
# Of length, curvature and torsion. docs/benchmarks.md says how they were chosen.
VARIATION_WEIGHTS = (1.0, 1.0, 1.0)


class Fitted(NamedTuple):
    curves: list[BSpline]
    seconds: float

    @property
    def curve(self) -> BSpline:
        """Of a section without corners."""
        (only,) = self.curves
        return only

    @property
    def controls(self) -> int:
        return sum(len(curve.c) for curve in self.curves)

    def deviation(self, points: Array) -> float:
        return float(np.min([nearest(curve, points)[1] for curve in self.curves], axis=0).max())


def by_fairline(points: Array, tolerance: float, *options: object) -> Fitted:
    """The time is the median that the command reports for the same input given several times."""
    runs = min(MIN_RUNS + TIMED_POINTS // len(points), MAX_TIMED_RUNS)
    with tempfile.TemporaryDirectory() as folder:
        scan, output = Path(folder, "scan.txt"), Path(folder, "fit.json")
        np.savetxt(scan, points)
        report = fairline("fit", *[scan] * runs, "--tol", tolerance, *options, "--time", "-o", output)
        entries = json.loads(output.read_text())["curves"]
    curves = [BSpline(entry["knots"], entry["points"], entry["degree"]) for entry in entries[: len(entries) // runs]]
    return Fitted(curves, statistics.median(each["seconds"] for each in report["inputs"]))


def by_scipy(points: Array, tolerance: float, degree: int) -> Fitted:
    """With the most smoothing that meets the tolerance. The time is of the calls to `splprep` alone."""
    degree, is_closed = min(degree, len(points) - 1), np.array_equal(points[0], points[-1])
    times = []

    def smoothed(amount: float) -> BSpline:
        with warnings.catch_warnings(action="ignore"):
            start = time.perf_counter()
            knots, rows, _ = splprep(points.T, s=amount, k=degree, per=is_closed, quiet=1)[0]
            times.append(time.perf_counter() - start)
        return BSpline(knots, np.transpose(rows), degree)

    enough, too_much, best = 0.0, 2 * len(points) * tolerance**2, None
    for _ in range(BISECTIONS):
        amount = (enough + too_much) / 2
        curve = smoothed(amount)
        if nearest(curve, points)[1].max() <= tolerance:
            enough, best = amount, curve
        else:
            too_much = amount
    return Fitted([best or smoothed(0)], sum(times))


def by_open_cascade(points: Array, tolerance: float) -> Fitted:
    """`GeomAPI_PointsToBSpline` at degrees 3 to 8, C2."""
    return _points_to_bspline(points, 3, 8, GeomAbs_C2, tolerance)


def by_variation(points: Array, tolerance: float) -> Fitted:
    """The smoothing constructor of `GeomAPI_PointsToBSpline`, up to degree 8, C2."""
    return _points_to_bspline(points, *VARIATION_WEIGHTS, 8, GeomAbs_C2, tolerance)


def _points_to_bspline(points: Array, *arguments: object) -> Fitted:
    """The time leaves out handing over the points."""
    given = Array1_gp_Pnt(1, len(points))
    for number, (x, y, z) in enumerate(points, start=1):
        given.SetValue(number, gp_Pnt(x, y, z))
    made = []
    seconds = median_seconds(lambda: made.append(GeomAPI_PointsToBSpline(given, *arguments)))
    result = made[0].Curve()
    sequence = result.KnotSequence()
    knots = [sequence.Value(number) for number in range(sequence.Lower(), sequence.Upper() + 1)]
    poles = [result.Pole(number + 1).Coord() for number in range(result.NbPoles())]
    return Fitted([BSpline(knots, poles, result.Degree())], seconds)


FITTERS: dict[str, Callable[[Array, float], Fitted]] = {
    "Fairline": by_fairline,
    "SciPy, cubic": lambda points, tolerance: by_scipy(points, tolerance, 3),
    "SciPy, quintic": lambda points, tolerance: by_scipy(points, tolerance, 5),
    "Open CASCADE": by_open_cascade,
    "Open CASCADE, smoothing": by_variation,
}
