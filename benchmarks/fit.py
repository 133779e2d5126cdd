"""The fairest fit beside SciPy and Open CASCADE, on drawn and real sections, few points and whole outlines."""

import argparse
from pathlib import Path

import numpy as np

from benchmarks import fit_few, fit_outlines, fit_panels

# No constant of the fit is tuned on this seed. Tune on others.
SEED = 2718


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="real files; docs/benchmarks.md lists them")
    parser.add_argument("--seed", type=int, default=SEED, help="draws other shapes and other noise")
    arguments = parser.parse_args()
    panels, few, outlines = np.random.default_rng(arguments.seed).spawn(3)
    fit_panels.print_drawn(panels)
    fit_panels.print_real(arguments.folder)
    fit_few.print_table(few)
    fit_outlines.print_table(outlines, arguments.folder)


if __name__ == "__main__":
    main()
