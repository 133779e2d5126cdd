//! A smooth curvature graph, for what distance the noise leaves open.

use super::Search;
use super::economise::FINE_FLOOR;
use super::merit::Merit;
use crate::shaping::{Aim, Model, Roughness, Shape, Steps, Window};

/// Differences of these orders leave a parabola or a cubic alone, as the graph of the curvature, or of its logarithm
/// where it has one sign. Order 2 would often win by chance, and straighten a graph that is truly bent.
const ORDERS: [usize; 2] = [3, 4];
const KNEE: f64 = 0.1;
/// The first weight takes away about this many degrees of freedom. Each next is larger by the factor.
const FIRST_LOSS: f64 = 0.2;
const WEIGHT_FACTOR: f64 = 5.0;
const MAX_WEIGHTS: usize = 14;
/// Larger weights are not tried once the merit is this much past its best, or they take no more freedom than this.
const PAST_BEST: f64 = 2.0;
const LEAST_LOSS: f64 = 0.05;
/// What a degree of freedom has to gain here, where many weights compete for the same chance.
const SMOOTHING_PRICE: f64 = 6.0;
/// Where only noise is left, a law for the curvature is this much likelier than a stiff polynomial with as many freedoms.
const LAW_BONUS: f64 = 8.0;
/// What a control point has to gain even if the smoothing leaves it no freedom.
const CONTROL_PRICE: f64 = 1.0;
/// A long outline is polished in windows about this many spans.
const POLISHED_SPANS: usize = 24;

#[derive(Clone, Copy)]
struct Smoothing {
    score: f64,
    roughness: Option<(Roughness, f64)>,
}

impl Search<'_> {
    /// Smooths a shape, or in its place a larger one with the same pattern and probes if that then has the better merit.
    pub(super) fn best_smoothed(&self, mut shape: Shape, larger: Option<Shape>) -> Shape {
        let window = Window::whole(&shape.draft);
        let merit = self.merit(&shape, window, FINE_FLOOR);
        let own = self.smoothing(&mut shape, window, merit);
        let bonus = if merit.leaves_only_noise(&shape) && shape.draft.knots.degree() > 2 { LAW_BONUS } else { 0.0 };
        if let Some(mut larger) = larger {
            let window = Window::whole(&larger.draft);
            let other = self.smoothing(&mut larger, window, merit);
            if other.score + CONTROL_PRICE < own.score + bonus {
                return self.smoothed(larger, None, other);
            }
        }
        self.smoothed(shape, None, own)
    }

    pub(super) fn polish(&self, mut shape: Shape) -> Shape {
        let breaks = shape.draft.knots.breaks();
        for first in (0..breaks.len() - 1).step_by(POLISHED_SPANS) {
            let window =
                Window::around(&shape.draft, breaks[first], breaks[(first + POLISHED_SPANS).min(breaks.len() - 1)]);
            let merit = self.merit(&shape, window, FINE_FLOOR);
            let smoothing = self.smoothing(&mut shape, window, merit);
            shape = self.smoothed(shape, Some(window), smoothing);
        }
        shape
    }

    /// Without any ripple against the pattern, if that can be had.
    fn smoothed(&self, shape: Shape, window: Option<Window>, smoothing: Smoothing) -> Shape {
        let (aim, pattern) = (Aim { window, smoothing: smoothing.roughness, ..Aim::WITHIN }, shape.pattern());
        [0.0, aim.ripple]
            .into_iter()
            .find_map(|ripple| shape.following(self.piece, &pattern, &Aim { ripple, ..aim }))
            .unwrap_or(shape)
    }

    /// The roughness and weight of best merit, counting the degrees of freedom that they leave.
    fn smoothing(&self, shape: &mut Shape, window: Window, merit: Merit) -> Smoothing {
        let mut best = Smoothing {
            score: merit.of_mean_square(shape.mean_square(window))
                + SMOOTHING_PRICE * (window.count * self.piece.freedoms()) as f64,
            roughness: None,
        };
        if shape.draft.knots.degree() < 3 {
            return best;
        }
        let (model, weight_of_probes) = (Model::new(shape, self.piece, window), shape.weight(window));
        let plain = model.well_posed(shape, self.piece, model.distances.clone());
        let Some(plain_factor) = plain.factor() else { return best };
        let curvatures = || shape.bends.samples.iter().filter(|bend| window.reaches(bend.u)).map(|bend| bend.curvature);
        let knee = (curvatures().all(|curvature| curvature > 0.0) || curvatures().all(|curvature| curvature < 0.0))
            .then_some(KNEE);
        for kind in ORDERS.map(|order| Roughness { order, knee, steps: Steps::Coarse }) {
            let roughness = model.roughness(shape, kind);
            let (mut weight, mut least, mut last) =
                (FIRST_LOSS / plain_factor.share_of(&roughness), f64::INFINITY, f64::INFINITY);
            for step in (0..MAX_WEIGHTS).take_while(|_| roughness.trace() > 0.0) {
                let mut cost = plain.clone();
                cost.add_scaled(&roughness, weight);
                let Some(factor) = cost.factor() else { break };
                let mean_square = model.distances.cost(&factor.solve(cost.right_side())) / weight_of_probes;
                let freedoms = factor.share_of(&model.distances);
                let score = merit.of_mean_square(mean_square) + SMOOTHING_PRICE * freedoms;
                if score < best.score {
                    best = Smoothing { score, roughness: Some((kind, weight)) };
                }
                if score > least + PAST_BEST || (step > 2 && last - freedoms < LEAST_LOSS) {
                    break;
                }
                (weight, least, last) = (WEIGHT_FACTOR * weight, least.min(score), freedoms);
            }
        }
        best
    }
}
