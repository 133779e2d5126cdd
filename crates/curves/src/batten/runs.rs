//! The costs that keep a graph to its pattern, or make the pattern simpler.

use super::costs::FORBIDDEN;
use super::model::Model;
use super::pattern::{Pattern, Run, SWING};
use super::survey::{Graph, Quantity};
use super::targets::Limits;
use crate::measure::runs::crossings;

/// A graph may go against its run by this share of the local scale within each span, as a polynomial must to follow a circle.
/// Along the whole run, that adds up to less than a swing.
const RIPPLE: f64 = 0.001;
/// Going against a run by this share is as bad as missing a point by a whole tolerance.
const FORBIDDEN_SWING: f64 = 0.3;
/// A change of sign is this many times worse, since it is kept at one sample and a run at each.
const SIGN_PRICE: f64 = 10.0;
/// Points are few where the polygon's sagitta is over this many tolerances, and flat is under this share of the knee.
const SPARSE_TOLERANCES: f64 = 5.0;
const NEARLY_FLAT: f64 = 0.5;

/// What the removal of a run or of a lobe is worth.
#[derive(Clone, Copy)]
pub(super) struct Rewards {
    pub run: f64,
    pub lobe: f64,
}

impl Model<'_> {
    /// Keeps a graph to a pattern.
    ///
    /// With `rewards`, each run and lobe also costs in proportion to its height, the more the nearer it is to vanishing.
    pub fn add_pattern(&mut self, graph: &Graph, pattern: &Pattern, rewards: Option<Rewards>) {
        let (runs, count) = (pattern.runs(graph, self.survey), graph.values.len());
        if runs.is_empty() {
            return self.add_level(graph);
        }
        // A graph that only rises or only falls has nothing to lose.
        let rewards = rewards.map(|own| if runs.len() == 1 { Rewards { run: 0.0, ..own } } else { own });
        for run in &runs {
            let height = (graph.values[run.ends[1] % count] - graph.values[run.ends[0] % count]).abs();
            self.add_run(graph, run, rewards.map_or(0.0, |rewards| rewards.run * self.ease(graph, run.ends, height)));
        }
        let lobes = rewards.map(|rewards| self.lobes(graph, rewards.lobe)).unwrap_or_default();
        let last = runs.last().filter(|_| !self.survey.closed).map(|run| (run, 1));
        for (run, end) in runs.iter().map(|run| (run, 0)).chain(last) {
            let (landmark, index) = (run.landmarks[end], run.ends[end] % count);
            if self.sample_moves(graph.samples[index]) {
                let forbidden = SIGN_PRICE * FORBIDDEN / (FORBIDDEN_SWING * graph.scale.at(0.0));
                let price = if landmark.keeps_sign { forbidden } else { lobes.get(index).copied().unwrap_or(0.0) };
                let slopes = if landmark.is_peak { [0.0, price] } else { [price, 0.0] };
                let value = self.quantity(graph.quantity, graph.samples[index]);
                self.add_hinge(&value.plus(graph.overshoot(index)), slopes);
                if let Some(bound) = landmark.bound {
                    let price = FORBIDDEN / graph.scale.at(bound) * 3.0;
                    self.add_hinge(&value.plus(-bound), if landmark.is_peak { [0.0, price] } else { [price, 0.0] });
                }
            }
        }
    }

    /// Forbids going against a run, and puts a price on going with it.
    fn add_run(&mut self, graph: &Graph, run: &Run, price: f64) {
        let (survey, count) = (self.survey, graph.values.len());
        let mut known = None;
        for index in run.ends[0]..run.ends[1] {
            let [from, to] = [index, index + 1].map(|own| graph.samples[own % count]);
            let before = known.take();
            let steps = if to > from { to - from } else { to + survey.samples.len() - from };
            // The torsion has gaps where the curve is nearly straight.
            if 2 * steps > survey.per_span || !(self.sample_moves(from) || self.sample_moves(to)) {
                continue;
            }
            let before = before.unwrap_or_else(|| self.quantity(graph.quantity, from));
            let after = known.insert(self.quantity(graph.quantity, to));
            let scale = graph.scale.at(before.value).min(graph.scale.at(after.value));
            let rise = self.sum([(-run.sign(), &before), (run.sign(), after)]);
            let sample = survey.at(to);
            let is_sparse = sample.detail.sagitta() > SPARSE_TOLERANCES * self.batten.piece.tolerance;
            // Among few points, a curve that is kept flat by its neighbours must not buy a closer fit with a dent.
            let keeps_sign = run.landmarks[usize::from(run.sign() * sample.called_sign < 0.0)].keeps_sign;
            if is_sparse
                && keeps_sign
                && sample.called_sign != 0.0
                && graph.scale.level(after.value).abs() < NEARLY_FLAT
            {
                let price = self.wrong_way_price(to, Limits::EXACT) * steps as f64;
                let leeway = sample.called_sign * RIPPLE * graph.scale.at(0.0);
                self.add_hinge(&after.plus(leeway), if sample.called_sign > 0.0 { [price, 0.0] } else { [0.0, price] });
            }
            let ripple = scale
                * (RIPPLE * steps as f64 / survey.per_span as f64)
                    .min(SWING / 2.0 / (run.ends[1] - run.ends[0]) as f64);
            self.add_hinge(&rise.plus(ripple), [FORBIDDEN / (FORBIDDEN_SWING * scale), price]);
        }
    }

    /// Keeps a level graph near its mean.
    fn add_level(&mut self, graph: &Graph) {
        let mean = graph.values.iter().sum::<f64>() / graph.values.len() as f64;
        let (band, forbidden) = (RIPPLE * graph.scale.at(mean), FORBIDDEN / (FORBIDDEN_SWING * graph.scale.at(mean)));
        for &sample in &graph.samples {
            let excess = self.quantity(graph.quantity, sample).plus(-mean);
            self.add_hinge(&excess.plus(-band), [0.0, forbidden]);
            self.add_hinge(&excess.plus(band), [forbidden, 0.0]);
        }
    }

    /// For each value of a graph that changes sign, the price of the height of its lobe.
    fn lobes(&self, graph: &Graph, reward: f64) -> Vec<f64> {
        let (count, closed) = (graph.values.len(), self.survey.closed);
        let mut borders: Vec<usize> = crossings(&graph.levels(), SWING, closed).iter().map(|own| own.0).collect();
        let Some(&first) = borders.first() else { return Vec::new() };
        borders =
            if closed { [borders, vec![first + count]].concat() } else { [vec![0], borders, vec![count - 1]].concat() };
        let mut prices = vec![0.0; count];
        for lobe in borders.windows(2) {
            let height = (lobe[0]..=lobe[1]).map(|index| graph.values[index % count].abs()).fold(0.0, f64::max);
            let price = reward * self.ease(graph, [lobe[0], lobe[1]], height);
            (lobe[0]..=lobe[1]).for_each(|index| prices[index % count] = price);
        }
        prices
    }

    /// The inverse of a swing's height, and less where undoing it would move the curve by more than it has room for.
    fn ease(&self, graph: &Graph, [from, to]: [usize; 2], height: f64) -> f64 {
        let (survey, count) = (self.survey, graph.values.len());
        let sample = |index: usize| graph.samples[index % count] + index / count * survey.samples.len();
        let (length, middle) = (survey.distance(sample(from), sample(to)), survey.at(sample(from.midpoint(to))));
        let lever = if graph.quantity == Quantity::Torsion { middle.curvature * length / 3.0 } else { 1.0 };
        let movement = lever * height * length * length / super::polygon::SAGITTA_DIVISOR / middle.detail.sagitta();
        1.0 / ((height + SWING * graph.scale.at(graph.values[from % count])) * (1.0 + 1.0 * movement))
    }
}
