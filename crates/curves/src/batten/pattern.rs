//! Where a graph rises and where it falls.

use super::state::Warp;
use super::survey::{Graph, Survey};
use crate::measure::runs::{crossings, turns};

/// A swing of this share of the local scale is a run of its own. It lies far under what the measures count.
pub(super) const SWING: f64 = 0.003;
/// A swing or a lobe that the pattern does not have is mended if it passes this share.
const FLAW: f64 = 0.005;
/// A graph is level with an extremum within this share of the local scale, and this share of the lower run beside it.
const PLATEAU: f64 = 0.05;
const PLATEAU_SHARE: f64 = 1.0 / 3.0;
/// On fewer knots a landmark may grow by this share of the lower run beside it,
const GROWTH_SHARE: f64 = 0.5;
/// but the magnitude at an end, and at a peak, by no more than these powers of e.
const MAX_END_GROWTH: f64 = 0.3;
const MAX_PEAK_GROWTH: f64 = 1.0;

/// An extremum of a graph, or an end.
#[derive(Clone, Copy, Debug)]
pub(super) struct Landmark {
    u: f64,
    pub is_peak: bool,
    /// Whether the graph turns back here before it reaches zero.
    pub keeps_sign: bool,
    /// How far the graph may go here, once that is fixed.
    pub bound: Option<f64>,
}

/// The landmarks of one graph in order. A graph that is level has none.
#[derive(Clone, Debug)]
pub(super) struct Pattern {
    landmarks: Vec<Landmark>,
}

/// The stretch of a graph between two landmarks. On a closed graph its indices may run on past the last.
pub(super) struct Run {
    pub ends: [usize; 2],
    pub landmarks: [Landmark; 2],
}

impl Run {
    /// 1 if it rises, and -1 if it falls.
    pub fn sign(&self) -> f64 {
        if self.landmarks[1].is_peak { 1.0 } else { -1.0 }
    }
}

/// The changes of sign and the extrema of a graph, from twice what is a flaw.
pub(super) fn count(graph: &Graph, closed: bool) -> [usize; 2] {
    let levels = graph.levels();
    if levels.is_empty() {
        [0; 2]
    } else {
        [crossings, turns].map(|changes| changes(&levels, 2.0 * FLAW, closed).len())
    }
}

impl Pattern {
    pub fn of(graph: &Graph, survey: &Survey) -> Self {
        let (levels, count) = (graph.levels(), graph.values.len());
        let (least, most) =
            levels.iter().fold((f64::MAX, f64::MIN), |(least, most), &own| (own.min(least), own.max(most)));
        if count < 2 || most - least < SWING {
            return Self { landmarks: Vec::new() };
        }
        let mut found = turns(&levels, SWING, survey.closed);
        // Whether the polygon rules out the whole lobe of one sign about an index.
        let is_uncalled = |index: usize, sign: f64| {
            let [back, forth] = if survey.closed { [count; 2] } else { [index + 1, count - index] };
            let in_lobe = |&other: &usize| sign * levels[other] > 0.0;
            let before = (0..back).map(|step| (index + count - step) % count).take_while(in_lobe);
            let after = (0..forth).map(|step| (index + step) % count).take_while(in_lobe);
            before.chain(after).all(|other| sign * survey.at(graph.samples[other]).called_sign < 0.0)
        };
        if !survey.closed {
            let starts_high = found.first().map_or(levels[0] > levels[count - 1], |first| !first.1);
            found.insert(0, (0, starts_high));
            found.push((count - 1, !found[found.len() - 1].1));
        }
        let landmark = |(index, is_peak): (usize, bool)| {
            let sign = if is_peak { 1.0 } else { -1.0 };
            let keeps_sign = sign * levels[index] < SWING || is_uncalled(index, sign);
            Landmark { u: survey.at(graph.samples[index]).u, is_peak, keeps_sign, bound: None }
        };
        let mut pattern = Self { landmarks: found.into_iter().map(landmark).collect() };
        pattern.recentre(graph, survey);
        pattern
    }

    /// The number of its landmarks, and again of those that are the crest of a lobe.
    pub fn complexity(&self) -> usize {
        self.landmarks.iter().map(|landmark| 1 + usize::from(!landmark.keeps_sign)).sum()
    }

    /// Keeps each extremum and each end from growing much past what it is in a graph. No count would show a hook.
    pub fn bound_by(&mut self, graph: &Graph, survey: &Survey) {
        let (runs, levels) = (self.runs(graph, survey), graph.levels());
        let level = |index: usize| levels[index % levels.len()];
        let height = |run: &Run| (level(run.ends[1]) - level(run.ends[0])).abs();
        for (place, landmark) in self.landmarks.iter_mut().enumerate().filter(|_| !runs.is_empty()) {
            let before = runs.get(place.wrapping_sub(1)).or(runs.last().filter(|_| survey.closed));
            let own = runs.get(place).map_or(levels[levels.len() - 1], |run| level(run.ends[0]));
            let sign = if landmark.is_peak { 1.0 } else { -1.0 };
            let lesser_run = before.into_iter().chain(runs.get(place)).map(height).fold(f64::INFINITY, f64::min);
            let growth = FLAW + GROWTH_SHARE * lesser_run;
            let most = if before.is_none() || place == runs.len() { MAX_END_GROWTH } else { MAX_PEAK_GROWTH };
            let growth = if sign * own > 0.0 { growth.min(most) } else { growth };
            landmark.bound = Some(graph.scale.value_at(own + sign * growth));
        }
    }

    pub fn warped(&self, warp: &Warp) -> Self {
        Self { landmarks: self.landmarks.iter().map(|own| Landmark { u: warp.at(own.u), ..*own }).collect() }
    }

    pub fn runs(&self, graph: &Graph, survey: &Survey) -> Vec<Run> {
        let count = graph.samples.len();
        if count < 2 || self.landmarks.is_empty() {
            return Vec::new();
        }
        let u = |index: usize| survey.at(graph.samples[index]).u;
        let nearest = |landmark: &Landmark| {
            let next = graph.samples.partition_point(|&sample| survey.at(sample).u < landmark.u).clamp(1, count - 1);
            (next - usize::from(landmark.u - u(next - 1) < u(next) - landmark.u), *landmark)
        };
        let mut marks: Vec<(usize, Landmark)> = self.landmarks.iter().map(nearest).collect();
        if survey.closed {
            marks.push((marks[0].0 + count, marks[0].1));
        } else {
            marks[0].0 = 0;
            marks[self.landmarks.len() - 1].0 = count - 1;
        }
        marks.windows(2).map(|pair| Run { ends: [pair[0].0, pair[1].0], landmarks: [pair[0].1, pair[1].1] }).collect()
    }

    /// Moves each extremum to the middle of the plateau that it lies on.
    ///
    /// A graph that is kept from having its extremum where it would like to is level from here to beyond there. So this
    /// finds the best place by bisection, and the graph keeps to the pattern all the while.
    pub fn recentre(&mut self, graph: &Graph, survey: &Survey) {
        let (runs, levels, count) = (self.runs(graph, survey), graph.levels(), graph.values.len());
        for (place, after) in runs.iter().enumerate().skip(usize::from(!survey.closed)) {
            let before = &runs[(place + runs.len() - 1) % runs.len()];
            let index = after.ends[0] + count;
            let depth = |other: usize| after.sign() * (levels[other % count] - levels[index % count]);
            let reach = |run: &Run| (run.ends[1] - run.ends[0]).saturating_sub(1);
            let heights = [depth(index + before.ends[0] - before.ends[1]), depth(after.ends[1])];
            let level = PLATEAU.min(PLATEAU_SHARE * heights[0].min(heights[1]));
            let back = (1..=reach(before)).take_while(|step| depth(index - step) < level).count();
            let forth = (1..=reach(after)).take_while(|step| depth(index + step) < level).count();
            let middle = if forth > back { index + (forth - back) / 2 } else { index - (back - forth) / 2 };
            self.landmarks[place].u = survey.at(graph.samples[middle % count]).u;
        }
        // An extremum may have crossed the seam.
        let first = self.landmarks.windows(2).position(|pair| pair[1].u < pair[0].u);
        self.landmarks.rotate_left(first.filter(|_| survey.closed).map_or(0, |last| last + 1));
    }

    /// The parameters at which a graph goes against the pattern enough to matter.
    pub fn flaws(&self, graph: &Graph, survey: &Survey) -> Vec<f64> {
        let (levels, count) = (graph.levels(), graph.values.len());
        let u = |index: usize| survey.at(graph.samples[index % count]).u;
        let mut runs = self.runs(graph, survey);
        if runs.is_empty() && count > 0 {
            return turns(&levels, FLAW, survey.closed).into_iter().map(|turn| u(turn.0)).collect();
        }
        // An extremum that has only moved is no flaw.
        let middles: Vec<usize> = runs.iter().map(|run| run.ends[0].midpoint(run.ends[1])).collect();
        for place in 0..runs.len().saturating_sub(usize::from(!survey.closed)) {
            let (next, sign) = ((place + 1) % runs.len(), runs[place].sign());
            let lap = if next == 0 { count } else { 0 };
            let height = |index: &usize| sign * levels[index % count];
            let best = (middles[place]..=middles[next] + lap).max_by(|a, b| height(a).total_cmp(&height(b)));
            runs[place].ends[1] = best.unwrap_or(runs[place].ends[1]);
            runs[next].ends[0] = runs[place].ends[1];
            runs[next].ends[1] += lap;
        }
        let mut flaws = Vec::new();
        for run in &runs {
            let mut highest = f64::NEG_INFINITY;
            for index in run.ends[0]..=run.ends[1] {
                let own = index % count;
                let passed = if run.ends.contains(&index) { graph.overshoot(own) } else { 0.0 };
                let level = run.sign() * graph.scale.level(graph.values[own] + passed);
                highest = highest.max(level);
                let crosses = |end: usize, level: f64| run.landmarks[end].keeps_sign && level < -FLAW;
                if level < highest - FLAW || crosses(0, level) || crosses(1, -level) {
                    flaws.push(u(index));
                }
            }
        }
        flaws
    }
}
