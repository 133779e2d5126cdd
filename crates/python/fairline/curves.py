"""Fitting, fairing, extending and designing curves."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fairline import _core
from fairline.document import Approximation, Array, Document
from fairline.given import Points, Shapes, curve_of, section_of
from fairline.shapes import Curve
from fairline.units import common_units, in_units


@dataclass(frozen=True)
class EndCondition:
    """What one end of a fit must meet. In the xy plane, a positive curvature turns left."""

    position: ArrayLike | None = None
    tangent: ArrayLike | None = None
    curvature: float | None = None


@dataclass(frozen=True, eq=False)
class Curves(Approximation):
    """Curves, with their largest distance from what they stand for."""

    curves: list[Curve]

    def to_document(self) -> Document:
        return Document(curves=self.curves)


@dataclass(frozen=True, eq=False)
class Fit(Curves):
    """The curves of one section, which are several if it has corners.

    `outliers` are the indices of the points that were dropped. Each step of `trade_off` is a tolerance, with the
    extrema and the inflections that can be had from there up. Each of `flaws` is a kind and a point at which the curves
    are unfit to hand over, however near the points they are.
    """

    rms_deviation: float
    noise: float
    outliers: NDArray[np.int64]
    trade_off: list[tuple[float, int, int]]
    points: Array = field(repr=False)
    flaws: list[tuple[str, tuple[float, float, float]]] = field(default_factory=list)

    def _drawing(self) -> dict[str, Any]:
        controls = sum(len(curve.points) for curve in self.curves)
        caption = f"{controls} control points; deviation {self.max_deviation:.3g}"
        return {"against": np.delete(self.points, self.outliers, 0), "tolerance": self.tolerance, "caption": caption}


def fit(
    points: Points,
    tol: float | None = None,
    *,
    method: str = "fairest",
    segments: int | None = None,
    degree: int | None = None,
    stage: str | None = None,
    pin_ends: bool = False,
    closed: bool = False,
    outliers: float = 0.0,
    smoothing: float | None = None,
    free_gamma: bool = False,
    mirror: str | None = None,
    corners: str | Sequence[int] = "auto",
    through: Sequence[int] = (),
    start: EndCondition | None = None,
    end: EndCondition | None = None,
    trade_off: bool = False,
) -> Fit:
    """Fits curves to the points of one section, in 2D or 3D, or to those of a file.

    `tol` bounds the distance of every point but the `outliers`, a share that may be dropped; by default it is chosen
    from the noise. `method` is fairest, quadratic, uniform, cubic or log-aesthetic. `mirror` is a plane such as "y=0".
    `corners` is "auto", "none" or the indices of points, and `through` the indices of the points to hit exactly.
    The other options are those of the command.

    >>> fairline.fit([[0, 0], [1, 1], [2, 2], [3, 3]], tol=0.01).curves
    [<Curve '' of degree 1, 2 control points>]
    """
    options = {**locals(), "start": start or EndCondition(), "end": end or EndCondition()}
    given = section_of(points)
    return in_units(Fit(**_core.fit(given.vertices, options), points=given.vertices), given.units)


def one(made: tuple[Curve, float, float]) -> Curves:
    return Curves(*made[1:], [made[0]])


def fair(curve: Shapes, tol: float, *, energy: str = "log-curvature", hold: str = "g0") -> Curves:
    """Smooths the curvature graph within `tol`. `energy` may be "clothoid", and the ends `hold` g0, g1 or g2."""
    given = curve_of(curve)
    return in_units(one(_core.fair(given, tol, energy, hold)), given.units)


def extend(curve: Shapes, *, start: float = 0.0, end: float = 0.0) -> Curve:
    """Adds arc length before the start and after the end, with G2, carrying the trend of the curvature on."""
    given = curve_of(curve)
    longer: Curve = _core.extend(given, start, end)
    return in_units(longer, given.units)


def designed(family: str, tol: float | None, **parameters: object) -> Curves:
    return one(_core.design(json.dumps({"family": family, **parameters}, default=lambda own: own.tolist()), tol))


def design_aesthetic(
    alpha: float,
    lambda_: float,
    radius: float,
    length: float,
    *,
    gamma: float = 0.0,
    through_inflection: bool = False,
    torsion: dict[str, float] | None = None,
    tol: float | None = None,
) -> Curves:
    """A log-aesthetic curve from the origin along +x: log(ρ ds/dρ) = γ log² ρ + α log ρ − log Λ.

    `torsion` makes a curve in space. It has the keys "alpha", "lambda" and "radius" for the radius of torsion.

    >>> clothoid = fairline.design_aesthetic(alpha=-1, lambda_=0.4, radius=100, length=200).curves[0]
    >>> round(float(clothoid.curvature(0)[1]), 6)
    0.01
    """
    law = {"alpha": alpha, "gamma": gamma, "lambda": lambda_, "radius": radius, "length": length}
    return designed("log-aesthetic", tol, through_inflection=through_inflection, torsion=torsion, **law)


def design_curvature_bezier(
    curvatures: ArrayLike, length: float, *, weights: ArrayLike | None = None, tol: float | None = None
) -> Curves:
    """A curve from the origin along +x whose curvature is a Bézier function of its arc length."""
    return designed("curvature-bezier", tol, curvatures=curvatures, weights=weights, length=length)


def design_sectrix(
    ratio: float, distance: float, angles: tuple[float, float], *, phase: float = 0.0, tol: float | None = None
) -> Curves:
    """The sectrix of Maclaurin, r = a sin(qθ + θ₀) / sin((q − 1)θ + θ₀), between two `angles` θ in degrees."""
    return designed("sectrix", tol, ratio=ratio, distance=distance, phase=phase, to=angles[1], **{"from": angles[0]})


def design_hermite(
    start: Sequence[float],
    end: Sequence[float],
    *,
    family: str = "curvature-bezier",
    alpha: float = -1.0,
    weights: Sequence[float] | None = None,
    tol: float | None = None,
) -> Curves:
    """The curve between two ends, each x, y, a heading in degrees and perhaps a curvature.

    `family` may be "log-aesthetic", of slope `alpha`, which meets no curvature. Four `weights` make the Bézier a cubic.
    """
    return one(_core.hermite([list(start), list(end)], (family, alpha, weights), tol))


def blend(
    first: Shapes, second: Shapes, *, family: str = "curvature-bezier", alpha: float = -1.0, tol: float | None = None
) -> Curves:
    """The curve from the end of one curve to the start of another. The families are those of `design_hermite`."""
    given = [curve_of(first), curve_of(second)]
    return in_units(one(_core.blend(given, (family, alpha, None), tol)), common_units(*given))
