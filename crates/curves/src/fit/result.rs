use fairline_spline::Curve;

use crate::{Deviation, Flaw, Offset, Stage};

/// A deviation this share over the tolerance is rounding.
const ROUNDING: f64 = 1e-9;

/// The curves that fit one list of points, and how well they do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The curves, in the points' own frame. Each starts where the one before ends, at a corner.
    pub curves: Vec<FittedCurve>,
    /// The tolerance that was asked for or chosen, or `None` if only a number of segments was given.
    pub tolerance: Option<f64>,
    /// Whether the tolerance was chosen from the noise.
    pub tolerance_was_chosen: bool,
    /// The estimated standard deviation of the points about their true shape.
    pub noise: f64,
    /// The deviation of all points but the outliers.
    pub deviation: Deviation,
    /// Where each given point lies from the curves.
    pub offsets: Vec<Offset>,
    /// The indices of the points that were left out and lie beyond the tolerance, in order.
    pub outliers: Vec<usize>,
    /// Whether the points were shuffled, or came in pieces, and had to be put in order.
    pub reordered: bool,
    /// Where the curves are unfit to hand over, whatever their distance from the points. Mostly empty.
    pub flaws: Vec<Flaw>,
}

impl Fit {
    /// Whether no point is further away than the tolerance. If one is, the curves are the best that were found.
    pub fn within_tolerance(&self) -> bool {
        self.tolerance.is_none_or(|tolerance| self.deviation.max <= tolerance * (1.0 + ROUNDING))
    }
}

/// One curve of a [`Fit`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FittedCurve {
    /// A polynomial B-spline.
    pub curve: Curve,
    /// The deviation of the points that are nearest to this curve.
    pub deviation: Deviation,
    /// What each stage of a quadratic fit reached; empty for other methods.
    pub stages: Vec<StageReport>,
    /// The parameters of a log-aesthetic fit.
    pub design: Option<crate::Design>,
}

/// The state of a quadratic fit after one stage.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StageReport {
    /// The stage.
    pub stage: Stage,
    /// The largest distance from a point to the curve.
    pub max_deviation: f64,
    /// The largest jump of curvature at a joint, as a share of the mean magnitude.
    pub curvature_gap: f64,
}
