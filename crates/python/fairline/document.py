"""Files and pictures, which every shape and result can go to."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fairline import _core
from fairline.errors import OptionError, warn_if_missed
from fairline.units import common_units, in_units

if TYPE_CHECKING:
    from fairline.shapes import Curve, Mesh, Surface

Array = NDArray[np.float64]
FilePath = Union[str, PathLike[str]]


class Result:
    """What can be saved and drawn."""

    def to_document(self) -> Document:
        """Its shapes as a document."""
        raise NotImplementedError

    def _drawing(self) -> dict[str, Any]:
        """What its picture shows besides, or in place of, its own shapes."""
        return {}

    def save(
        self, path: FilePath, *, units: str | None = None, samples: int = 201, mesh_tol: float | None = None
    ) -> None:
        """Writes a file atomically, in the format that the extension names.

        `units` says what unit the coordinates are in, and scales nothing: um, mm, cm, m, in or ft. The default is the
        shapes' own, else mm. `samples` is the rows for each curve in .csv, and `mesh_tol` how near triangles keep
        to surfaces.
        """
        document = self.to_document()
        if left_out := _core.save(replace(document, units=units or document.units), path, samples, mesh_tol):
            warnings.warn(f"{path}: {left_out}", stacklevel=2)

    def plot(
        self, path: FilePath | None = None, *, view: str | Sequence[str] = (), camera: ArrayLike | str | None = None
    ) -> bytes:
        """Draws it as .png, .svg or .html, and returns the file's content. With no path, that is PNG.

        Curves get their combs and graphs. For surfaces and meshes, `view` names any of zebra, silhouette, isophote,
        gaussian, mean, max, min, deviation and clay, and `camera` is the direction from the part to the eye.
        """
        drawing: dict[str, Any] = {"against": [], "tolerance": None, "marked": [], "caption": "", **self._drawing()}
        document = drawing.pop("document", None) or self.to_document()
        usual = ["clay"] if document.curves or not document.surfaces else ["zebra", "gaussian"]
        usual += ["silhouette", "deviation"] if len(drawing["against"]) and len(usual) > 1 else []
        views = [view] if isinstance(view, str) else list(view) or usual
        if "deviation" in views and not len(drawing["against"]):
            raise OptionError("the deviation view needs a scan; draw `inspect(result, against=scan)`")
        names = [curve.name for curve in document.curves]
        drawing["caption"] = drawing["caption"] or (
            names[0] or "1 curve" if len(names) == 1 else f"{len(names)} curves"
        )
        camera = None if camera is None else vector_of(camera)
        title = Path(path).stem if path else type(self).__name__
        return bytes(_core.draw(document, {**drawing, "path": path, "title": title, "views": views, "camera": camera}))

    def _repr_png_(self) -> bytes:
        return self.plot()


@dataclass(frozen=True, eq=False)
class Approximation(Result):
    """A result that stands for other geometry, to within `max_deviation`."""

    max_deviation: float
    tolerance: float | None

    def __post_init__(self) -> None:
        warn_if_missed(self.max_deviation, self.tolerance)

    @property
    def within_tolerance(self) -> bool:
        """If not, it is the best that was found, and a `ToleranceWarning` has said so."""
        return self.tolerance is None or self.max_deviation <= self.tolerance


@dataclass(frozen=True, eq=False)
class Document(Result):
    """What a file holds. `units` is None if the file states none, and `notes` says what was skipped or judged."""

    curves: Sequence[Curve] = ()
    surfaces: Sequence[Surface] = ()
    meshes: Sequence[Mesh] = ()
    units: str | None = None
    notes: Sequence[str] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "units", self.units or common_units(*self.curves, *self.surfaces, *self.meshes))

    def to_document(self) -> Document:
        return self

    def to_mesh(self, tol: float | None = None) -> Mesh:
        """Its meshes and surfaces as one mesh, within `tol` of the surfaces and joined where they meet."""
        found: tuple[Mesh, float] = _core.tessellate(self, tol)
        warn_if_missed(found[1], tol)
        return in_units(found[0], self.units)


def open(
    path: FilePath,
    *,
    units: str | None = None,
    to_units: str | None = None,
    columns: str | None = None,
    decimal: str | None = None,
) -> Document:
    """Reads a file of any format. A point list becomes a mesh with no faces, or one for each of its sections.

    `units` is the unit of a file that states none, and `to_units` one to scale it to. `columns`, such as "2,3", and
    `decimal`, "point" or "comma", settle what a point list leaves open.
    """
    document = Document(**_core.open(path, [units, to_units, columns, decimal]))
    return in_units(document, document.units)


def convert(source: FilePath, target: FilePath, *, tol: float | None = None) -> Document:
    """Writes a file in another format, with triangles within `tol` of any surfaces, and returns its content."""
    document = open(source)
    document.save(target, mesh_tol=tol)
    return document


def vector_of(direction: ArrayLike | str) -> ArrayLike:
    """A vector as it is, or an axis such as "z" or "-y"."""
    if not isinstance(direction, str):
        return direction
    if direction.lstrip("+-") not in ("x", "y", "z"):
        raise OptionError(f"{direction!r} is no direction; give a vector, or an axis such as 'z' or '-y'")
    return [(axis == direction[-1]) * (-1 if direction[0] == "-" else 1) for axis in "xyz"]
