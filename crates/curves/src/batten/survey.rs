//! Samples of a batten's curvature and torsion.

use glam::DVec3;

use super::polygon::{Detail, Turning};
use super::state::Batten;
use crate::measure::runs::{LocalScale, STRAIGHT_SHARE};

/// A draft of few spans gets at least this many times the samples that one span would.
const LEAST_SPANS: usize = 6;
/// One of fewer than this can afford twice the samples, or more, up to this many in a span.
const CHEAP_SPANS: usize = 48;
const AMPLE_SAMPLES: usize = 6;
/// The curve is taken to turn by at least this many radians, so that rounding on a line is no swing.
const LEAST_TURN: f64 = 1e-7;

#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    pub u: f64,
    /// Counted from zero.
    pub span: usize,
    /// The arc length from the start.
    pub length: f64,
    pub speed: f64,
    pub point: DVec3,
    pub tangent: DVec3,
    /// In the plane this is z, and the curvature has a sign.
    pub binormal: DVec3,
    pub curvature: f64,
    pub torsion: f64,
    /// The side of the polygon beside it.
    pub side: usize,
    pub detail: Detail,
    /// The sign that the polygon gives the curvature here, or zero if it gives none.
    pub called_sign: f64,
}

impl Reading {
    pub fn value(&self, quantity: Quantity) -> f64 {
        if quantity == Quantity::Curvature { self.curvature } else { self.torsion }
    }
}

/// Readings at equal steps within each span. A closed curve has no second one at its seam.
pub(super) struct Survey {
    pub samples: Vec<Reading>,
    pub per_span: usize,
    pub closed: bool,
    pub length: f64,
    pub mean_curvature: f64,
    planar: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quantity {
    Curvature,
    Torsion,
}

/// One quantity along the curve, where it has a meaning.
#[derive(Clone)]
pub(super) struct Graph {
    pub quantity: Quantity,
    /// The index in the survey of each value.
    pub samples: Vec<usize>,
    pub values: Vec<f64>,
    pub scale: LocalScale,
}

impl Survey {
    pub fn of(batten: &Batten, per_span: usize) -> Self {
        let (draft, planar) = (&batten.draft, batten.piece.planar);
        let ample = (per_span * CHEAP_SPANS.div_ceil(draft.spans())).min(AMPLE_SAMPLES);
        let per_span = ample.max(per_span * LEAST_SPANS.div_ceil(draft.spans()));
        let closed = draft.is_closed();
        let mut samples: Vec<Reading> = Vec::with_capacity(draft.spans() * per_span + 1);
        for (span, (knot, start, end)) in draft.knots.spans().enumerate() {
            for step in 0..per_span + usize::from(end == 1.0 && !closed) {
                let u = if step == per_span { end } else { start + (end - start) * step as f64 / per_span as f64 };
                let [point, velocity, acceleration, jerk] = if planar {
                    let [point, velocity, acceleration] = draft.combine(&draft.knots.basis_in(knot, u));
                    [point, velocity, acceleration, DVec3::ZERO]
                } else {
                    draft.combine(&draft.knots.basis_in(knot, u))
                };
                let speed = velocity.length().max(f64::EPSILON);
                let (tangent, turn) = (velocity / speed, velocity.cross(acceleration));
                let binormal =
                    if planar { DVec3::Z } else { turn.try_normalize().unwrap_or(batten.piece.across(tangent)[0]) };
                let curvature = turn.dot(binormal) / speed.powi(3);
                let torsion = if planar { 0.0 } else { turn.dot(jerk) / turn.length_squared().max(f64::MIN_POSITIVE) };
                let length = samples.last().map_or(0.0, |last| last.length + arc(last, point, tangent));
                let (side, detail) = batten.beside(u);
                let called_sign = match batten.polygon.sides[side].turning {
                    Turning::OneWay(axis) if planar && batten.follows_turns => axis.z,
                    _ => 0.0,
                };
                samples.push(Reading {
                    u,
                    span,
                    length,
                    speed,
                    point,
                    tangent,
                    binormal,
                    curvature,
                    torsion,
                    side,
                    detail,
                    called_sign,
                });
            }
        }
        let (first, last) = (samples[0], samples[samples.len() - 1]);
        let length = last.length + if closed { arc(&last, first.point, first.tangent) } else { 0.0 };
        let mut survey = Self { samples, per_span, closed, length, mean_curvature: 0.0, planar };
        let turning = (0..survey.samples.len()).map(|index| survey.share(index) * survey.at(index).curvature.abs());
        survey.mean_curvature = turning.sum::<f64>().max(LEAST_TURN) / length;
        survey
    }

    /// The sample at an index that may have run on around a closed curve.
    pub fn at(&self, index: usize) -> &Reading {
        self.samples.get(index).unwrap_or_else(|| &self.samples[index % self.samples.len()])
    }

    /// The arc length between two such indices.
    pub fn distance(&self, from: usize, to: usize) -> f64 {
        let count = self.samples.len();
        let laps = if to < count { 0 } else { to / count - from / count };
        (self.at(to).length - self.at(from).length + laps as f64 * self.length).max(f64::EPSILON)
    }

    /// The arc length that one sample stands for.
    pub fn share(&self, index: usize) -> f64 {
        let count = self.samples.len();
        let before = if self.closed && index == 0 { count - 1 } else { index.saturating_sub(1) };
        let after = if self.closed { before + 2 } else { (index + 1).min(count - 1) };
        self.distance(before, after) / 2.0
    }

    /// The curvature, and in space the torsion too.
    pub fn graphs(&self) -> Vec<Graph> {
        let all = 0..self.samples.len();
        let values = self.samples.iter().map(|sample| sample.curvature).collect();
        let scale = LocalScale::of_curvature(self.mean_curvature, self.length);
        let curvature = Graph { quantity: Quantity::Curvature, samples: all.clone().collect(), values, scale };
        if self.planar {
            return vec![curvature];
        }
        let samples: Vec<usize> =
            all.filter(|&index| self.at(index).curvature >= STRAIGHT_SHARE * self.mean_curvature).collect();
        let values: Vec<f64> = samples.iter().map(|&index| self.at(index).torsion).collect();
        let twist: f64 = samples.iter().zip(&values).map(|(&index, torsion)| self.share(index) * torsion.abs()).sum();
        let length: f64 = samples.iter().map(|&index| self.share(index)).sum();
        let scale = LocalScale::of_torsion(twist / length.max(f64::MIN_POSITIVE), self.mean_curvature);
        vec![curvature, Graph { quantity: Quantity::Torsion, samples, values, scale }]
    }
}

/// The length of the circular arc from a sample to the next, which a chord would miss by enough to bend a refitted curve.
fn arc(from: &Reading, point: DVec3, tangent: DVec3) -> f64 {
    from.point.distance(point) * (1.0 + from.tangent.distance_squared(tangent) / 24.0)
}

impl Graph {
    /// The graph at the samples that pass a test.
    pub fn thinned(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        let (samples, values) = self.samples.iter().zip(&self.values).filter(|entry| is_kept(*entry.0)).unzip();
        Self { samples, values, ..*self }
    }

    /// How far the graph passes an extreme value between its samples, by the parabola through that and its neighbours.
    pub fn overshoot(&self, index: usize) -> f64 {
        let Some(&[before, own, after]) = self.values.get(index.wrapping_sub(1)..index + 2) else { return 0.0 };
        let (slope, bend) = ((after - before) / 2.0, before - 2.0 * own + after);
        if 2.0 * slope.abs() < bend.abs() { -slope * slope / (2.0 * bend) } else { 0.0 }
    }

    pub fn levels(&self) -> Vec<f64> {
        self.values.iter().map(|&value| self.scale.level(value)).collect()
    }
}
