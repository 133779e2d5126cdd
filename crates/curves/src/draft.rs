//! The spline that a fit works on: in local coordinates, over the parameters 0 to 1.

use fairline_spline::{Basis, Curve, Knots, NormalEquations, SplineError};
use glam::DVec3;

use crate::scan::Sample;

/// A nearest place may lie this share of the end span beyond an end, where that span's polynomial carries on.
const OVERHANG: f64 = 0.25;
/// The search for a nearest place stops at a step of this length. The distance is then wrong by its square.
const FOOT_ACCURACY: f64 = 1e-5;
const MAX_FOOT_STEPS: usize = 12;
const MIN_REKNOTTING_SAMPLES: usize = 24;
/// The weights of the control points' second and third differences, which only decide what the samples leave open.
const STIFFNESS: [(usize, f64); 2] = [(2, 1e-12), (3, 1e-9)];

#[derive(Clone, Debug)]
pub(crate) struct Draft {
    pub knots: Knots,
    /// A closed draft has periodic knots, and its basis functions wrap around these points.
    pub points: Vec<DVec3>,
}

/// The place on a draft that is nearest to a point.
pub(crate) struct Foot {
    pub basis: Basis<2>,
    pub tangent: DVec3,
    /// From the curve to the point, square to the tangent.
    pub offset: DVec3,
}

impl Draft {
    /// The least-squares spline for samples at their present parameters.
    pub fn through(knots: Knots, closed: bool, samples: &[Sample]) -> Option<Self> {
        let count = knots.count() - if closed { knots.degree() } else { 0 };
        let mut draft = Self { knots, points: vec![DVec3::ZERO; count] };
        let mut equations = NormalEquations::banded(count, draft.knots.degree().max(STIFFNESS[1].0) + 1);
        let (mut right, mut row) = (vec![DVec3::ZERO; count], Vec::new());
        for sample in samples.iter().filter(|sample| sample.weight > 0.0) {
            row.clear();
            row.extend(draft.entries(&draft.knots.basis::<1>(sample.u), 0));
            equations.add(&row, 0.0, sample.weight);
            row.iter().for_each(|&(index, value)| right[index] += sample.weight * value * sample.place);
        }
        for (order, weight) in STIFFNESS {
            draft.differences(order).for_each(|row| equations.add(&row, 0.0, weight));
        }
        draft.points = solve_for_points(&equations, &right)?;
        Some(draft)
    }

    /// As [`through`](Self::through), on simple knots at `breaks`.
    pub fn on_breaks(degree: usize, breaks: &[f64], closed: bool, samples: &[Sample]) -> Option<Self> {
        Self::through(Self::zero(degree, breaks, closed)?.knots, closed, samples)
    }

    /// Simple knots at `breaks`, and every control point at the origin.
    pub fn zero(degree: usize, breaks: &[f64], closed: bool) -> Option<Self> {
        let knots = if closed { Knots::periodic(degree, breaks) } else { Knots::clamped(degree, breaks) }.ok()?;
        let count = knots.count() - if closed { degree } else { 0 };
        Some(Self { knots, points: vec![DVec3::ZERO; count] })
    }

    /// The nearest draft on other knots. Where the knots stay as they are, so does the curve.
    pub fn reknotted(&self, degree: usize, breaks: &[f64]) -> Option<Self> {
        let mut draft = Self::zero(degree, breaks, self.is_closed())?;
        let count = draft.points.len();
        // A control point is the blossom at the inner knots of its basis function, so it stays if those do.
        let (mut slots, mut free, mut old) = (vec![None; count], 0, 0);
        for (control, slot) in slots.iter_mut().enumerate() {
            let inner = &draft.knots.values()[control + 1..=control + degree];
            let own = |old: usize| &self.knots.values()[old + 1..=old + self.knots.degree()];
            while old + 1 < self.knots.count() && own(old) < inner {
                old += 1;
            }
            if own(old) == inner {
                draft.points[control] = self.points[self.control(old)];
            } else {
                (*slot, free) = (Some(free), free + 1);
            }
        }
        let (mut equations, mut right) = (NormalEquations::banded(free, degree + 1), vec![DVec3::ZERO; free]);
        let steps = (degree + 2).max(MIN_REKNOTTING_SAMPLES / draft.spans());
        for (span, start, end) in draft.knots.spans() {
            if (span - degree..=span).all(|function| slots[draft.control(function)].is_none()) {
                continue;
            }
            for u in (0..steps).map(|step| start + (end - start) * (step as f64 + 0.5) / steps as f64) {
                let basis = draft.knots.basis_in::<1>(span, u);
                let gap = self.derivatives::<1>(u)[0] - draft.combine(&basis)[0];
                let row: Vec<(usize, f64)> =
                    draft.entries(&basis, 0).filter_map(|(control, value)| Some((slots[control]?, value))).collect();
                equations.add(&row, 0.0, 1.0);
                row.iter().for_each(|&(slot, value)| right[slot] += value * gap);
            }
        }
        let solution = solve_for_points(&equations, &right)?;
        for (point, slot) in draft.points.iter_mut().zip(slots) {
            *point = slot.map_or(*point, |slot| solution[slot]);
        }
        Some(draft)
    }

    pub fn is_closed(&self) -> bool {
        self.points.len() < self.knots.count()
    }

    pub fn spans(&self) -> usize {
        self.knots.count() - self.knots.degree()
    }

    /// A parameter brought around a closed draft, or kept within an open one.
    #[inline]
    pub fn wrapped(&self, u: f64) -> f64 {
        if self.is_closed() { u - u.floor() } else { u.clamp(0.0, 1.0) }
    }

    /// The knot at an index, carried on around a closed draft.
    pub fn knot(&self, index: usize) -> f64 {
        let values = self.knots.values();
        values.get(index).copied().unwrap_or_else(|| self.knot(index - self.points.len()) + 1.0)
    }

    /// The control point of basis function `function`.
    #[inline]
    pub fn control(&self, function: usize) -> usize {
        if function < self.points.len() { function } else { function % self.points.len() }
    }

    /// Each control point that a basis reaches, with its factor in the derivative of one order.
    #[inline]
    pub fn entries<const N: usize>(&self, basis: &Basis<N>, order: usize) -> impl Iterator<Item = (usize, f64)> {
        basis.row(order).iter().enumerate().map(|(offset, &value)| (self.control(basis.first() + offset), value))
    }

    #[inline]
    pub fn combine<const N: usize>(&self, basis: &Basis<N>) -> [DVec3; N] {
        let (mut sums, rows) = ([DVec3::ZERO; N], std::array::from_fn::<_, N, _>(|order| basis.row(order)));
        let mut add = |offset: usize, point: DVec3| (0..N).for_each(|order| sums[order] += rows[order][offset] * point);
        match self.points.get(basis.first()..basis.first() + rows[0].len()) {
            Some(run) => run.iter().enumerate().for_each(|(offset, &point)| add(offset, point)),
            None => {
                (0..rows[0].len()).for_each(|offset| add(offset, self.points[self.control(basis.first() + offset)]))
            }
        }
        sums
    }

    pub fn derivatives<const N: usize>(&self, u: f64) -> [DVec3; N] {
        self.combine(&self.knots.basis(u))
    }

    /// As [`foot_within`](Self::foot_within), with the end spans carried on a little.
    #[inline]
    pub fn foot(&self, place: DVec3, u: &mut f64) -> Foot {
        self.foot_within(place, u, FOOT_ACCURACY, OVERHANG)
    }

    /// Moves `u` to the locally nearest place by Gauss–Newton steps, each no longer than the span that it starts in.
    #[inline]
    pub fn foot_within(&self, place: DVec3, u: &mut f64, accuracy: f64, overhang: f64) -> Foot {
        let mut steps = 0;
        loop {
            let span = self.knots.span(*u);
            let basis = self.knots.basis_in::<2>(span, *u);
            let [point, velocity] = self.combine(&basis);
            let speed = velocity.length().max(f64::MIN_POSITIVE);
            let (tangent, width) = (velocity / speed, self.knots.values()[span + 1] - self.knots.values()[span]);
            let along = tangent.dot(place - point);
            let moved = *u + (along / speed).clamp(-width / 2.0, width / 2.0);
            let next = if self.is_closed() { moved } else { moved.clamp(-overhang * width, 1.0 + overhang * width) };
            let is_stuck = next == *u || steps == MAX_FOOT_STEPS;
            *u = if self.is_closed() { next.rem_euclid(1.0) } else { next };
            if along.abs() <= accuracy || is_stuck {
                // What could not be stepped away still counts as distance.
                let offset = place - point - if is_stuck { DVec3::ZERO } else { along * tangent };
                return Foot { basis, tangent, offset };
            }
            steps += 1;
        }
    }

    /// The divided differences of the control points over their Greville parameters, scaled to the size of a point.
    pub fn differences(&self, order: usize) -> impl Iterator<Item = Vec<(usize, f64)>> {
        let count = if self.is_closed() { self.points.len() } else { self.points.len().saturating_sub(order) };
        (0..count).map(move |first| {
            let sites: Vec<f64> = (first..=first + order).map(|function| self.site(function)).collect();
            let factors = divided_difference(&sites);
            (first..).map(|function| self.control(function)).zip(factors).collect()
        })
    }

    /// The Greville parameter of a basis function, carried on around a closed draft.
    pub fn site(&self, function: usize) -> f64 {
        self.knots.greville(self.control(function)) + (function / self.points.len()) as f64
    }

    pub fn to_curve(&self) -> Result<Curve, SplineError> {
        let points = (0..self.knots.count()).map(|function| self.points[self.control(function)]).collect();
        Curve::new(self.knots.degree(), self.knots.values().to_vec(), points)
    }
}

fn solve_for_points(equations: &NormalEquations, right: &[DVec3]) -> Option<Vec<DVec3>> {
    let points = equations.factor()?.solve_points(right);
    points.iter().all(|point| point.is_finite()).then_some(points)
}

/// The factors of the highest divided difference over some sites, scaled to be 1, -2, 1 and so on for even ones.
pub(crate) fn divided_difference(sites: &[f64]) -> Vec<f64> {
    let order = sites.len() - 1;
    let step = (sites[order] - sites[0]) / order as f64;
    let factorial: f64 = (1..=order).map(|factor| factor as f64).product();
    let gaps = |own: usize| {
        (0..=order).filter(move |&other| other != own).map(move |other| (sites[own] - sites[other]) / step)
    };
    (0..=order).map(|own| factorial / gaps(own).product::<f64>()).collect()
}

/// `spans + 1` parameters at equal steps from 0 to 1.
pub(crate) fn even_breaks(spans: usize) -> Vec<f64> {
    (0..=spans).map(|index| index as f64 / spans as f64).collect()
}
