use std::fmt::Display;
use std::ops::RangeInclusive;

use fairline_spline::{Cancelled, SplineError};
use glam::DVec3;

/// Why a curve cannot be made. An `index` counts the given points from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CurveError {
    /// There are too few distinct points.
    #[error("only {found} distinct {} found, and this fit needs at least {needed}", if *.found == 1 { "point was" } else { "points were" })]
    #[non_exhaustive]
    TooFewPoints {
        /// How many there are.
        found: usize,
        /// How many it takes.
        needed: usize,
    },
    /// A coordinate is NaN, infinite, or so large that its square is.
    #[error("the point at index {index} has a coordinate that is not a finite number below 1e100")]
    #[non_exhaustive]
    NotFinite {
        /// The point.
        index: usize,
    },
    /// An option has a value that cannot be, or does not go with the others.
    #[error("{name} {problem}")]
    #[non_exhaustive]
    Option {
        /// The option's field name.
        name: &'static str,
        /// What is wrong with it, as the rest of a sentence.
        problem: String,
    },
    /// The points bend both ways, and the method makes only convex curves.
    #[error(
        "the points have an inflection near {}, and this method cannot pass through one: any convex curve misses them \
         by {least_deviation:.3e} or more; split the points there, or use another method",
        place(*.point)
    )]
    #[non_exhaustive]
    Inflection {
        /// The point nearest to the inflection.
        index: usize,
        /// Where that is.
        point: DVec3,
        /// An estimate of the least tolerance that a convex curve could meet.
        least_deviation: f64,
    },
    /// The points lie in no plane, and the method makes only planar curves.
    #[error("the point {} lies {offset:.3e} off the points' best plane, and this method makes only planar curves", place(*.point))]
    #[non_exhaustive]
    NotPlanar {
        /// The point furthest from the plane.
        index: usize,
        /// Where that is.
        point: DVec3,
        /// Its distance from the plane.
        offset: f64,
    },
    /// The points are out of order, and more than one order fits them.
    #[error(
        "the points are out of order, and near {} they branch, touch or break off, so their order cannot be told; give \
         them in order along the curve, or each branch by itself",
        place(*.point)
    )]
    #[non_exhaustive]
    Tangled {
        /// A point at the doubtful place.
        index: usize,
        /// Where that is.
        point: DVec3,
    },
    /// The points describe no curve, or the arithmetic broke down.
    #[error("no curve was found; check that the points follow one line, and are no cloud or set of several sections")]
    NoSolution,
    /// No curve of the family joins the two ends. The text gives the cause and the range that can be reached.
    #[error("the ends cannot be joined: {0}")]
    Unreachable(String),
    /// A designed curve winds some hundreds of times, or its curvature overflows.
    #[error("the curve winds too often or too tightly to be traced; make it shorter, or its radius larger")]
    Winding,
    /// The progress callback stopped the work.
    #[error("cancelled")]
    Cancelled,
}

impl CurveError {
    /// The index of the point that the error is about, if it is about one.
    pub fn index(&self) -> Option<usize> {
        match *self {
            Self::NotFinite { index }
            | Self::Inflection { index, .. }
            | Self::NotPlanar { index, .. }
            | Self::Tangled { index, .. } => Some(index),
            _ => None,
        }
    }

    pub(crate) fn option(name: &'static str, problem: impl Into<String>) -> Self {
        Self::Option { name, problem: problem.into() }
    }

    /// Passes a value within a range.
    pub(crate) fn unless_within<T: PartialOrd + Display>(
        name: &'static str,
        value: T,
        range: RangeInclusive<T>,
    ) -> Result<T, Self> {
        if range.contains(&value) {
            Ok(value)
        } else {
            Err(Self::option(name, format!("must be from {} to {}, and is {value}", range.start(), range.end())))
        }
    }

    /// Passes a finite value above zero.
    pub(crate) fn unless_positive(name: &'static str, value: f64) -> Result<f64, Self> {
        if value > 0.0 && value.is_finite() {
            Ok(value)
        } else {
            Err(Self::option(name, format!("must be a number above zero, and is {value}")))
        }
    }
}

impl From<Cancelled> for CurveError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl From<SplineError> for CurveError {
    fn from(_: SplineError) -> Self {
        Self::NoSolution
    }
}

/// A point as messages give it.
pub fn place(point: DVec3) -> String {
    format!("({:.3}, {:.3}, {:.3})", point.x, point.y, point.z)
}
