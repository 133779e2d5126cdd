//! One step: what is measured on a batten as linear functions of its control points' moves across the curve.

use fairline_spline::{HingeProgram, MAX_ROW_WIDTH};
use glam::DVec3;

use super::state::{Batten, span_at};
use super::survey::{Graph, Quantity, Survey};

/// The least duality gap at which a step starts, where a smooth bend costs about 1.
const FIRST_GAP: f64 = 30.0;
/// A control point moves by at most this share of the way to where its normal meets a neighbour's.
const MAX_CONVERGENCE: f64 = 0.6;
/// About trouble, this many control points on each side are freed beyond those that act there.
const MARGIN: usize = 4;

/// A quantity, and how it changes with the moves of some consecutive control points.
#[derive(Clone, Copy)]
pub(super) struct Linear {
    /// The first of those control points.
    first: usize,
    pub value: f64,
    factors: [f64; MAX_ROW_WIDTH],
}

impl Linear {
    pub fn plus(mut self, constant: f64) -> Self {
        self.value += constant;
        self
    }
}

/// Which control points a step may move.
pub(super) struct Freed {
    is_free: Vec<bool>,
    degree: usize,
}

impl Freed {
    pub fn all(batten: &Batten) -> Self {
        Self { is_free: vec![true; batten.draft.points.len()], degree: batten.draft.knots.degree() }
    }

    /// Those that act at some parameters, along the polygon's sides about them, and within `widening` margins.
    pub fn about(batten: &Batten, places: impl Iterator<Item = f64>, widening: usize) -> Self {
        let (draft, margin) = (&batten.draft, widening * MARGIN);
        let (count, degree) = (draft.points.len(), draft.knots.degree());
        let mut is_free = vec![false; count];
        for u in places {
            let (span, about) = (span_at(draft, u), batten.spans_about(u));
            let (first, last) =
                ((span as isize - margin as isize).min(*about.start() as isize), (span + margin).max(*about.end()));
            for control in first..=(last + degree) as isize {
                let last = count as isize - 1;
                let index = if draft.is_closed() { control.rem_euclid(count as isize) } else { control.clamp(0, last) };
                is_free[index as usize] = true;
            }
        }
        Self { is_free, degree }
    }

    fn has(&self, function: usize) -> bool {
        self.is_free.get(function).copied().unwrap_or_else(|| self.is_free[function % self.is_free.len()])
    }

    /// Whether the curve can move in a span.
    fn reaches(&self, span: usize) -> bool {
        (span..=span + self.degree).any(|function| self.has(function))
    }
}

pub(super) struct Model<'a> {
    pub batten: &'a Batten<'a>,
    pub survey: &'a Survey,
    freed: &'a Freed,
    /// Whether each span can move.
    is_moving: Vec<bool>,
    /// How many free control points come before each.
    slots: Vec<usize>,
    /// Zero for a point that is pinned.
    directions: Vec<[DVec3; 2]>,
    freedoms: usize,
    program: HingeProgram,
}

impl<'a> Model<'a> {
    pub fn new(batten: &'a Batten<'a>, survey: &'a Survey, freed: &'a Freed) -> Self {
        let (draft, freedoms) = (&batten.draft, batten.piece.freedoms());
        let (mut slots, mut free) = (Vec::new(), 0);
        for &is_free in &freed.is_free {
            slots.push(free);
            free += usize::from(is_free);
        }
        // A difference reaches into the next span.
        let width = (draft.knots.degree() + 2) * freedoms;
        Self {
            is_moving: (0..draft.spans()).map(|span| freed.reaches(span)).collect(),
            directions: (0..draft.points.len()).map(|control| batten.piece.directions(draft, control)).collect(),
            program: HingeProgram::new(free * freedoms, width, draft.is_closed()),
            batten,
            survey,
            freed,
            slots,
            freedoms,
        }
    }

    pub fn span_moves(&self, span: usize) -> bool {
        self.is_moving[span]
    }

    pub fn sample_moves(&self, index: usize) -> bool {
        self.is_moving[self.survey.at(index).span]
    }

    /// A quantity, from its gradient by each of `count` control points.
    #[inline]
    pub fn linear(&self, value: f64, first: usize, count: usize, gradient: impl Fn(usize) -> DVec3) -> Linear {
        let mut factors = [0.0; MAX_ROW_WIDTH];
        for (offset, own) in factors.chunks_exact_mut(self.freedoms).take(count).enumerate() {
            let (gradient, directions) = (gradient(offset), self.directions[self.batten.draft.control(first + offset)]);
            own.iter_mut().zip(directions).for_each(|(factor, direction)| *factor = gradient.dot(direction));
        }
        Linear { first, value, factors }
    }

    /// How far a place lies from the curve's point at `u` in a direction, which is `value` now.
    pub fn offset(&self, u: f64, direction: DVec3, value: f64) -> Linear {
        let basis = self.batten.draft.knots.basis::<1>(u);
        self.linear(value, basis.first(), basis.row(0).len(), |offset| -basis.row(0)[offset] * direction)
    }

    /// The part along an axis of the curvature times the binormal, at a sample.
    pub fn bend(&self, index: usize, axis: DVec3) -> Linear {
        let (draft, sample) = (&self.batten.draft, self.survey.at(index));
        let basis = draft.knots.basis_in::<3>(sample.span + draft.knots.degree(), sample.u);
        let [_, velocity, acceleration] = draft.combine(&basis);
        let (value, inverse_cube) = (sample.curvature * sample.binormal.dot(axis), sample.speed.powi(-3));
        let by_velocity = (acceleration.cross(axis) - 3.0 * value * sample.speed * velocity) * inverse_cube;
        let by_acceleration = axis.cross(velocity) * inverse_cube;
        let gradient = |offset: usize| basis.row(1)[offset] * by_velocity + basis.row(2)[offset] * by_acceleration;
        self.linear(value, basis.first(), basis.row(0).len(), gradient)
    }

    pub fn quantity(&self, quantity: Quantity, index: usize) -> Linear {
        let (draft, sample) = (&self.batten.draft, self.survey.at(index));
        if quantity == Quantity::Curvature {
            return self.bend(index, sample.binormal);
        }
        let basis = draft.knots.basis_in::<4>(sample.span + draft.knots.degree(), sample.u);
        let [_, velocity, acceleration, jerk] = draft.combine(&basis);
        let turn = velocity.cross(acceleration);
        let by_turn = jerk - 2.0 * sample.torsion * turn;
        let gradients = [acceleration.cross(by_turn), by_turn.cross(velocity), turn];
        let gradient = |offset: usize| {
            (0..3).map(|order| basis.row(order + 1)[offset] * gradients[order]).sum::<DVec3>() / turn.length_squared()
        };
        self.linear(sample.torsion, basis.first(), basis.row(0).len(), gradient)
    }

    /// A weighted sum of quantities in order along the curve, which lie within two neighbouring spans.
    #[inline]
    pub fn sum<const N: usize>(&self, terms: [(f64, &Linear); N]) -> Linear {
        let mut sum = Linear { first: terms[0].1.first, value: 0.0, factors: [0.0; MAX_ROW_WIDTH] };
        for (weight, term) in terms {
            let shift = if term.first == sum.first { 0 } else { self.freedoms };
            sum.value += weight * term.value;
            sum.factors[shift..].iter_mut().zip(&term.factors).for_each(|(sum, factor)| *sum += weight * factor);
        }
        sum
    }

    /// The first unknown and the row, without the control points that stay.
    #[inline]
    fn row(&self, linear: &Linear) -> (usize, [f64; MAX_ROW_WIDTH]) {
        let first = self.slots[self.batten.draft.control(linear.first)] * self.freedoms;
        let reached = linear.first..linear.first + self.freed.degree + 2;
        if reached.clone().all(|function| self.freed.has(function)) {
            return (first, linear.factors);
        }
        let mut row = [0.0; MAX_ROW_WIDTH];
        let kept = linear.factors.chunks_exact(self.freedoms).zip(reached).filter(|own| self.freed.has(own.1));
        row.iter_mut().zip(kept.flat_map(|own| own.0)).for_each(|(entry, factor)| *entry = *factor);
        (first, row)
    }

    pub fn add_square(&mut self, linear: &Linear, weight: f64) {
        let (first, row) = self.row(linear);
        self.program.add_square(first, &row, linear.value, weight);
    }

    /// `slopes` are the prices of a value below zero, and of one above.
    pub fn add_hinge(&mut self, linear: &Linear, slopes: [f64; 2]) {
        let (first, row) = self.row(linear);
        self.program.add_hinge(first, &row, linear.value, slopes);
    }

    /// Makes each move cost `weight` times its square, in sagittas of the detail there.
    pub fn add_damping(&mut self, weight: f64) {
        let draft = &self.batten.draft;
        for control in (0..draft.points.len()).filter(|&control| self.freed.has(control)) {
            let sagitta = self.batten.beside(draft.wrapped(draft.site(control))).1.sagitta();
            for freedom in 0..self.freedoms {
                let factors = std::array::from_fn(|index| f64::from(index == freedom));
                self.add_square(&Linear { first: control, value: 0.0, factors }, weight / (sagitta * sagitta));
            }
        }
    }

    /// The moves of least cost, to within a duality gap for each hinge. `None` if the work is cancelled.
    pub fn solve(&self, gap: f64) -> Option<Vec<f64>> {
        self.batten.setting.may_go_on().then(|| self.program.solve([FIRST_GAP, gap]))?
    }

    /// A graph as the linear model has it after some moves, which is free of the ripples that the model misses.
    pub fn foretold(&self, graph: &Graph, x: &[f64]) -> Graph {
        let value = |&sample: &usize| {
            if !self.sample_moves(sample) {
                return self.survey.at(sample).value(graph.quantity);
            }
            let linear = self.quantity(graph.quantity, sample);
            let (first, row) = self.row(&linear);
            let moves = x[first..].iter().chain(x.iter().cycle());
            linear.value + row.iter().zip(moves).map(|(factor, amount)| factor * amount).sum::<f64>()
        };
        Graph { values: graph.samples.iter().map(value).collect(), ..graph.clone() }
    }

    /// The batten after some moves.
    pub fn moved<'b>(&self, batten: &Batten<'b>, x: &[f64]) -> Batten<'b> {
        let movement = |control: usize| {
            let own = x[self.slots[control] * self.freedoms..].iter().take(self.freedoms);
            own.zip(self.directions[control]).map(|(amount, direction)| amount * direction).sum()
        };
        let count = batten.draft.points.len();
        let mut moves: Vec<DVec3> =
            (0..count).map(|control| if self.freed.has(control) { movement(control) } else { DVec3::ZERO }).collect();
        let mut moved = batten.clone();
        keep_order(&moved.draft.points, &mut moves, moved.draft.is_closed());
        moved.draft.points.iter_mut().zip(moves).for_each(|(point, movement)| *point += movement);
        batten.piece.impose_ends(&mut moved.draft);
        moved.measure(|span| self.is_moving[span]);
        moved
    }
}

/// Shortens the moves about each leg of the control polygon that they would shrink to nothing or turn over.
fn keep_order(points: &[DVec3], moves: &mut [DVec3], closed: bool) {
    let count = points.len();
    let mut shares = vec![1.0; count];
    for from in 0..count - usize::from(!closed) {
        let to = (from + 1) % count;
        let (leg, change) = (points[to] - points[from], moves[to] - moves[from]);
        let strain = (-change.dot(leg) / leg.length_squared()).max(change.length() / leg.length() / 2.0);
        let share = (MAX_CONVERGENCE / strain).min(1.0);
        // The share eases off over some neighbours, so that it makes no kink of its own.
        for step in (0..MARGIN).filter(|_| share < 1.0) {
            let eased = share + (1.0 - share) * step as f64 / MARGIN as f64;
            let before = (closed || from >= step).then(|| (from + MARGIN * count - step) % count);
            let after = (closed || to + step < count).then(|| (to + step) % count);
            before.into_iter().chain(after).for_each(|control| shares[control] = eased.min(shares[control]));
        }
    }
    moves.iter_mut().zip(shares).for_each(|(movement, share)| *movement *= share);
}
