//! Where a path through unordered points may not be their curve.

use fairline_spline::nearest_on_segment;
use glam::DVec3;

use super::nodes;
use super::path::steps;
use crate::scan::median;
use crate::scan::series::Series;

/// A link of more than this many local steps is a gap, and a jump if the path turns by over so many radians to take it.
pub(super) const JUMP: f64 = 5.0;
const JUMP_TURN: f64 = 1.0;
/// Nodes up to this many apart along the path are one strand, and give its local step.
const STRAND: usize = 6;
/// Where points crowd, so are those that the path reaches in under this many times their distance.
const DETOUR: f64 = 2.0;
/// Another strand within this many local steps could have had a node.
const NEAR: f64 = 1.5;
/// A kink is more than this many times the median fourth difference, and than this share of the local step.
const KINK: f64 = 8.0;
const LEAST_KINK: f64 = 0.03;
/// A corner turns by this many radians more than the bend about it, and than noise explains.
const CORNER: f64 = 0.4;
/// An open path that turns by more radians than this went out along a branch and came back.
const HAIRPIN: f64 = 2.7;
/// Strands within this many times that median, or within [`LEAST_KINK`], cannot be told apart.
const SAME_LINE: f64 = 5.0;

/// The first place at which a path jumps, ends on itself, kinks beside another strand, or runs back over itself.
///
/// Points that branch make it do one of these, and so does a wrong turn at a crossing. Two strands that touch with the
/// same tangent and curvature pass, whichever way the path went on. `blur` is how far a node may be off for having the
/// points of two strands averaged into it.
pub(super) fn first(places: &[DVec3], is_loop: bool, blur: f64) -> Option<DVec3> {
    let steps = steps(places);
    let usual = median(steps.clone());
    let turns = (0..steps.len()).map(|link| turn_across(places, link, usual)).collect();
    let gaps = gaps_to_other_strands(places);
    let survey = Survey { places, is_loop, blur, steps, usual, turns, gaps, scatter: scatter(places) };
    let tests = [Survey::end_on_itself, Survey::kink, Survey::corner, Survey::retrace, Survey::hairpin, Survey::jump];
    tests.iter().find_map(|test| test(&survey)).map(|node| places[node])
}

/// A path with its measures. Each test gives the first node that fails it.
struct Survey<'a> {
    places: &'a [DVec3],
    is_loop: bool,
    blur: f64,
    /// The length of each link, their median, and the turn across each.
    steps: Vec<f64>,
    usual: f64,
    turns: Vec<f64>,
    /// How far each node is from another strand.
    gaps: Vec<f64>,
    scatter: f64,
}

impl Survey<'_> {
    fn end_on_itself(&self) -> Option<usize> {
        [0, self.places.len() - 1].into_iter().find(|&end| !self.is_loop && self.is_near_other_strand(end))
    }

    /// A node that belongs to the strand beside it.
    fn kink(&self) -> Option<usize> {
        let overlap = if self.is_loop { 2 } else { 0 };
        let around = [&self.places[self.places.len() - overlap..], self.places, &self.places[..overlap]].concat();
        let is_kink =
            |&(node, size): &(usize, f64)| self.is_near_other_strand(node) && size > self.resolution(node, KINK);
        (2 - overlap..).zip(Series::unrolled(&around).differences::<5>()).find(is_kink).map(|(node, _)| node)
    }

    /// A turn from one strand of a crossing on to the other.
    fn corner(&self) -> Option<usize> {
        let least = CORNER + SAME_LINE * self.scatter / self.usual;
        let is_corner = |&link: &usize| {
            let bend = self.turns[link - STRAND].max(self.turns[link + STRAND]);
            self.turns[link] > bend + least && self.is_near_other_strand(link)
        };
        (STRAND..self.turns.len().saturating_sub(STRAND)).find(is_corner)
    }

    fn retrace(&self) -> Option<usize> {
        let is_doubled = |node: &usize| self.gaps[*node] < self.resolution(*node, SAME_LINE);
        let doubled: Vec<usize> = (0..self.places.len()).filter(is_doubled).collect();
        doubled.windows(STRAND + 1).find(|run| run[STRAND] - run[0] < STRAND + STRAND / 2).map(|run| run[0])
    }

    /// Besides the edge that it was opened at, a loop may have one more, as a lens does.
    fn hairpin(&self) -> Option<usize> {
        let links: Vec<usize> = (0..self.turns.len()).filter(|&link| self.turns[link] > HAIRPIN).collect();
        links.chunk_by(|a, b| b - a <= STRAND).nth(usize::from(self.is_loop)).map(|links| links[0])
    }

    fn jump(&self) -> Option<usize> {
        let nearer_end = |&link: &usize| link + usize::from(self.gaps[link + 1] < self.gaps[link]);
        jumps(self.places).first().map(nearer_end).or((self.is_loop && is_torn(self.places)).then_some(0))
    }

    fn is_near_other_strand(&self, node: usize) -> bool {
        self.gaps[node] < NEAR * self.local_step(node)
    }

    /// The least offset at a node that means something, if that takes so many times the scatter.
    fn resolution(&self, node: usize, scatters: f64) -> f64 {
        (scatters * self.scatter).max(LEAST_KINK * self.local_step(node)).max(self.blur)
    }

    fn local_step(&self, node: usize) -> f64 {
        let near = &self.steps[node.saturating_sub(STRAND)..self.steps.len().min(node + STRAND)];
        near.iter().sum::<f64>() / near.len() as f64
    }
}

/// Whether a loop jumps, be it only from its last node to its first.
pub(super) fn is_torn(places: &[DVec3]) -> bool {
    !jumps(&places.repeat(2)).is_empty()
}

/// The long links that are out of line with the path.
pub(super) fn jumps(places: &[DVec3]) -> Vec<usize> {
    let steps = steps(places);
    let last = places.len() - 1;
    let is_jump = |&link: &usize| {
        let sides = [&steps[link.saturating_sub(STRAND)..link], &steps[link + 1..last.min(link + 1 + STRAND)]];
        let across = places[link + 1] - places[link];
        let headings = [places[link] - places[link.saturating_sub(3)], places[last.min(link + 4)] - places[link + 1]];
        headings.iter().any(|heading| heading.dot(across) < JUMP_TURN.cos() * heading.length() * across.length())
            && steps[link] > JUMP * median(sides.concat())
    };
    (0..last).filter(is_jump).collect()
}

/// The turn from before a link to after it. Over two `usual` steps each way, a blunt edge turns as far as a sharp one,
/// and noise does not.
pub(super) fn turn_across(places: &[DVec3], link: usize, usual: f64) -> f64 {
    let is_long = |chord: &DVec3| chord.length() > 2.0 * usual;
    let before = places[..link].iter().rev().map(|earlier| places[link] - earlier).find(is_long);
    let after = places[link + 2..].iter().map(|later| later - places[link + 1]).find(is_long);
    before.zip(after).map_or(0.0, |(before, after)| before.angle_between(after))
}

/// The median fourth difference, which is two thirds of the deviation of the noise.
pub(super) fn scatter(places: &[DVec3]) -> f64 {
    median(Series::unrolled(places).differences::<5>())
}

/// Whether the gap between the ends is no more than points along a loop leave.
pub(super) fn ends_meet(places: &[DVec3]) -> bool {
    let longest = steps(places).into_iter().fold(0.0, f64::max);
    places[0].distance(places[places.len() - 1]) <= JUMP * longest
}

/// How far each node is from the links of other strands, or infinity if none is among its neighbours.
fn gaps_to_other_strands(places: &[DVec3]) -> Vec<f64> {
    let strand = (places.len() / STRAND).clamp(2, STRAND);
    let last = places.len() - 1;
    let mut lengths = vec![0.0];
    for step in steps(places) {
        lengths.push(lengths[lengths.len() - 1] + step);
    }
    let around = lengths[last] + places[last].distance(places[0]);
    let gap = |(node, near): (usize, Vec<usize>)| {
        let is_apart = |&other: &usize| {
            let along = (lengths[node] - lengths[other]).abs();
            (strand + 1..last.saturating_sub(strand)).contains(&node.abs_diff(other))
                && along.min(around - along) > DETOUR * places[node].distance(places[other])
        };
        let links = near.into_iter().filter(is_apart).flat_map(|other| other.saturating_sub(1)..last.min(other + 1));
        links
            .map(|link| nearest_on_segment(places[link], places[link + 1], places[node]).1)
            .fold(f64::INFINITY, f64::min)
    };
    nodes::neighbours(places).into_iter().enumerate().map(gap).collect()
}
