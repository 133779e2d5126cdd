//! A spline, and where the points lie from it.

use std::ops::RangeInclusive;

use fairline_spline::NormalEquations;
use glam::DVec3;

use super::Setting;
use super::knots::split;
use super::polygon::{Detail, Polygon};
use super::survey::Survey;
use crate::draft::Draft;
use crate::scan::{Point, Sample};
use crate::shaping::Piece;

/// A nearest place is found to this share of the tolerance. The distance is then wrong by its square, even in a tight bend.
const FOOT_ACCURACY: f64 = 0.01;
const MAX_FOOT_STEPS: usize = 30;
/// Near a centre of curvature every place is about as near, so a Newton step is at most the inverse of this times a plain one.
const LEAST_CONVEXITY: f64 = 0.3;
/// A point is within its limit up to this share of it. The rest is for the error of a nearest place.
const ACCEPTED_STRAIN: f64 = 0.9995;
/// A point that is to be hit may be this share of the tolerance away until the very last correction.
const HIT_SHARE: f64 = 0.01;
/// The last correction moves the control points as little as it can, by this weight against 1 for each point to hit.
const CORRECTION_STIFFNESS: f64 = 1e-9;
const CORRECTIONS: usize = 3;

/// A place that the curve shall pass within a limit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    pub place: DVec3,
    /// The parameter of the nearest place on the curve,
    pub u: f64,
    /// and the way from there.
    pub offset: DVec3,
    pub limit: f64,
    pub is_exact: bool,
}

impl Target {
    pub fn new(place: DVec3, u: f64, limit: f64) -> Self {
        Self { place, u, offset: DVec3::ZERO, limit, is_exact: false }
    }

    pub fn strain(&self) -> f64 {
        self.offset.length() / self.limit
    }

    pub fn is_missed(&self) -> bool {
        self.strain() > ACCEPTED_STRAIN || self.offset.is_nan()
    }
}

#[derive(Clone)]
pub(super) struct Batten<'a> {
    pub setting: &'a Setting<'a>,
    pub piece: &'a Piece,
    pub polygon: &'a Polygon,
    pub draft: Draft,
    pub points: Vec<Target>,
    /// Places between points that lie far apart, which keep the curve from wandering off there.
    pub guards: Vec<Target>,
    /// Whether it was laid to turn as the polygon does, so that any other turn is a flaw.
    pub follows_turns: bool,
    /// The parameter beside each vertex of the polygon, rising from 0 to 1.
    vertex_feet: Vec<f64>,
}

impl<'a> Batten<'a> {
    /// The draft's parameter must be near the piece's stations.
    pub fn new(setting: &'a Setting<'a>, draft: Draft) -> Self {
        let (piece, polygon) = (setting.job.piece, &setting.polygon);
        let target = |(point, &station): (&Point, &f64)| {
            let off_plane = if piece.planar { point.place.z } else { 0.0 };
            let is_exact = setting.job.exact.binary_search(&point.source).is_ok();
            let room = (piece.tolerance.powi(2) - off_plane.powi(2)).sqrt();
            let limit = if is_exact { HIT_SHARE * room } else { room };
            Target { is_exact, ..Target::new(point.place - off_plane * DVec3::Z, draft.wrapped(station), limit) }
        };
        let points = piece.section.points.iter().zip(&piece.section.stations).map(target).collect();
        let vertex_feet = polygon.vertices.iter().map(|vertex| vertex.station).collect();
        let mut batten =
            Self { setting, piece, polygon, draft, points, guards: Vec::new(), follows_turns: true, vertex_feet };
        batten.measure(|_| true);
        batten
    }

    /// Finds the nearest places anew, in the spans that have moved.
    pub fn measure(&mut self, has_moved: impl Fn(usize) -> bool) {
        let (draft, accuracy) = (&self.draft, FOOT_ACCURACY * self.piece.tolerance);
        let is_stale = |u: f64| has_moved(span_at(draft, u));
        for target in self.points.iter_mut().chain(&mut self.guards).filter(|target| is_stale(target.u)) {
            target.offset = offset_from(draft, target.place, &mut target.u, accuracy);
        }
        for index in 1..self.vertex_feet.len() - 1 {
            let mut u = self.vertex_feet[index];
            if is_stale(u) {
                offset_from(draft, self.polygon.vertices[index].place, &mut u, accuracy);
                self.vertex_feet[index] = u.clamp(self.vertex_feet[index - 1], self.vertex_feet[index + 1]);
            }
        }
    }

    pub fn is_within(&self) -> bool {
        !self.points.iter().any(Target::is_missed)
    }

    /// The side of the polygon beside a parameter, and the detail there.
    pub fn beside(&self, u: f64) -> (usize, Detail) {
        let side = self.vertex_feet.partition_point(|&foot| foot <= u).clamp(1, self.vertex_feet.len() - 1) - 1;
        let (from, to) = (self.vertex_feet[side], self.vertex_feet[side + 1]);
        let share = if to > from { ((u - from) / (to - from)).clamp(0.0, 1.0) } else { 0.0 };
        (side, self.polygon.detail(side, share))
    }

    /// The spans along the side of the polygon beside a parameter, and along its two neighbours.
    pub fn spans_about(&self, u: f64) -> RangeInclusive<usize> {
        let (side, last) = (self.beside(u).0, self.vertex_feet.len() - 1);
        let [from, to] =
            [side.saturating_sub(1), last.min(side + 2)].map(|vertex| span_at(&self.draft, self.vertex_feet[vertex]));
        from..=to
    }

    /// The station of the polygon's vertex that turns most, of the two about a parameter.
    pub fn kink_beside(&self, u: f64) -> f64 {
        let side = self.beside(u).0;
        let merit = |&vertex: &usize| self.polygon.vertices[vertex].angle / (self.vertex_feet[vertex] - u).abs();
        let kink = if merit(&side) > merit(&(side + 1)) { side } else { side + 1 };
        self.polygon.vertices[kink].station
    }

    /// Halves some spans, and their neighbours where those would be far wider. The curve stays.
    pub fn split_spans(&mut self, spans: Vec<usize>) -> Option<()> {
        let breaks = split(&self.draft.knots.breaks(), spans, self.draft.is_closed());
        self.draft = self.draft.reknotted(self.draft.knots.degree(), &breaks)?;
        Some(())
    }

    /// The same batten with the spline on `breaks` that is nearest to some of its samples, at their new parameters.
    pub fn refitted(&self, degree: usize, breaks: &[f64], warp: &Warp) -> Option<Self> {
        let mut batten = self.clone();
        batten.draft = Draft::on_breaks(degree, breaks, self.draft.is_closed(), &warp.samples)?;
        self.piece.impose_ends(&mut batten.draft);
        let feet = batten.points.iter_mut().chain(&mut batten.guards).map(|target| &mut target.u);
        feet.chain(&mut batten.vertex_feet).for_each(|u| *u = warp.at(*u));
        batten.measure(|_| true);
        Some(batten)
    }

    /// The draft after the least move that puts it on the points to hit, which are already very near.
    pub fn through_exact_points(mut self) -> Option<Draft> {
        let (count, degree) = (self.draft.points.len(), self.draft.knots.degree());
        let held = self.piece.ends.map_or([0; 2], |ends| ends.map(|end| end.held_controls()));
        let is_held = |control: usize| control < held[0] || control + held[1] >= count;
        self.points.retain(|point| point.is_exact);
        for _ in 0..if self.points.is_empty() { 0 } else { CORRECTIONS } {
            let (mut equations, mut right) = (NormalEquations::banded(count, degree + 1), vec![DVec3::ZERO; count]);
            for point in &mut self.points {
                offset_from(&self.draft, point.place, &mut point.u, 0.0);
                let basis = self.draft.knots.basis::<1>(point.u);
                let gap = point.place - self.draft.combine(&basis)[0];
                let row: Vec<(usize, f64)> = self.draft.entries(&basis, 0).filter(|entry| !is_held(entry.0)).collect();
                equations.add(&row, 0.0, 1.0);
                row.iter().for_each(|&(control, value)| right[control] += value * gap);
            }
            equations.add_ridge(CORRECTION_STIFFNESS);
            let moves = equations.factor()?.solve_points(&right);
            self.draft.points.iter_mut().zip(moves).for_each(|(point, movement)| *point += movement);
        }
        Some(self.draft)
    }
}

/// Moves `u` to the locally nearest place, and returns the way from there.
///
/// Method: Newton's, which unlike Gauss–Newton also settles for a place outside a bend as tight as its distance.
fn offset_from(draft: &Draft, place: DVec3, u: &mut f64, accuracy: f64) -> DVec3 {
    let mut offset = DVec3::ZERO;
    for _ in 0..MAX_FOOT_STEPS {
        let span = draft.knots.span(*u);
        let [point, velocity, acceleration] = draft.combine(&draft.knots.basis_in(span, *u));
        offset = place - point;
        let (speed_squared, along) = (velocity.length_squared(), velocity.dot(offset));
        let step = along / (speed_squared - offset.dot(acceleration)).max(LEAST_CONVEXITY * speed_squared);
        let reach = (draft.knot(span + 1) - draft.knot(span)) / 2.0;
        let next = draft.wrapped(*u + step.clamp(-reach, reach));
        if next == *u || !next.is_finite() {
            break;
        }
        *u = next;
        if along * along <= accuracy * accuracy * speed_squared {
            return offset - velocity * along / speed_squared;
        }
    }
    offset
}

/// The span of a parameter, counted from zero.
pub(super) fn span_at(draft: &Draft, u: f64) -> usize {
    draft.knots.span(u) - draft.knots.degree()
}

/// Another parameter for a curve.
pub(super) struct Warp {
    /// The old parameter of each sample, and last 1.
    old: Vec<f64>,
    /// The curve's points at their new parameters.
    pub samples: Vec<Sample>,
}

impl Warp {
    /// The new parameter advances by `density` of the curvature for each unit of length.
    pub fn new(survey: &Survey, density: impl Fn(f64) -> f64) -> Self {
        let count = survey.samples.len() + usize::from(survey.closed);
        let (mut old, mut samples, mut total) = (Vec::new(), Vec::new(), 0.0);
        for index in 0..count {
            let own = survey.at(index);
            if index > 0 {
                let mean_density = density(survey.at(index - 1).curvature).midpoint(density(own.curvature));
                total += survey.distance(index - 1, index) * mean_density;
            }
            old.push(if index + 1 == count { 1.0 } else { own.u });
            samples.push(Sample { place: own.point, u: total, weight: 1.0 });
        }
        samples.iter_mut().for_each(|sample| sample.u /= total);
        Self { old, samples }
    }

    pub fn at(&self, u: f64) -> f64 {
        let next = self.old.partition_point(|&old| old <= u).clamp(1, self.old.len() - 1);
        let share = (u - self.old[next - 1]) / (self.old[next] - self.old[next - 1]);
        self.samples[next - 1].u * (1.0 - share) + self.samples[next].u * share
    }
}
