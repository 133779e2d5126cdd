//! The fairest fit: within the tolerance, the fewest inflections, then the fewest curvature extrema, then near the
//! points in few control points and with a smooth curvature graph.
//!
//! Method: the outline is cut at its corners. Sparse pieces and long ones go to the [`batten`](crate::batten). For a dense
//! panel a quintic spline is grown until it meets the tolerance. On twice its knots, the weakest inflections and then the
//! weakest extrema are removed one by one, each by a quadratic program. An information criterion then picks the smallest
//! spline that keeps that pattern, and how much to smooth it. The tolerance is checked on every point. The counts are a
//! local minimum.

mod certify;
mod economise;
mod grow;
mod merit;
mod mirror;
mod outline;
mod piece;
mod polish;
mod search;
mod sharpen;
mod simplify;
pub(crate) mod spacing;
mod stretch;

pub(crate) use self::grow::Stuck;
pub(crate) use self::outline::{Marks, fit};
pub(crate) use self::search::Search;

/// The lowest degree at which the curvature graph has no kink at a knot and some freedom within a span.
pub(crate) const DEGREE: usize = 5;
