//! Moves a spline's control points across the curve, under bounds on its distance and on the run of its curvature.
//!
//! The fairest fit and fairing are searches over this one solver. Everything is in local coordinates.

mod bends;
mod binning;
mod ends;
mod limits;
mod model;
mod pattern;
mod probes;
mod roughness;
mod solve;
mod window;

use glam::DVec3;

pub(crate) use self::bends::Bends;
pub(crate) use self::ends::{End, controls_from};
pub(crate) use self::model::Model;
pub(crate) use self::pattern::{Count, Pattern, Run, Trait};
pub(crate) use self::probes::Probe;
pub(crate) use self::roughness::{Roughness, Steps};
pub(crate) use self::solve::Aim;
pub(crate) use self::window::Window;
use crate::draft::Draft;
use crate::scan::Section;

/// A stretch of points that one smooth curve shall follow.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub section: Section,
    /// `None` for a closed loop, whose section ends on its first point.
    pub ends: Option<[End; 2]>,
    /// Whether the curve stays in the plane z = 0.
    pub planar: bool,
    pub tolerance: f64,
}

impl Piece {
    pub fn is_closed(&self) -> bool {
        self.ends.is_none()
    }

    /// In how many directions a control point can move across the curve.
    pub fn freedoms(&self) -> usize {
        if self.planar { 1 } else { 2 }
    }

    /// Unit vectors square to a tangent and to each other. A planar piece uses only the first.
    pub fn across(&self, tangent: DVec3) -> [DVec3; 2] {
        if self.planar {
            [DVec3::new(-tangent.y, tangent.x, 0.0), DVec3::Z]
        } else {
            tangent.try_normalize().unwrap_or(DVec3::X).any_orthonormal_pair().into()
        }
    }

    /// The directions in which a control point moves, square to the control polygon. Zero for one that is pinned.
    pub fn directions(&self, draft: &Draft, control: usize) -> [DVec3; 2] {
        let last = draft.points.len() - 1;
        let (before, after) = match self.ends {
            None => (draft.control(control + last), draft.control(control + 1)),
            Some(_) => (control.saturating_sub(1), last.min(control + 1)),
        };
        let end = self.ends.and_then(|ends| [0, last].iter().position(|&tip| tip == control).map(|side| ends[side]));
        let along = end.and_then(|end| end.tangent).unwrap_or(draft.points[after] - draft.points[before]);
        if end.is_some_and(|end| end.pinned) { [DVec3::ZERO; 2] } else { self.across(along.normalize_or_zero()) }
    }

    /// The fewest control points with which the two ends do not compete for any.
    pub fn least_controls(&self) -> usize {
        self.ends.iter().flatten().map(End::controls).sum()
    }
}

/// A draft with what was last measured on it.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub draft: Draft,
    pub probes: Vec<Probe>,
    pub bends: Bends,
}

impl Shape {
    /// Nothing is measured until the first solve.
    pub fn new(draft: Draft, probes: Vec<Probe>) -> Self {
        Self { draft, probes, bends: Bends::default() }
    }

    /// The weight of the probes within a window.
    pub fn weight(&self, window: Window) -> f64 {
        self.probes.iter().filter(|probe| window.reaches(probe.u)).map(|probe| probe.weight).sum()
    }

    /// Their mean squared distance.
    pub fn mean_square(&self, window: Window) -> f64 {
        let within = self.probes.iter().filter(|probe| window.reaches(probe.u));
        within.map(|probe| probe.weight * probe.distance.powi(2)).sum::<f64>()
            / self.weight(window).max(f64::MIN_POSITIVE)
    }

    /// The largest distance of a guarding probe, as a share of its limit.
    pub fn strain(&self) -> f64 {
        self.probes.iter().map(Probe::strain).fold(0.0, f64::max)
    }

    pub fn pattern(&self) -> Pattern {
        Pattern::of(&self.bends)
    }

    pub fn count(&self) -> Count {
        self.pattern().count()
    }
}
