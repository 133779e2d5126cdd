//! The second stage: the fewest inflections and extrema that the tolerance allows.

use super::model::{Freed, Model};
use super::pattern::Pattern;
use super::runs::Rewards;
use super::state::Batten;
use super::survey::Survey;
use super::targets::Limits;
use crate::fairest::spacing::resampled;

const SAMPLES_PER_SPAN: usize = 3;
/// The rounds end when one leaves this share of the landmarks, or after so many.
const SETTLED: f64 = 0.97;
const MAX_ROUNDS: usize = 5;
/// An inflection is worth more than an extremum, and both far more than nearness.
const REWARDS: Rewards = Rewards { run: 1e3, lobe: 3e3 };
const NEARNESS: f64 = 3.0;
/// The pattern must fit this share of the tolerance, since fewer knots will need the rest.
const AIMED_STRAIN: f64 = 0.95;
/// The duality gap that is enough to tell the pattern.
const GAP: f64 = 1e-2;
const DAMPING: f64 = 1e-2;

impl Batten<'_> {
    /// The calmest batten near this one on a fixed number of spans.
    pub fn calmed_on(&self, degree: usize, spans: usize) -> Option<Self> {
        let mut start = self.clone();
        start.draft = self.draft.reknotted(degree, &resampled(&self.draft.knots.breaks(), spans))?;
        self.piece.impose_ends(&mut start.draft);
        start.measure(|_| true);
        let (calm, patterns) = start.calmed()?;
        let (relaxed, patterns) = calm.relaxed(patterns)?;
        Some(relaxed.holding(patterns, None)?.batten)
    }

    /// The batten with a simpler pattern for each of its graphs. Its curvature is a staircase, until it is relaxed.
    pub fn calmed(mut self) -> Option<(Self, Vec<Pattern>)> {
        let mut patterns: Vec<Pattern> = Vec::new();
        for round in 0..MAX_ROUNDS {
            let survey = Survey::of(&self, SAMPLES_PER_SPAN);
            let graphs = survey.graphs();
            if round == 0 {
                patterns = graphs.iter().map(|graph| Pattern::of(graph, &survey)).collect();
            }
            let freed = Freed::all(&self);
            let mut model = Model::new(&self, &survey, &freed);
            model.add_targets(Limits { aim: AIMED_STRAIN, nearness: NEARNESS, ..Limits::EXACT });
            model.add_smoothness(true);
            for (graph, pattern) in graphs.iter().zip(&patterns) {
                model.add_pattern(graph, pattern, Some(REWARDS));
            }
            model.add_ends();
            model.add_damping(DAMPING);
            let moves = model.solve(GAP)?;
            let before: usize = patterns.iter().map(Pattern::complexity).sum();
            patterns = graphs.iter().map(|graph| Pattern::of(&model.foretold(graph, &moves), &survey)).collect();
            self = model.moved(&self, &moves);
            let after: usize = patterns.iter().map(Pattern::complexity).sum();
            if round > 0 && after as f64 >= SETTLED * before as f64 {
                break;
            }
        }
        Some((self, patterns))
    }
}
