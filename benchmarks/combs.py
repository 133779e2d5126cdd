"""Draws the README's picture: each fitter's curvature comb on one scanned section."""

import argparse
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from benchmarks.curve_measures import counts, curvature, parameters
from benchmarks.fitters import FITTERS
from benchmarks.harness import ROOT
from benchmarks.sections import in_its_plane

TOLERANCE = 0.22
TEETH = 150
SHOWN = ("Fairline", "SciPy, cubic", "SciPy, quintic", "Open CASCADE")
MILLIMETRES_PER_CURVATURE = 4.5e5


def main() -> None:
    matplotlib.rcParams["font.size"] = 11
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("section", type=Path, help="rows of x y z in millimetres, across a roof")
    scan, figure = in_its_plane(parser.parse_args().section), Figure(figsize=(14, 5.2), layout="constrained")
    scan[:, 1] *= np.sign(scan[len(scan) // 2, 1])
    for axes, name in zip(figure.subplots(2, 2, sharex=True, sharey=True).flat, SHOWN, strict=True):
        curve, colour = FITTERS[name](scan, TOLERANCE).curve, "#1565c0" if name == "Fairline" else "#8a6d3b"
        at = parameters(curve, 4 * TEETH + 1)
        feet, velocity = curve(at)[:, :2], curve(at, 1)
        left = np.c_[-velocity[:, 1], velocity[:, 0]] / np.linalg.norm(velocity, axis=1, keepdims=True)
        tips = feet - MILLIMETRES_PER_CURVATURE * curvature(curve, at)[:, None] * left
        axes.add_collection(LineCollection(list(np.stack([feet, tips], axis=1)[::4]), colors=colour, linewidths=0.4))
        axes.plot(*tips.T, color=colour, linewidth=1.6)
        axes.plot(*feet.T, color="#1d2733", linewidth=1.6)
        extrema, inflections = counts(curve)
        title = f"{name}: extrema {extrema}, inflections {inflections}, control points {len(curve.c)}"
        axes.set_title(title, color=colour, fontweight="bold")
        axes.set(aspect="equal", ylim=(-130, 330))
        axes.axis("off")
    figure.savefig(ROOT / "docs/pictures/combs.png", dpi=110)


if __name__ == "__main__":
    main()
