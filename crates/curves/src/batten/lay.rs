//! The first stage: a smooth curve within the tolerance that turns as the polygon does.

use glam::DVec3;

use super::Setting;
use super::costs::FORBIDDEN;
use super::hold::WIDENING_ROUNDS;
use super::model::{Freed, Model};
use super::polygon::{SAGITTA_DIVISOR, Turning};
use super::state::{Batten, Target, Warp, span_at};
use super::survey::Survey;
use super::targets::Limits;
use crate::draft::Draft;

const SAMPLES_PER_SPAN: usize = 2;
/// The limits start at this share of the sagitta and shrink by the factor each round, so that the knots can keep up.
const FIRST_SLACK: f64 = 0.2;
const TIGHTENING: f64 = 0.2;
/// The whole curve moves for between so many rounds, until its length changes by less than the share. Then only the
/// places that miss do.
const WHOLE_ROUNDS: usize = 3;
const MAX_WHOLE_ROUNDS: usize = 10;
const SETTLED_GROWTH: f64 = 5e-5;
/// Where the polygon's turns have cost the tolerance for this many rounds, a corner is made, or else they are given up.
const SIGNED_ROUNDS: usize = 18;
const MAX_ROUNDS: usize = 26;
/// The stiffest span near a miss is halved in every round, and its own in one of so many.
const OWN_SPAN_ROUNDS: usize = 3;
/// The parameter is made the arc length again when the speed strays by this factor, since its ripple shows in the curvature.
const MAX_SPEED_RATIO: f64 = 1.0002;
/// The price of the whole turn of a side that is sure to be flat.
const TENSION: f64 = 20.0;
/// Turning the wrong way costs this many times as much as missing a point, so that a conflict shows as a miss.
const WRONG_WAY: f64 = 10.0;
/// For that, a tolerance counts as at least this share of the sagitta.
const LEAST_LIMIT: f64 = 1e-4;
/// The price of bulging twice as far as a side allows, to which so many tolerances are added for its own error.
const BULGE_PRICE: f64 = 1e3;
const BAND_TOLERANCES: f64 = 3.0;
/// Tangents that have turned to this share of the furthest are as steep as it.
const AS_STEEP: f64 = 0.98;
const GAP: f64 = 1e-4;
const DAMPING: f64 = 1e-3;

impl<'a> Batten<'a> {
    /// The spline whose control points lie along the polygon. It has no inflection that the polygon lacks (Schoenberg).
    pub fn along_polygon(setting: &'a Setting<'a>, degree: usize, breaks: &[f64]) -> Option<Self> {
        let (piece, vertices) = (setting.job.piece, &setting.polygon.vertices);
        let mut draft = Draft::zero(degree, breaks, piece.is_closed())?;
        for control in 0..draft.points.len() {
            let station = draft.wrapped(draft.site(control));
            let next = vertices.partition_point(|vertex| vertex.station < station).clamp(1, vertices.len() - 1);
            let (from, to) = (&vertices[next - 1], &vertices[next]);
            draft.points[control] = from.place.lerp(to.place, (station - from.station) / (to.station - from.station));
        }
        piece.impose_ends(&mut draft);
        Some(Self::new(setting, draft))
    }

    /// Method: Gauss–Newton steps on the smoothness, with the tolerance and the polygon's turns as hinges. Spans that
    /// still miss are halved. The result may miss the tolerance where the polygon has a kink in all but name.
    pub fn laid(mut self) -> Option<Self> {
        let mut trouble = Vec::new();
        let mut is_settled = false;
        for round in 0..if self.setting.job.may_break { SIGNED_ROUNDS } else { MAX_ROUNDS } {
            let limits = Limits { slack: FIRST_SLACK * TIGHTENING.powi(round as i32), ..Limits::EXACT };
            let freed = if !is_settled {
                Freed::all(&self)
            } else {
                Freed::about(&self, trouble.into_iter(), 1 + round / WIDENING_ROUNDS)
            };
            self.follows_turns = round < SIGNED_ROUNDS;
            let survey = Survey::of(&self, SAMPLES_PER_SPAN);
            let mut model = Model::new(&self, &survey, &freed);
            model.add_targets(limits);
            model.add_smoothness(round + 1 >= WHOLE_ROUNDS);
            model.add_polygon(limits);
            model.add_ends();
            model.add_damping(DAMPING);
            self = model.moved(&self, &model.solve(GAP)?).by_arc_length()?;
            if !is_settled && round + 1 >= WHOLE_ROUNDS {
                let growth = Survey::of(&self, SAMPLES_PER_SPAN).length / survey.length - 1.0;
                is_settled = growth.abs() < SETTLED_GROWTH || round + 1 >= MAX_WHOLE_ROUNDS;
            }
            trouble = self.points.iter().filter(|point| point.is_missed()).map(|point| point.u).collect();
            if trouble.is_empty() && is_settled {
                break;
            }
            let is_stiff = |point: &&Target| point.offset.length() > limits.of(point.limit, self.beside(point.u).1);
            let stiff: Vec<f64> = self.points.iter().filter(is_stiff).map(|point| point.u).collect();
            if round > 0 && !stiff.is_empty() {
                let mut spans = self.stiff_spans(&Survey::of(&self, 2 * SAMPLES_PER_SPAN), &stiff);
                spans.extend(stiff.iter().map(|&u| span_at(&self.draft, u)).filter(|_| round % OWN_SPAN_ROUNDS == 1));
                self.split_spans(spans)?;
            }
        }
        Some(self)
    }

    /// The same curve at an even speed, if its speed has become uneven.
    fn by_arc_length(self) -> Option<Self> {
        let survey = Survey::of(&self, 2 * SAMPLES_PER_SPAN);
        let is_even = |speed: f64| speed < MAX_SPEED_RATIO * survey.length && survey.length < MAX_SPEED_RATIO * speed;
        if survey.samples.iter().all(|sample| is_even(sample.speed)) {
            return Some(self);
        }
        let warp = Warp::new(&survey, |_| 1.0);
        let breaks: Vec<f64> = self.draft.knots.breaks().into_iter().map(|knot| warp.at(knot)).collect();
        self.refitted(self.draft.knots.degree(), &breaks, &warp)
    }
}

impl Model<'_> {
    /// The price for each unit of curvature that turns against the polygon at a sample.
    pub fn wrong_way_price(&self, index: usize, limits: Limits) -> f64 {
        let detail = self.survey.at(index).detail;
        let movement = self.survey.share(index) * detail.length / SAGITTA_DIVISOR;
        WRONG_WAY * FORBIDDEN * movement
            / limits.of(self.batten.piece.tolerance, detail).max(LEAST_LIMIT * detail.sagitta())
    }

    /// Keeps the furthest of the samples beside a side of the polygon from bulging out.
    fn add_bulge_limit(&mut self, side: usize, members: &[usize]) {
        let (survey, polygon) = (self.survey, self.batten.polygon);
        let (from, to) = (polygon.vertices[side].place, polygon.vertices[side + 1].place);
        let aside = |index: usize| (survey.at(index).point - from).reject_from(to - from);
        let furthest = members.iter().copied().max_by(|&a, &b| aside(a).length().total_cmp(&aside(b).length()));
        let Some(index) = furthest.filter(|&index| self.sample_moves(index)) else { return };
        let limit = polygon.sides[side].most_bulge + BAND_TOLERANCES * self.batten.piece.tolerance;
        if let Some(outward) = aside(index).try_normalize() {
            let excess = self.offset(survey.at(index).u, -outward, aside(index).length() - limit);
            self.add_hinge(&excess, [0.0, BULGE_PRICE / limit]);
        }
    }

    /// Keeps the curve turning as the polygon does, and flat along its long sides.
    fn add_polygon(&mut self, limits: Limits) {
        let (survey, polygon) = (self.survey, self.batten.polygon);
        let indices: Vec<usize> = (0..survey.samples.len()).collect();
        for members in indices.chunk_by(|&a, &b| survey.at(a).side == survey.at(b).side) {
            let place = survey.at(members[0]).side;
            let side = &polygon.sides[place];
            self.add_bulge_limit(place, members);
            let (axis, inflection) = match side.turning {
                Turning::OneWay(axis) => (axis, usize::MAX),
                Turning::Inflecting(axis) => (axis, steepest(survey, members, axis)),
                Turning::Free => continue,
            };
            for &index in members {
                if index.abs_diff(inflection) <= 1 || !self.sample_moves(index) {
                    continue;
                }
                let (share, detail) = (survey.share(index), survey.at(index).detail);
                let wrong_way = if self.batten.follows_turns { self.wrong_way_price(index, limits) } else { 0.0 };
                let tension = TENSION * side.tension * share / detail.turn;
                self.add_hinge(&self.bend(index, if index < inflection { axis } else { -axis }), [wrong_way, tension]);
            }
        }
    }
}

/// The sample at which the curve has turned furthest about an axis, which is where its inflection belongs.
fn steepest(survey: &Survey, members: &[usize], axis: DVec3) -> usize {
    let first = survey.at(members[0]).tangent;
    let turned = |index: &usize| {
        let tangent = survey.at(*index).tangent;
        first.cross(tangent).dot(axis).atan2(first.dot(tangent))
    };
    let most = members.iter().map(turned).fold(0.0, f64::max);
    let near: Vec<usize> = members.iter().copied().filter(|index| turned(index) >= AS_STEEP * most).collect();
    near.get(near.len() / 2).copied().unwrap_or(members[0])
}
