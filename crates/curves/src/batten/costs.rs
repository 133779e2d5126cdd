//! The costs of a batten's shape that every stage shares. Each is free of units: a smooth bend costs about 1.

use super::model::{Linear, Model};
use super::polygon::Detail;
use super::survey::Quantity;
use crate::measure::runs::STRAIGHT_SHARE;
use crate::shaping::controls_from;

/// The price of passing a limit by its own size. Nothing else that the curve could gain comes near it.
pub(super) const FORBIDDEN: f64 = 3e4;
/// The weights of the first and second derivative of the curvature.
const SLOPE_WEIGHT: f64 = 1.0;
const KINK_WEIGHT: f64 = 0.3;
/// The change of torsion is judged against the torsion, or against this share of the curvature if that is more.
const LEAST_TWIST: f64 = 0.3;
const TWIST_WEIGHT: f64 = 0.3;
/// Smoothness is summed over at least this many samples of each span.
const SMOOTHED_PER_SPAN: usize = 4;
/// A detail is no longer than this many spans.
const SPANS_PER_DETAIL: f64 = 6.0;
/// The weight that holds an end's tangent or curvature.
const HELD: f64 = 1e10;

impl Model<'_> {
    /// Prices the change of curvature and the kinks of its graph, against the curvature that is typical there.
    ///
    /// In space the same goes for the turning of the binormal. With `lets_twist`, only its change has a price, so that a
    /// helix costs nothing. That needs a binormal which is already near its place.
    pub fn add_smoothness(&mut self, lets_twist: bool) {
        let survey = self.survey;
        let (count, stride) = (survey.samples.len(), (survey.per_span / SMOOTHED_PER_SPAN).max(1));
        let sites: Vec<usize> = (0..count + if survey.closed { 2 * stride } else { 0 }).step_by(stride).collect();
        let planar = self.batten.piece.planar;
        let mut curvatures: Vec<Linear> = Vec::new();
        for place in 0..sites.len() - 1 - usize::from(survey.closed) {
            let three = &sites[place..(place + 3).min(sites.len())];
            if !three.iter().any(|&index| self.sample_moves(index)) {
                curvatures.clear();
                continue;
            }
            // Two of the three are known from the sites before.
            curvatures.drain(..curvatures.len().min(1));
            curvatures.extend(three[curvatures.len()..].iter().map(|&index| self.quantity(Quantity::Curvature, index)));
            let middle = survey.at(three[1]);
            let typical = self.smoothed_detail(three[1]).curvature();
            let is_bent = |&index: &usize| survey.at(index).curvature > STRAIGHT_SHARE * typical;
            if planar || (lets_twist && three.iter().all(is_bent)) {
                self.add_differences(&curvatures, three, [typical.powi(-2); 2]);
                if !planar {
                    let torsions: Vec<Linear> =
                        three.iter().map(|&index| self.quantity(Quantity::Torsion, index)).collect();
                    let unit = middle.curvature / typical / middle.torsion.hypot(LEAST_TWIST * typical);
                    self.add_differences(&torsions, three, [TWIST_WEIGHT * unit * unit, 0.0]);
                }
            } else {
                for axis in [middle.binormal, middle.binormal.cross(middle.tangent)] {
                    let bends: Vec<Linear> = three.iter().map(|&index| self.bend(index, axis)).collect();
                    self.add_differences(&bends, three, [typical.powi(-2); 2]);
                }
            }
        }
    }

    /// The detail at a sample, made smaller where the knots had to crowd. Else smoothness would outweigh the tolerance there.
    fn smoothed_detail(&self, index: usize) -> Detail {
        let (draft, sample) = (&self.batten.draft, self.survey.at(index));
        let [start, end] = [0, 1].map(|step| draft.knot(sample.span + draft.knots.degree() + step));
        Detail { length: sample.detail.length.min(SPANS_PER_DETAIL * (end - start) * sample.speed), ..sample.detail }
    }

    /// The first difference of two or three quantities, and the second of three.
    fn add_differences(&mut self, values: &[Linear], sites: &[usize], weights: [f64; 2]) {
        let length = self.smoothed_detail(sites[1]).length;
        let step = self.survey.distance(sites[0], sites[1]) / length;
        self.add_square(&self.sum([(-1.0, &values[0]), (1.0, &values[1])]), SLOPE_WEIGHT * weights[0] / step);
        if let [first, second, third] = values
            && weights[1] > 0.0
        {
            let next = self.survey.distance(sites[1], sites[2]) / length;
            let kink = self.sum([(1.0 / step, first), (-1.0 / step - 1.0 / next, second), (1.0 / next, third)]);
            self.add_square(&kink, KINK_WEIGHT * weights[1] / step.midpoint(next));
        }
    }

    /// Holds the tangent and curvature that are asked of each end.
    pub fn add_ends(&mut self) {
        let (piece, draft, survey) = (self.batten.piece, &self.batten.draft, self.survey);
        for (side, end) in piece.ends.iter().flatten().enumerate() {
            let [tip, next, _] = controls_from(draft, side);
            let own = side * (survey.samples.len() - 1);
            let detail = survey.at(own).detail;
            let leg = draft.points[tip.max(next)] - draft.points[tip.min(next)];
            for direction in end.tangent.iter().flat_map(|&tangent| piece.across(tangent)).take(piece.freedoms()) {
                let aside = self.linear(leg.dot(direction), tip.min(next), 2, |offset| [-direction, direction][offset]);
                self.add_square(&aside, HELD / (detail.turn * leg.length()).powi(2));
            }
            let weight = HELD / detail.curvature().powi(2);
            if let Some(curvature) = end.curvature {
                self.add_square(&self.quantity(Quantity::Curvature, own).plus(-curvature), weight);
            }
            if end.level {
                let near = [0, 1, 2].map(|step| self.quantity(Quantity::Curvature, own + step - 2 * side));
                let factors = if side == 0 { [-1.5, 2.0, -0.5] } else { [-0.5, 2.0, -1.5] };
                self.add_square(&self.sum([0, 1, 2].map(|step| (factors[step], &near[step]))), weight / FORBIDDEN);
            }
        }
    }
}
