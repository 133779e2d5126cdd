//! Method: sequential quadratic programming. Each step minimises the linearised mean squared distance plus a roughness,
//! subject to the tolerance and to the signs that a pattern gives the curvature and its differences. An excess over the
//! tolerance is an unknown with a steep price, so a step always exists. A shape is accepted on what is measured after
//! the step, never on what the model promised.

use fairline_spline::minimise_subject_to;

use super::limits::Limits;
use super::model::ACCEPTED_STRAIN;
use super::pattern::COUNTED;
use super::{Model, Pattern, Piece, Probe, Roughness, Shape, Window};

/// The price of the excess. It gives up about its inverse, as a share of the tolerance, for a smaller mean distance.
const EXCESS_WEIGHT: f64 = 200.0;
/// A control point moves by at most this share of its shorter leg in one step, within which curvature is nearly linear.
const MAX_MOVE: f64 = 0.3;
/// The model was good if it foretold the cost to this share of it, or of the square of [`NEGLIGIBLE`] tolerances.
const FORETOLD: f64 = 0.03;
const NEGLIGIBLE: f64 = 0.02;
/// After a step, the curvature may break its limits by this many of the solver's leeways.
const SETTLED_LEEWAYS: f64 = 8.0;
/// The shares of each run beside a change that are left free, in the order in which they are narrowed.
const ZONES: [f64; 4] = [0.42, 0.15, 0.04, 0.0];

/// What a solve shall reach.
#[derive(Clone, Copy)]
pub(crate) struct Aim<'a> {
    pub window: Option<Window>,
    /// Whether the probes' limits hold.
    pub guarded: bool,
    pub pattern: Option<&'a Pattern>,
    /// The share of each run beside a change on which the pattern does not hold.
    pub zone: f64,
    /// How far the curvature may go against the pattern, as a share of its mean magnitude.
    pub ripple: f64,
    /// A roughness and its weight.
    pub smoothing: Option<(Roughness, f64)>,
    /// The solve fails as soon as the excess is this many tolerances.
    pub hopeless: f64,
    pub max_steps: usize,
}

impl Aim<'_> {
    /// The least mean distance.
    pub const NEAR: Self = Self {
        window: None,
        guarded: false,
        pattern: None,
        zone: 0.0,
        ripple: 0.0,
        smoothing: None,
        hopeless: f64::INFINITY,
        max_steps: 3,
    };
    /// The least mean distance within the tolerance.
    pub const WITHIN: Self = Self { guarded: true, ripple: COUNTED / 2.0, hopeless: 0.3, max_steps: 8, ..Self::NEAR };
    /// Only measures.
    pub const AS_IT_IS: Self = Self { max_steps: 0, ..Self::WITHIN };
}

impl Shape {
    /// Moves the shape towards an aim, and says whether it is within the tolerance. If not, it may be anywhere.
    pub fn solve(&mut self, piece: &Piece, aim: &Aim) -> bool {
        let window = aim.window.unwrap_or(Window::whole(&self.draft));
        piece.place_ends(&mut self.draft);
        let (mut promise, mut steps) = (None::<(f64, f64)>, 0);
        loop {
            let model = Model::new(self, piece, window);
            let mut cost = model.distances.clone();
            aim.smoothing.inspect(|&(kind, weight)| cost.add_scaled(&model.roughness(self, kind), weight));
            let is_within = model.strain <= ACCEPTED_STRAIN;
            let mut limits = Limits::new(&model, &self.bends, piece.tolerance, aim);
            let (now, negligible) = (cost.cost_at_zero(), (NEGLIGIBLE * piece.tolerance).powi(2));
            let is_settled = promise.is_some_and(|(promised, excess)| {
                let strain_is_foretold = !aim.guarded || is_within || excess > 1.0 - ACCEPTED_STRAIN;
                (now - promised).abs() <= FORETOLD * (now + negligible)
                    && strain_is_foretold
                    && limits.curvature_holds(SETTLED_LEEWAYS)
            });
            if is_settled || steps >= aim.max_steps {
                if aim.guarded && is_within && self.audit(piece, window, ACCEPTED_STRAIN, false) {
                    // More probes are a new problem, and each point can be added only once.
                    (promise, steps) = (None, steps.min(aim.max_steps.saturating_sub(2)));
                    continue;
                }
                return is_within && self.bends.irregularities(piece).next().is_none();
            }
            let (mut problem, excess, mut is_hopeless) =
                (model.well_posed(self, piece, cost.clone()), model.unknowns.excess(), false);
            problem.add(&[(excess, 1.0)], if aim.guarded { -piece.tolerance } else { 0.0 }, EXCESS_WEIGHT);
            let step = minimise_subject_to(&problem, |x, broken| {
                is_hopeless = x[excess] > aim.hopeless * piece.tolerance;
                !is_hopeless && limits.find_broken(x, broken)
            });
            let Some(step) = step.filter(|_| !is_hopeless) else { return false };
            let is_whole_step = self.advance(&model, &step);
            if is_whole_step || steps + 1 == aim.max_steps {
                piece.impose_ends(&mut self.draft);
            }
            (promise, steps) = (is_whole_step.then(|| (cost.cost(&step), step[excess] / piece.tolerance)), steps + 1);
        }
    }

    /// As [`solve`](Self::solve), but only about the probes that are past their limits.
    pub fn solve_in_windows(&mut self, piece: &Piece, aim: &Aim) -> bool {
        let is_over = |probe: &&Probe| probe.strain() > ACCEPTED_STRAIN;
        for _ in 0..self.draft.points.len() {
            let Some(worst) = self.probes.iter().filter(is_over).max_by(|a, b| a.strain().total_cmp(&b.strain()))
            else {
                return self.bends.irregularities(piece).next().is_none();
            };
            // A probe at the rim of a window cannot be reached, so the window grows until there is none.
            let (mut range, mut window) = ((worst.u, worst.u), Window::around(&self.draft, worst.u, worst.u));
            loop {
                let reached = self.probes.iter().filter(is_over).filter(|probe| window.reaches(probe.u));
                let wider = reached.fold(range, |(from, to), probe| (from.min(probe.u), to.max(probe.u)));
                if wider == range {
                    break;
                }
                (range, window) = (wider, Window::around(&self.draft, wider.0, wider.1));
            }
            if !self.solve(piece, &Aim { window: Some(window), ..*aim }) {
                break;
            }
        }
        false
    }

    /// Takes as much of a step as is safe, and says whether that was all of it.
    fn advance(&mut self, model: &Model, step: &[f64]) -> bool {
        let (unknowns, points) = (&model.unknowns, &mut self.draft.points);
        let mut share: f64 = 1.0;
        for (slot, control) in unknowns.window.controls().enumerate() {
            let neighbours = [control + points.len() - 1, control + 1].map(|other| points[other % points.len()]);
            let is_end = [control == 0, control + 1 == points.len()].map(|is_end| is_end && !self.bends.closed);
            let legs = neighbours.iter().zip(is_end).filter(|leg| !leg.1).map(|leg| leg.0.distance(points[control]));
            share = share.min(MAX_MOVE * legs.fold(f64::INFINITY, f64::min) / unknowns.movement(slot, step).length());
        }
        for (slot, control) in unknowns.window.controls().enumerate() {
            points[control] += share * unknowns.movement(slot, step);
        }
        share == 1.0
    }

    /// The shape solved within the tolerance and with no more inflections and extrema than a pattern, if it can be.
    ///
    /// Method: the curvature is free in a zone about each change, so the solver finds where that belongs. If it makes
    /// several changes of one, the zones are narrowed about the best. If even the widest fail, no place within them works.
    pub fn following(&self, piece: &Piece, pattern: &Pattern, aim: &Aim) -> Option<Self> {
        let (mut trial, mut pattern, mut level, mut may_widen) =
            (self.clone(), pattern.clone(), 1, pattern.has_changes());
        while let Some(&zone) = ZONES.get(level) {
            if trial.solve(piece, &Aim { pattern: Some(&pattern), zone, ..*aim }) {
                if trial.count() <= pattern.count() {
                    return Some(trial);
                }
                pattern.recentre(&trial, zone);
                level += 1;
            } else if std::mem::take(&mut may_widen) {
                (trial, level) = (self.clone(), 0);
            } else {
                break;
            }
        }
        None
    }

    /// Checks every point, and says whether all are within the tolerance. Those that are not become probes.
    pub fn holds_everywhere(&mut self, piece: &Piece) -> bool {
        !self.audit(piece, Window::whole(&self.draft), ACCEPTED_STRAIN, true)
    }
}
