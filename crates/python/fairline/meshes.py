"""Sections of meshes, and cutting, pasting and deforming their features."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fairline import _core
from fairline.document import Array, Document, FilePath, Result, vector_of
from fairline.errors import OptionError
from fairline.given import Direction, Points, Shapes, mesh_of, section_of
from fairline.shapes import Curve, Mesh
from fairline.units import factor, in_units

Indices = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Sections(Result):
    """The pieces that planes cut, the longest of each plane first.

    Each has the index of its plane, a polyline, and for `fit` a cloud of `points` that also lie along its long steps.
    """

    planes: list[int]
    curves: list[Curve]
    points: list[Mesh] = field(repr=False)

    def to_document(self) -> Document:
        return Document(curves=self.curves)


@dataclass(frozen=True, eq=False)
class Selection:
    """A feature's `region` of a mesh, the `loops` of its boundary, and the cost of that cut."""

    region: Indices
    loops: list[Array] = field(repr=False)
    cost: float
    mesh: Mesh

    def save(self, path: FilePath) -> None:
        """Writes the region as .json."""
        _core.save_region(self.region, len(self.mesh.faces), path)

    def plot(self, path: FilePath | None = None, *, camera: Direction | None = None) -> bytes:
        """Draws the region on its mesh, as `Result.plot` does."""
        return Pasted(self.mesh, self.region, 1.0).plot(path, camera=camera)

    def _repr_png_(self) -> bytes:
        return self.plot()


@dataclass(frozen=True, eq=False)
class Feature:
    """A feature apart from any mesh: its `shape` as it would stand on the plane z = 0."""

    shape: Mesh
    units: str | None = None

    def save(self, path: FilePath, *, units: str | None = None) -> None:
        """Writes it as .json. `units` says what unit it is in."""
        _core.save_feature(self.shape, units or self.units, path)

    @staticmethod
    def open(path: FilePath) -> Feature:
        """Reads a feature file. `paste` scales it to the unit of a mesh that has one."""
        return Feature(*_core.open_feature(path))

    def _repr_png_(self) -> bytes:
        return self.shape.plot()


@dataclass(frozen=True, eq=False)
class Edited(Result):
    mesh: Mesh

    def to_document(self) -> Document:
        return self.mesh.to_document()


@dataclass(frozen=True, eq=False)
class Cut(Edited):
    """The `mesh` without the `feature` and its `foot`. Pasting that `at` a point in a `direction` puts it back."""

    feature: Feature | None
    foot: float
    at: Array
    direction: Array


@dataclass(frozen=True, eq=False)
class Pasted(Edited):
    """The `mesh` with the feature, which is its `region`. No part of that has shrunk below `least_jacobian`."""

    region: Indices
    least_jacobian: float

    def _drawing(self) -> dict[str, Any]:
        return {"marked": self.region}


@dataclass(frozen=True, eq=False)
class Deformed(Edited):
    """The `mesh` after a deformation, and the `lattice` of 5 by 5 by 5 points."""

    lattice: Array = field(repr=False)
    max_move: float


Region = Union[Selection, Pasted, FilePath, ArrayLike]


def indices_of(region: Region, mesh: Mesh) -> ArrayLike:
    indices: ArrayLike
    if isinstance(region, (Selection, Pasted)):
        indices, total = region.region, len(region.mesh.faces)
    elif isinstance(region, (str, PathLike)):
        indices, total = _core.open_region(region)
    elif (given := np.asarray(region)).dtype == bool:
        indices, total = np.flatnonzero(given), len(given)
    else:
        return given
    if total not in (None, len(mesh.faces)):
        raise OptionError(f"the region belongs to a mesh of {total} triangles, and this one has {len(mesh.faces)}")
    return indices


def section(
    mesh: Shapes,
    planes: str | Sequence[str],
    *,
    box: tuple[Sequence[float | None], Sequence[float | None]] | None = None,
    gap: float | None = None,
    slab: float | None = None,
) -> Sections:
    """Cuts a mesh, a cloud or surfaces with planes such as "y=120", or "a,b,c=d" for ax + by + cz = d.

    `box` is the least and the greatest corner to clip to, with None for no limit. `gap` is the widest gap to bridge.
    `slab` is the thickness from which the points of a cloud are taken; by default it follows their spacing.

    >>> cuts = fairline.section(fairline.example_panel(), [f"y={y}" for y in range(-400, 401, 100)])
    >>> len(fairline.loft([fairline.fit(points, tol=0.3) for points in cuts.points], tol=0.2).surfaces)
    1
    """
    given, named = mesh_of(mesh), [planes] if isinstance(planes, str) else list(planes)
    limits = None if box is None else np.array(box, float)
    clip = None if limits is None else np.where(np.isnan(limits), [[-np.inf], [np.inf]], limits).tolist()
    numbers, corners, points = zip(*_core.section(given, named, clip, gap, slab))
    if missed := [plane for index, plane in enumerate(named) if index not in numbers]:
        warnings.warn(f"nothing is cut by {'; '.join(missed)}", stacklevel=2)
    curves = [Curve(1, np.clip(np.arange(-1.0, len(own) + 1), 0, len(own) - 1), own) for own in corners]
    return in_units(Sections(list(numbers), curves, [Mesh(own, units=given.units) for own in points]), given.units)


def select(mesh: Shapes, *strokes: Points, width: float, inside: ArrayLike) -> Selection:
    """Finds a feature within the band of rough `strokes`, one round each place where it joins the body.

    Each stroke is an argument of its own: `select(body, left, right, width=20, inside=top)`.
    """
    given, loops = mesh_of(mesh), [section_of(stroke).vertices for stroke in strokes]
    if any(loop.ndim != 2 for loop in loops):
        raise OptionError("a stroke is rows of points; give several strokes as separate arguments")
    region, boundary, cost = _core.select(given, loops, width, inside)
    return Selection(region, boundary, cost, given)


def cut(mesh: Shapes, region: Region, *, foot: float | None = None, keep_feature: bool = True) -> Cut:
    """Removes a region with a `foot` of some width, and meshes the hole on a smooth base.

    The region is a selection, a pasted feature, a region file, a mask over the triangles or their indices.
    """
    given = mesh_of(mesh)
    found = _core.cut(given, indices_of(region, given), foot, keep_feature)
    return in_units(Cut(**{**found, "feature": found["feature"] and Feature(found["feature"])}), given.units)


def paste(
    mesh: Shapes,
    feature: Feature,
    at: ArrayLike,
    direction: Direction = "x",
    *,
    scale: float = 1.0,
    height: float = 1.0,
    mirror: bool = False,
) -> Pasted:
    """Bends a feature to a mesh and stitches it in, with its own x in `direction`."""
    given = mesh_of(mesh)
    sizes = (scale * factor(feature.units, given.units), height, mirror)
    return in_units(Pasted(*_core.paste(given, feature.shape, [at, vector_of(direction)], sizes)), given.units)


def deform(
    mesh: Shapes,
    region: Region,
    *,
    move: Sequence[tuple[ArrayLike, ArrayLike]] = (),
    lattice: Mapping[tuple[int, int, int], ArrayLike] | None = None,
) -> Deformed:
    """Deforms a region. `move` pairs points with their goals, and `lattice` gives indices from 0 to 4 a vector each."""
    given = mesh_of(mesh)
    after, points, longest = _core.deform(given, indices_of(region, given), list(move), list((lattice or {}).items()))
    return in_units(Deformed(after, points.reshape(5, 5, 5, 3), longest), given.units)
