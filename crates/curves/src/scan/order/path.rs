//! The line that unordered points follow.

use glam::DVec3;

use super::tour::Tour;
use super::{MIN_POINTS, doubt, nodes, sorted_along};
use crate::scan::{Point, median};

/// More nodes than this cost time, and resolve nothing that a section has.
const MAX_NODES: usize = 1500;
/// More points than this add nothing to the nodes.
const MAX_POINTS: usize = 20_000;
/// Points nearer than this share of the size are one node.
const LEAST_RADIUS: f64 = 1e-9;
/// If the median node turns the path by more radians than this against its neighbours, noise steers it.
const MAX_ROUGHNESS: f64 = 0.25;
/// The nodes of a thick line are spaced wider by this factor until it is smooth, but not past this share of the size.
const WIDENING: f64 = 1.5;
const MAX_RADIUS: f64 = 0.08;
/// Nodes nearer than this many times their scatter are merged, if more than the second share of them are.
const CLEARANCE: f64 = 6.0;
const CROWDED_SHARE: f64 = 0.02;
/// Noise that is sorted into two sides leaves them about four times their scatter apart, and an outline more than this.
const MIN_THICKNESS: f64 = 10.0;
/// Up to this many points are too few to average.
const FEW_POINTS: usize = 40;
/// Among more nodes than this, the sides of an outline are further apart than the steps for most of its length.
const MAX_THIN_NODES: usize = 300;
/// So many doubtful places are mended, the first by clearing this many nodes: two on each arm of a crossing.
const MAX_MENDS: usize = 6;
const CLEARED_NODES: usize = 8;
/// A piece between two jumps is strays if it has at most this share of the nodes, or two. All together have five times that.
const STRAY_SHARE: f64 = 0.02;

/// A polyline through points, or through the middle of them where they are thick.
pub(super) struct Path {
    pub places: Vec<DVec3>,
    /// Whether it was found as a loop, and then opened.
    pub is_loop: bool,
    /// A place at which it may not be the curve.
    pub doubt: Option<DVec3>,
}

impl Path {
    /// The path, or `None` if the points are a cloud.
    ///
    /// Method: the points are merged into nodes that are far apart beside their noise, and put in the order of a
    /// [`Tour`]. Turning costs, so that carries straight on through a crossing. An open tour can leave out one side of a
    /// thin edge by ending on itself, so a doubtful one is tried as a loop.
    pub fn through(points: &[Point]) -> Option<Self> {
        let places: Vec<DVec3> =
            points.iter().step_by(points.len().div_ceil(MAX_POINTS)).map(|point| point.place).collect();
        let mut radius = if places.len() > MAX_NODES { 0.5 / MAX_NODES as f64 } else { LEAST_RADIUS };
        let mut nodes = nodes::spaced(&places, radius);
        while nodes.len() > MAX_NODES {
            radius *= WIDENING;
            nodes = nodes::spaced(&places, radius);
        }
        let finest = nodes.clone();
        let mut blur = 0.0;
        while nodes.len() >= MIN_POINTS - 1 && radius <= MAX_RADIUS {
            let tour = Tour::greedy(&nodes);
            let greedy = tour.places();
            let is_smooth = roughness(&greedy) <= MAX_ROUGHNESS;
            let mut wanted = CLEARANCE * doubt::scatter(&greedy);
            if !is_smooth {
                if let Some(path) = Self::around_thin_outline(&nodes, blur) {
                    return Some(path);
                }
                wanted = WIDENING * radius.max(median(steps(&greedy)));
            } else if blur > 0.0 || finest.len() <= FEW_POINTS || !is_crowded(&greedy, wanted) {
                let path = Self::open_or_closed(tour, blur);
                return path.doubt.and_then(|_| Self::around_thin_outline(&nodes, blur)).or(Some(path));
            }
            if finest.len() <= FEW_POINTS {
                break;
            }
            radius = wanted;
            blur = radius / 2.0;
            nodes = nodes::centroids(&places, radius);
        }
        // A few points turn unevenly without any noise, and the fewer the more.
        let few = (3..=FEW_POINTS).contains(&finest.len()).then(|| Self::open_or_closed(Tour::greedy(&finest), 0.0));
        few.filter(|path| roughness(&path.places) <= MAX_ROUGHNESS * (FEW_POINTS as f64 / finest.len() as f64).powi(2))
    }

    /// The polyline to sort the points along. That of a loop runs on into its gap from both sides.
    pub fn guide(&self) -> Vec<DVec3> {
        let [first, last] = [self.places[0], self.places[self.places.len() - 1]];
        // Short of the middle, so that the two ends stay apart.
        let into_gap = |from: DVec3, to: DVec3| self.is_loop.then(|| from.lerp(to, 0.49));
        into_gap(first, last).into_iter().chain(self.places.iter().copied()).chain(into_gap(last, first)).collect()
    }

    fn new(mut places: Vec<DVec3>, is_loop: bool, blur: f64) -> Self {
        places = without_strays(places);
        if is_loop {
            places = without_strays(opened(places));
        }
        let doubt = doubt::first(&places, is_loop, blur);
        Self { places, is_loop, doubt }
    }

    fn open_or_closed(tour: Tour, blur: f64) -> Self {
        let places = tour.improved(false);
        let open = Self::mended(places.clone(), false, blur);
        if open.doubt.is_none() && !doubt::ends_meet(&open.places) {
            return open;
        }
        let closed = Self::mended(Tour::new(&places).improved(true), true, blur);
        if closed.doubt.is_none() { closed } else { open }
    }

    /// A tour sticks where the nodes of a crossing must change strands together. Without them it carries straight on,
    /// and they then go to whichever strand is nearer.
    fn mended(mut places: Vec<DVec3>, is_loop: bool, blur: f64) -> Self {
        let first = Self::new(places.clone(), is_loop, blur);
        let mut doubt = first.doubt;
        for attempt in 0..MAX_MENDS {
            let Some(place) = doubt else { break };
            let mut distances: Vec<f64> = places.iter().map(|node| node.distance(place)).collect();
            distances.sort_by(f64::total_cmp);
            let reach = distances[(CLEARED_NODES + attempt).min(places.len() / 4)];
            let cleared: Vec<DVec3> = places.iter().copied().filter(|node| node.distance(place) >= reach).collect();
            if cleared.len() < MIN_POINTS {
                break;
            }
            let mut skeleton = Tour::new(&cleared).improved(is_loop);
            skeleton.extend(is_loop.then_some(skeleton[0]));
            let nodes: Vec<Point> = places.iter().copied().map(Point::added).collect();
            let Some(sorted) = sorted_along(&skeleton, &nodes) else { break };
            places = Tour::new(&sorted.iter().map(|node| node.place).collect::<Vec<DVec3>>()).improved(is_loop);
            let path = Self::new(places.clone(), is_loop, blur);
            doubt = path.doubt;
            if doubt.is_none() {
                return path;
            }
        }
        first
    }

    /// The loop out along one side of an outline and back along the other, if the nodes have two smooth sides.
    ///
    /// Where the sides are nearer to each other than their points are, shortest links would zigzag between them.
    fn around_thin_outline(nodes: &[DVec3], blur: f64) -> Option<Self> {
        if nodes.len() > MAX_THIN_NODES {
            return None;
        }
        let mut by_x = nodes.to_vec();
        by_x.sort_by(|a, b| a.x.total_cmp(&b.x));
        let is_above = |&index: &usize| {
            let before = &by_x[index.saturating_sub(2)..index.max(1)];
            let after = &by_x[(index + 1).min(nodes.len() - 1)..nodes.len().min(index + 3)];
            let [from, to] = [before, after].map(|side| side.iter().sum::<DVec3>() / side.len() as f64);
            (to - from).cross(by_x[index] - from).z > 0.0
        };
        let (above, below): (Vec<usize>, Vec<usize>) = (0..nodes.len()).partition(is_above);
        let around: Vec<DVec3> = above.iter().chain(below.iter().rev()).map(|&index| by_x[index]).collect();
        let path = Self::new(Tour::new(&around).improved(true), true, blur);
        let area: f64 =
            path.places.windows(2).map(|pair| (pair[0] - path.places[0]).cross(pair[1] - path.places[0]).z / 2.0).sum();
        let thickness = 2.0 * area.abs() / steps(&path.places).iter().sum::<f64>();
        let has_two_sides = thickness > MIN_THICKNESS * doubt::scatter(&path.places).max(blur / 2.0)
            && roughness(&path.places) <= MAX_ROUGHNESS
            && !doubt::is_torn(&path.places);
        has_two_sides.then_some(path)
    }
}

pub(super) fn steps(places: &[DVec3]) -> Vec<f64> {
    places.windows(2).map(|pair| pair[0].distance(pair[1])).collect()
}

fn is_crowded(places: &[DVec3], clearance: f64) -> bool {
    steps(places).into_iter().filter(|&step| step < clearance).count() as f64 > CROWDED_SHARE * places.len() as f64
}

/// The median change of the turn from one node to the next, in radians.
fn roughness(places: &[DVec3]) -> f64 {
    let directions: Vec<DVec3> = places.windows(2).map(|pair| (pair[1] - pair[0]).normalize_or_zero()).collect();
    let change = |three: &[DVec3]| (three[0] + three[2]).reject_from_normalized(three[1]).length();
    let is_forward = |three: &[DVec3]| (three[0] + three[2]).dot(three[1]) > 0.0;
    median(directions.windows(3).map(|three| if is_forward(three) { change(three) } else { 2.0 }).collect())
}

/// A loop without the link that is longest and sharpest: its gap, or its trailing edge.
fn opened(mut places: Vec<DVec3>) -> Vec<DVec3> {
    let count = places.len();
    let usual = median(steps(&places));
    let thrice = places.repeat(3);
    let merit = |link: usize| {
        thrice[link].distance(thrice[link + 1]) / usual + doubt::JUMP * doubt::turn_across(&thrice, link, usual)
    };
    let merits = (count..2 * count).map(merit).enumerate();
    let last = merits.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0);
    places.rotate_left((last + 1) % count);
    places
}

/// The path without the small pieces that it jumps aside to.
fn without_strays(places: Vec<DVec3>) -> Vec<DVec3> {
    let most = STRAY_SHARE * places.len() as f64;
    let starts = doubt::jumps(&places).into_iter().map(|link| link + 1);
    let cuts: Vec<usize> = [0].into_iter().chain(starts).chain([places.len()]).collect();
    let pieces = cuts.windows(2).map(|cut| &places[cut[0]..cut[1]]);
    let kept: Vec<DVec3> = pieces.filter(|piece| piece.len() as f64 > most.max(2.0)).flatten().copied().collect();
    if (places.len() - kept.len()) as f64 <= 5.0 * most { kept } else { places }
}
