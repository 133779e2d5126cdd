//! The costs that draw a batten to the points and the guards, and keep it within their limits.

use glam::DVec3;

use super::costs::FORBIDDEN;
use super::model::Model;
use super::polygon::Detail;
use super::state::{Target, span_at};

/// The cost of lying a whole limit from a guard, and the price of passing it.
const GUARD_PULL: f64 = 3.0;
const GUARD_PRICE: f64 = FORBIDDEN / 3.0;
/// The points of each of so many parts of a span act through their mean and their furthest.
const BINS_PER_SPAN: usize = 3;
const MIN_BINS: usize = 48;
/// A limit under this share of the sagitta is kept as an equation, since two hinges so close would drown all else in rounding.
const EQUATION_SHARE: f64 = 1e-5;
/// In space a limit is a circle. It is kept by its tangents at these angles from a point's present offset.
const SECTORS: [f64; 5] = [0.0, 0.9, -0.9, 2.3, -2.3];

/// How the points act on a step.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// No limit is taken as less than this share of the sagitta.
    pub slack: f64,
    /// A factor on the price of passing one.
    pub urgency: f64,
    /// The share of each that is aimed at, which leaves room for what the linear model misses.
    pub aim: f64,
    /// The cost of lying a whole tolerance from the points, for one length of the detail.
    pub nearness: f64,
}

impl Limits {
    pub const EXACT: Self = Self { slack: 0.0, urgency: 1.0, aim: 0.99, nearness: 60.0 };

    pub fn of(self, limit: f64, detail: Detail) -> f64 {
        limit.max(self.slack * detail.sagitta())
    }
}

impl Model<'_> {
    pub fn add_targets(&mut self, limits: Limits) {
        let (batten, draft) = (self.batten, &self.batten.draft);
        let per_span = BINS_PER_SPAN.max(MIN_BINS / draft.spans());
        let bin_of = |(index, target): (usize, &Target)| {
            let span = span_at(draft, target.u);
            let [start, end] = [0, 1].map(|step| draft.knot(span + draft.knots.degree() + step));
            let part = ((target.u - start) / (end - start) * per_span as f64) as usize;
            self.span_moves(span).then_some((span * per_span + part.min(per_span - 1), index))
        };
        let mut binned: Vec<(usize, usize)> = batten.points.iter().enumerate().filter_map(bin_of).collect();
        binned.sort();
        for bin in binned.chunk_by(|a, b| a.0 == b.0) {
            self.add_bin(bin.iter().map(|entry| entry.1), limits);
        }
        for guard in &batten.guards {
            if self.span_moves(span_at(draft, guard.u)) {
                let across = self.across(guard.u);
                self.add_pull(guard.u, across, guard.offset, GUARD_PULL / guard.limit.powi(2));
                self.add_limit(guard, guard.limit, GUARD_PRICE, &[1.0, -1.0]);
            }
        }
    }

    fn add_bin(&mut self, indices: impl Iterator<Item = usize> + Clone, limits: Limits) {
        let (piece, points) = (self.batten.piece, &self.batten.points);
        let members = indices.clone().map(|index| &points[index]);
        let count = members.clone().count() as f64;
        let u = members.clone().map(|member| member.u).sum::<f64>() / count;
        let (detail, across) = (self.batten.beside(u).1, self.across(u));
        let room = |limit: f64| limits.of(limit, detail).max(EQUATION_SHARE * detail.sagitta());
        let covered = |index: usize| {
            let steps = points[index.saturating_sub(1)].place.distance(points[(index + 1).min(points.len() - 1)].place);
            (steps / 2.0 / detail.length).min(1.0)
        };
        let weight = limits.nearness * indices.map(covered).sum::<f64>() / room(piece.tolerance).powi(2);
        self.add_pull(u, across, members.clone().map(|member| member.offset).sum::<DVec3>() / count, weight);

        let is_equation = |member: &&Target| member.is_exact || limits.of(member.limit, detail) < room(member.limit);
        for member in members.clone().filter(is_equation) {
            let weight = limits.urgency * FORBIDDEN / room(member.limit).powi(2);
            self.add_pull(member.u, self.across(member.u), member.offset, weight);
        }
        let bounded = members.filter(|member| !is_equation(member));
        let mut kept: Vec<DVec3> = Vec::new();
        for (axis, side) in across.into_iter().take(piece.freedoms()).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            // In space, the point that is furthest of all must be the furthest in one of the directions.
            let excess = |member: &Target| {
                let aside = side * member.offset.dot(axis);
                let is_towards = !piece.planar && 2.0 * aside >= member.offset.length();
                (if is_towards { member.offset.length() } else { aside }) - member.limit
            };
            let furthest = bounded.clone().max_by(|a, b| excess(a).total_cmp(&excess(b)));
            if let Some(member) = furthest.filter(|member| !kept.contains(&member.place)) {
                self.add_limit(member, limits.aim * room(member.limit), limits.urgency * FORBIDDEN, &[side]);
                kept.extend((!piece.planar).then_some(member.place));
            }
        }
    }

    fn across(&self, u: f64) -> [DVec3; 2] {
        self.batten.piece.across(self.batten.draft.derivatives::<2>(u)[1].normalize_or_zero())
    }

    fn add_pull(&mut self, u: f64, across: [DVec3; 2], offset: DVec3, weight: f64) {
        for direction in across.into_iter().take(self.batten.piece.freedoms()) {
            self.add_square(&self.offset(u, direction, offset.dot(direction)), weight);
        }
    }

    /// In the plane, `sides` says on which sides of the curve the limit is kept.
    fn add_limit(&mut self, target: &Target, limit: f64, price: f64, sides: &[f64]) {
        let (planar, [x, y]) = (self.batten.piece.planar, self.across(target.u));
        let aside = [x, y].map(|axis| target.offset.dot(axis));
        let along_squared = target.offset.length_squared() - aside[0].powi(2) - aside[1].powi(2);
        let room = (limit * limit - along_squared).max(0.0).sqrt();
        let mut keep = |direction: DVec3| {
            let excess = self.offset(target.u, direction, target.offset.dot(direction) - room);
            self.add_hinge(&excess, [0.0, price / limit]);
        };
        if planar {
            sides.iter().for_each(|side| keep(side * x));
        } else {
            let angle = aside[1].atan2(aside[0]);
            SECTORS.iter().map(|turn| (angle + turn).sin_cos()).for_each(|(sin, cos)| keep(cos * x + sin * y));
        }
    }
}
