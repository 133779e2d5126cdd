//! The last look at a fitted curve, between and beyond the points.

use std::f64::consts::FRAC_PI_2;

use fairline_spline::{Curve, even_steps, nearest_on_segment};
use glam::DVec3;

use crate::CurvatureProfile;
use crate::measure::runs::crossings;
use crate::scan::Section;

const SAMPLES_PER_SPAN: usize = 6;
const MIN_SAMPLES: usize = 36;
/// An arc that leaves a chord at an angle bulges by a quarter of their product. A curve may by this share.
const BULGE_SHARE: f64 = 0.4;
/// It may lie this many tolerances further from the guide, which is itself up to two from the points.
const TOLERANCES: f64 = 5.0;
/// Three points that turn by less than this many radians are in line but for rounding.
const IN_LINE: f64 = 1e-12;

/// A place at which a curve is not fit to hand over, though it may be near every point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flaw {
    /// What is wrong.
    pub kind: FlawKind,
    /// Where on the curve.
    pub point: DVec3,
}

/// What is wrong at a [`Flaw`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FlawKind {
    /// The curve strays further from the polygon of the points than its turns explain.
    Excursion,
    /// The curve has more inflections than the polygon of the points.
    Inflection,
    /// No fair curve was found, so the curve is the polygon of the points with its vertices rounded.
    Faceted,
}

impl FlawKind {
    /// One word, as reports give it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Excursion => "excursion",
            Self::Inflection => "inflection",
            Self::Faceted => "faceted",
        }
    }
}

impl std::fmt::Display for FlawKind {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(match self {
            Self::Excursion => "the curve strays from the points",
            Self::Inflection => "the curve has an inflection that the points do not call for",
            Self::Faceted => "no fair curve was found, so the curve follows the polygon of the points",
        })
    }
}

/// The place at which a curve strays furthest past what a section's guide explains, if it does.
///
/// With `free_turns`, the curve may leave the first and last side at any angle, as it does at a seam or a held end.
pub(crate) fn excursion(section: &Section, curve: &Curve, tolerance: f64, free_turns: bool) -> Option<Flaw> {
    let corners: Vec<DVec3> = section.guide.iter().map(|corner| corner.1).collect();
    let last = corners.len() - 1;
    let turn = |corner: usize| match corner {
        _ if (1..last).contains(&corner) => section.turn(corner).min(FRAC_PI_2),
        _ => f64::from(free_turns) * FRAC_PI_2,
    };
    let room = |side: usize| BULGE_SHARE * corners[side].distance(corners[side + 1]) * turn(side).max(turn(side + 1));
    let distance = |side: usize, point: DVec3| nearest_on_segment(corners[side], corners[side + 1], point).1;
    let mut side = 0;
    let strain = |point: DVec3| {
        let share = |side: usize| distance(side, point) / (room(side) + TOLERANCES * tolerance);
        // Mostly the side of the sample before serves, or the next.
        let order = (side..last).chain(0..side).map(|other| (share(other), other));
        let found = order.clone().find(|entry| entry.0 <= 1.0).or_else(|| order.min_by(|a, b| a.0.total_cmp(&b.0)));
        side = found.map_or(side, |entry| entry.1);
        (found.map_or(0.0, |entry| entry.0), point)
    };
    let breaks = curve.breaks();
    let places = even_steps(&breaks, SAMPLES_PER_SPAN.max(MIN_SAMPLES / (breaks.len() - 1)));
    let (worst, point) = places.into_iter().map(|u| curve.point(u)).map(strain).max_by(|a, b| a.0.total_cmp(&b.0))?;
    (worst > 1.0).then_some(Flaw { kind: FlawKind::Excursion, point })
}

/// An inflection of a curve in the plane z = 0, if it has more than the polygon of a section's points.
pub(crate) fn uncalled_inflection(section: &Section, curve: &Curve, closed: bool) -> Option<Flaw> {
    let mut steps: Vec<DVec3> =
        section.points.windows(2).map(|pair| (pair[1].place - pair[0].place).normalize_or_zero()).collect();
    steps.extend(steps.first().copied().filter(|_| closed));
    let turns: Vec<f64> = steps.windows(2).map(|pair| pair[0].cross(pair[1]).z).collect();
    let called = crossings(&turns, IN_LINE, closed).len();
    // A spline has no more inflections than its control polygon, which on noisy points settles it at once.
    if called + 3 >= curve.points().len() + usize::from(closed) {
        return None;
    }
    let found = CurvatureProfile::of(curve).local_inflections();
    let distance_to_call = |point: DVec3| {
        let each = crossings(&turns, IN_LINE, closed).into_iter();
        each.map(|(index, _)| section.points[index + 1].place.distance(point)).fold(f64::MAX, f64::min)
    };
    let points = found.iter().filter(|_| found.len() > called).map(|sample| sample.point);
    let point = points.max_by(|&a, &b| distance_to_call(a).total_cmp(&distance_to_call(b)))?;
    Some(Flaw { kind: FlawKind::Inflection, point })
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;
    use crate::scan::Point;

    fn convex_section() -> Section {
        let points = [(0.0, 0.0), (0.3, 0.05), (0.7, 0.05), (1.0, 0.0)].map(|(x, y)| Point::added(dvec3(x, y, 0.0)));
        Section::new(&points, 1e-4)
    }

    fn graph(heights: [f64; 5]) -> Curve {
        Curve::bezier((0..5).map(|index| dvec3(index as f64 / 4.0, heights[index], 0.0)).collect()).unwrap()
    }

    #[test]
    fn a_bulge_is_an_excursion_and_an_arc_is_none() {
        assert_eq!(excursion(&convex_section(), &graph([0.0, 0.06, 0.08, 0.06, 0.0]), 1e-4, false), None);
        let flaw = excursion(&convex_section(), &graph([0.0, 0.0, 0.4, 0.0, 0.0]), 1e-4, false).unwrap();
        assert!(flaw.point.distance(dvec3(0.5, 0.15, 0.0)) < 1e-9);
    }

    #[test]
    fn convex_points_call_for_no_inflection() {
        assert_eq!(uncalled_inflection(&convex_section(), &graph([0.0, 0.06, 0.08, 0.06, 0.0]), false), None);
        assert!(uncalled_inflection(&convex_section(), &graph([0.0, 0.1, -0.03, 0.1, 0.0]), false).is_some());
    }
}
