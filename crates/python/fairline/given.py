"""What an operation needs, from what a user has: a shape, an earlier result, a file or an array."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from typing import Protocol, TypeVar, Union

import numpy as np
from numpy.typing import ArrayLike

from fairline.document import Array, Document, FilePath, Result, open
from fairline.errors import OptionError
from fairline.shapes import Curve, Mesh, Surface

# A curve stands for this many points, and more for each control point.
CURVE_POINTS = 200
POINTS_PER_CONTROL = 4

T = TypeVar("T")


class HasTriangles(Protocol):
    """A mesh of another library, such as trimesh."""

    @property
    def vertices(self) -> ArrayLike: ...

    @property
    def faces(self) -> ArrayLike: ...


Shapes = Union[Result, HasTriangles, FilePath]
Points = Union[ArrayLike, Shapes]
Direction = Union[ArrayLike, str]


def document_of(given: Points) -> Document:
    if isinstance(given, Result):
        return given.to_document()
    if isinstance(given, (str, PathLike)):
        return open(given)
    if np.ma.is_masked(given):
        raise OptionError("an array has masked values; leave those rows out")
    vertices = np.asarray(getattr(given, "vertices", given), float)
    return Document(meshes=[Mesh(vertices, np.asarray(getattr(given, "faces", np.zeros((0, 3), np.int64))))])


def only(found: Sequence[T], kind: str, attribute: str) -> T:
    if len(found) != 1:
        remedy = f"; pick one from its `{attribute}`" if found else ""
        raise OptionError(f"one {kind} is needed, and what was given holds {len(found)}{remedy}")
    return found[0]


def curve_of(given: Shapes) -> Curve:
    return only(document_of(given).curves, "curve", "curves")


def curves_of(given: Shapes | Sequence[Shapes]) -> list[Curve]:
    each = given if isinstance(given, Sequence) and not isinstance(given, str) else [given]
    return [curve for own in each for curve in document_of(own).curves]


def surface_of(given: Shapes) -> Surface:
    return only(document_of(given).surfaces, "surface", "surfaces")


def mesh_of(given: Points) -> Mesh:
    """Its one mesh, or its clouds as one, or else the triangles of its surfaces."""
    document = document_of(given)
    if len(document.meshes) > 1 and not any(len(mesh.faces) for mesh in document.meshes):
        return cloud_of(document)
    return only(document.meshes, "mesh", "meshes") if document.meshes or not document.surfaces else document.to_mesh()


def points_along(curve: Curve) -> Array:
    count = CURVE_POINTS + POINTS_PER_CONTROL * len(curve.points)
    return curve.points if curve.degree == 1 else curve(np.linspace(*curve.domain, count))


def cloud_of(given: Points) -> Mesh:
    """All its points: the vertices of meshes, or else points on surfaces, or else along curves."""
    document = document_of(given)
    meshes = document.meshes or ([document.to_mesh()] if document.surfaces else [])
    parts = [mesh.vertices for mesh in meshes] or [points_along(curve) for curve in document.curves]
    if len(parts) != 1:
        parts = [np.concatenate([np.zeros((0, 3)), *parts])]
    return Mesh(parts[0], units=document.units)


def section_of(given: Points) -> Mesh:
    """The points of one section."""
    document = document_of(given)
    if document.surfaces or any(len(mesh.faces) for mesh in document.meshes):
        raise OptionError("a curve is fitted to a section, and this is a mesh or a surface; cut it with `section`")
    only(document.meshes or document.curves, "section", "meshes" if document.meshes else "curves")
    return cloud_of(document)
