//! Where an outline has a kink.
//!
//! Method: about each corner of the guide, a line is laid along each side, from just far enough away that a kink would
//! show beside the tolerance. It is a corner if the points between keep to the wedge of those lines, as those of a
//! fillet do not. Where the points are too sparse for that, it is one if both sides run steadily into it. One large
//! turn among growing ones is a nose. A fillet with a radius of under about three tolerances counts as a corner.

use std::f64::consts::PI;

use fairline_spline::nearest_on_segment;
use glam::DVec3;

use super::Section;

/// Smaller kinks, in radians, are rounded.
const MIN_ANGLE: f64 = 0.15;
/// Larger ones are corners on any evidence.
const SURE_ANGLE: f64 = 2.6;
/// Among sparse points, so are those over this, unless a side tightens. A triangle of points still gives its circle.
const SPARSE_ANGLE: f64 = 2.2;
/// The lines start at least this many tolerances from the kink, and so far that it stands the second number off their chord.
const MIN_REACH: f64 = 5.0;
const MIN_HEIGHT: f64 = 3.5;
/// They start no further than this share of the size, unless the points are further apart.
const MAX_REACH: f64 = 0.05;
/// Each side is three groups of points, each out to this many times the distance at which it starts.
const GROUP_GROWTH: f64 = 1.45;
/// Two finds at one place are one corner unless they are this many reaches apart along the outline.
const SAME_CORNER_REACHES: f64 = 6.0;
const LONGER_TRIES: i32 = 3;
/// The two sides of a corner together bend by less than this share of its angle. On a circle they bend by all of it.
const MAX_BEND_SHARE: f64 = 0.2;
/// A side tightens if its curvature grows by this factor from one point to the next.
const TIGHTENING: f64 = 1.8;
/// Nearer than this many tolerances, a nose may only be the rounding of a corner.
const MIN_NOSE_TOLERANCES: f64 = 10.0;
/// A turn of more than this many radians is a corner on the word of one side, since an arc from there would bulge out.
const ONE_SIDED_ANGLE: f64 = 1.4;
/// Noise over this share of the tolerance would tilt a line through two small groups.
const NOISY: f64 = 0.5;
/// Such a side is cut into so many parts: one next to the kink, and two for each group.
const AVERAGED_PARTS: usize = 7;
/// The points keep to the wedge within this share of the tolerance, and some of their noise.
const WEDGE_SHARE: f64 = 0.75;
const NOISE_SHARE: f64 = 0.5;

struct Side {
    /// The centroids of the groups, from the kink outwards.
    groups: Vec<DVec3>,
    /// How many points come before the first group.
    inner: usize,
}

/// How the points on one side of a large turn lead up to it.
#[derive(Clone, Copy, PartialEq)]
enum Approach {
    /// Straight, or bending gently and evenly, as into a corner.
    Steady,
    /// Ever more tightly and the same way, as into a nose.
    Tightening,
    Unknown,
}

struct Candidate {
    next: usize,
    place: DVec3,
    /// How far the evidence reaches along the section, and how badly it fits.
    reach: f64,
    misfit: f64,
    station: f64,
}

struct Finder<'a> {
    section: &'a Section,
    closed: bool,
    tolerance: f64,
    noise: f64,
}

/// Each corner as the index of the first point after it, and its place, in order.
pub(crate) fn find(section: &Section, closed: bool, tolerance: f64, noise: f64) -> Vec<(usize, DVec3)> {
    let (finder, guide) = (Finder { section, closed, tolerance, noise }, &section.guide);
    let index_of = |&(station, place): &(f64, DVec3)| {
        let first = section.stations.partition_point(|&other| other < station);
        let level = (first..section.points.len()).take_while(|&index| section.stations[index] <= station);
        level.into_iter().find(|&index| section.points[index].place == place).unwrap_or(first.min(finder.count() - 1))
    };
    let is_kinked = |&corner: &usize| {
        let before = guide[corner.checked_sub(1).unwrap_or(guide.len() - 2)].1;
        (guide[corner].1 - before).angle_between(guide[corner + 1].1 - guide[corner].1) > MIN_ANGLE / 2.0
    };
    let kinked = (usize::from(!closed)..guide.len() - 1).filter(is_kinked);
    let mut candidates: Vec<Candidate> = kinked.filter_map(|corner| finder.judge(index_of(&guide[corner]))).collect();
    candidates.sort_by(|a, b| a.misfit.total_cmp(&b.misfit));
    let mut corners: Vec<Candidate> = Vec::new();
    for candidate in candidates {
        let is_known = |other: &Candidate| {
            let apart = (other.station - candidate.station).abs();
            let apart = section.length * if closed { apart.min(1.0 - apart) } else { apart };
            let is_near = other.place.distance(candidate.place) < other.reach.min(candidate.reach) / 2.0;
            other.next == candidate.next || (is_near && apart < SAME_CORNER_REACHES * other.reach.max(candidate.reach))
        };
        if !corners.iter().any(is_known) {
            corners.push(candidate);
        }
    }
    corners.sort_by_key(|corner| corner.next);
    corners.into_iter().map(|corner| (corner.next, corner.place)).collect()
}

/// Where two lines, each a point and a direction, come nearest to each other.
pub(crate) fn meeting([a, along_a]: [DVec3; 2], [b, along_b]: [DVec3; 2]) -> Option<DVec3> {
    let normal = along_a.cross(along_b);
    let [on_a, on_b] = [along_b, along_a].map(|other| (b - a).cross(other).dot(normal) / normal.length_squared());
    Some((a + on_a * along_a).midpoint(b + on_b * along_b)).filter(|place| place.is_finite())
}

impl Finder<'_> {
    fn count(&self) -> usize {
        self.section.points.len() - usize::from(self.closed)
    }

    /// The points from one outwards, not including it.
    fn walk(&self, from: usize, forwards: bool) -> impl Iterator<Item = DVec3> {
        let count = self.count();
        let steps = if self.closed {
            count / 2
        } else if forwards {
            count - 1 - from
        } else {
            from
        };
        (1..=steps).map(move |step| {
            self.section.points[(if forwards { from + step } else { from + count - step }) % count].place
        })
    }

    fn side(&self, from: usize, forwards: bool, reach: f64) -> Side {
        let (tip, mut points) = (self.section.points[from].place, self.walk(from, forwards).peekable());
        let inner = std::iter::from_fn(|| points.next_if(|point| point.distance(tip) < reach)).count();
        let mut groups = Vec::new();
        while let Some(first) = points.next().filter(|_| groups.len() < 3) {
            let within =
                std::iter::from_fn(|| points.next_if(|point| point.distance(tip) < GROUP_GROWTH * first.distance(tip)));
            // Only noise is to be averaged out, so points that are far apart stay alone.
            let rest = within.filter(|point| point.distance(first) < reach);
            let (sum, count) = rest.fold((first, 1.0), |(sum, count), point| (sum + point, count + 1.0));
            groups.push(sum / count);
        }
        Side { groups, inner }
    }

    /// A side as three equal groups of all the points from about a third of `reach` to twice it, for points with much noise.
    fn averaged_side(&self, from: usize, forwards: bool, reach: f64) -> Side {
        let tip = self.section.points[from].place;
        let points: Vec<DVec3> =
            self.walk(from, forwards).take_while(|point| point.distance(tip) < 2.0 * reach).collect();
        let inner = points.len() / AVERAGED_PARTS;
        let groups = points[inner..].chunks_exact((2 * inner).max(1)).take(if inner > 0 { 3 } else { 0 });
        Side { groups: groups.map(|group| group.iter().sum::<DVec3>() / group.len() as f64).collect(), inner }
    }

    fn judge(&self, index: usize) -> Option<Candidate> {
        let (tip, scale) = (self.section.points[index].place, self.tolerance.max(self.noise));
        let mut reach = MIN_REACH * scale;
        let (sides, angle, near) = loop {
            let sides = [false, true].map(|forwards| self.side(index, forwards, reach));
            let (before, after) = (*sides[0].groups.first()?, *sides[1].groups.first()?);
            let (angle, near) =
                ((tip - before).angle_between(after - tip), tip.distance(before).min(tip.distance(after)));
            if near * (angle / 2.0).sin() >= MIN_HEIGHT * scale {
                break (sides, angle, near);
            }
            reach = GROUP_GROWTH * reach.max(near);
            if reach > MAX_REACH {
                return None;
            }
        };
        let bend = |side: &Side| Some((side.groups[0] - tip).angle_between(side.groups.get(1)? - tip));
        let bends = bend(&sides[0]).zip(bend(&sides[1])).map(|(before, after)| (before + after) / angle);
        let is_sparse = sides.iter().all(|side| side.inner == 0);
        let axis = (tip - sides[0].groups[0]).cross(sides[1].groups[0] - tip);
        let approaches =
            [(&sides[0], axis), (&sides[1], -axis)].map(|(side, axis)| self.approach(tip, side, axis, angle));
        // A table of a foil starts at its tail, however round that is.
        let is_tail = self.closed && index == 0 && angle > SPARSE_ANGLE;
        let is_nose = !is_tail && approaches.iter().all(|&approach| approach == Approach::Tightening);
        let is_kink = match approaches {
            _ if is_tail && is_sparse => true,
            [Approach::Steady, Approach::Steady] if is_sparse => true,
            [Approach::Steady, Approach::Unknown] | [Approach::Unknown, Approach::Steady] if is_sparse => {
                angle > ONE_SIDED_ANGLE
            }
            _ if is_sparse && angle > SPARSE_ANGLE && !approaches.contains(&Approach::Tightening) => true,
            _ => angle > SURE_ANGLE && !is_nose && bends.is_none_or(|share| share <= MAX_BEND_SHARE / 2.0),
        };
        if is_nose && near > MIN_NOSE_TOLERANCES * scale {
            return None;
        }
        // Any wedge ranks before this, since it can also find a corner between two points.
        let misfit = 1.0 + bends.unwrap_or(1.0);
        let at_tip = Candidate { next: index, place: tip, reach: near, misfit, station: self.section.stations[index] };
        // Noise can tilt a short line, so longer ones get their turn.
        let reaches = (1..=LONGER_TRIES).map(|step| reach.max(near) * GROUP_GROWTH.powi(step));
        let longer =
            |reach: f64| self.wedge(index, &[false, true].map(|forwards| self.side(index, forwards, reach)), near);
        let averaged = |reach: f64| {
            self.wedge(index, &[false, true].map(|forwards| self.averaged_side(index, forwards, reach)), near)
        };
        let found = if is_sparse && is_kink {
            // Sparse sides that curve meet beside the apex of their lines, so a kink at a point comes first.
            self.wedge(index, &sides, near).filter(|wedge| wedge.place == tip)
        } else {
            let is_noisy = self.noise > NOISY * self.tolerance;
            let by_average = [near].into_iter().chain(reaches.clone()).filter(|_| is_noisy).filter_map(averaged);
            let best = by_average.min_by(|a, b| a.misfit.total_cmp(&b.misfit));
            best.or_else(|| self.wedge(index, &sides, near)).or_else(|| reaches.into_iter().find_map(longer))
        };
        (found.or(is_kink.then_some(at_tip))).filter(|_| angle >= MIN_ANGLE)
    }

    /// How one side runs into a turn by `angle`. Seen from that side, the turn is about `axis`.
    fn approach(&self, tip: DVec3, side: &Side, axis: DVec3, angle: f64) -> Approach {
        let path: Vec<DVec3> = [tip].into_iter().chain(side.groups.iter().copied()).collect();
        // The turn at a group on the way to the tip, the length that it stands for, and what of it may be noise.
        let turn = |three: &[DVec3]| {
            let (inner, outer) = (three[0] - three[1], three[1] - three[2]);
            let turn = outer.angle_between(inner).copysign(outer.cross(inner).dot(axis));
            let doubt = self.tolerance.max(self.noise) * (inner.length_recip() + outer.length_recip());
            (turn, inner.length().midpoint(outer.length()), doubt)
        };
        let turns: Vec<(f64, f64, f64)> = path.windows(3).map(turn).collect();
        let Some(&(near, length, doubt)) = turns.first() else { return Approach::Unknown };
        let Some(&(far, far_length, _)) = turns.get(1) else {
            return if near.abs() <= doubt.min(MAX_BEND_SHARE * angle) { Approach::Steady } else { Approach::Unknown };
        };
        let expected = far * length / far_length;
        if near > TIGHTENING * expected.max(0.0) + doubt {
            Approach::Tightening
        } else if near.abs() <= MAX_BEND_SHARE * angle
            && (near - expected).abs() <= MAX_BEND_SHARE / 4.0 * angle + doubt
        {
            Approach::Steady
        } else {
            Approach::Unknown
        }
    }

    fn wedge(&self, index: usize, sides: &[Side; 2], reach: f64) -> Option<Candidate> {
        let tip = self.section.points[index].place;
        let line = |side: &Side| side.groups.first_chunk().map(|&[near, far]| [near, near - far]);
        let (before, after) = (line(&sides[0])?, line(&sides[1])?);
        let (apex, angle) = (meeting(before, after)?, before[1].angle_between(-after[1]));
        let allowance = WEDGE_SHARE * self.tolerance + NOISE_SHARE * self.noise;
        // An apex that no point vouches for needs sides that are straight further out too.
        let is_straight = |side: &Side| match side.groups[..] {
            [a, b, c] => {
                let off_line = nearest_on_segment(a, c, b).1;
                let is_gentle = (b - a).angle_between(c - b) <= MAX_BEND_SHARE * angle.min(PI - angle);
                off_line <= NOISE_SHARE * self.noise || (is_gentle && off_line <= allowance / 2.0)
            }
            _ => false,
        };
        let lies_ahead = [before, after].iter().all(|[start, direction]| direction.dot(apex - start) > 0.0);
        // Far from every point, it is as likely to be a round bend.
        let is_vouched =
            apex.distance(tip) <= allowance || (apex.distance(tip) < MAX_REACH && sides.iter().all(is_straight));
        if angle < MIN_ANGLE || !lies_ahead || !is_vouched {
            return None;
        }
        let mut inner: Vec<DVec3> = self.walk(index, false).take(sides[0].inner).collect();
        inner.reverse();
        inner.extend([tip].into_iter().chain(self.walk(index, true).take(sides[1].inner)));
        let distances: Vec<[f64; 2]> =
            inner.iter().map(|&point| [before, after].map(|line| nearest_on_segment(line[0], apex, point).1)).collect();
        let misfit = distances.iter().map(|pair| pair[0].min(pair[1])).fold(0.0, f64::max);
        let on_first = distances.iter().filter(|pair| pair[0] < pair[1]).count();
        let next = (index + self.count() + on_first - sides[0].inner) % self.count();
        // The apex of a sharp wedge is far from certain, so a point that lies on both sides is the better corner.
        let is_on = |line: &[DVec3; 2]| (tip - line[0]).reject_from(line[1]).length() <= allowance;
        let (next, place) = if [before, after].iter().all(is_on) { (index, tip) } else { (next, apex) };
        // Nor does a sharp wedge, such as the tail of a foil, reach past its outermost point.
        let outermost = (0..inner.len()).min_by(|&a, &b| inner[a].distance(apex).total_cmp(&inner[b].distance(apex)));
        let (next, place) = match outermost.filter(|_| angle > SURE_ANGLE) {
            Some(own) => ((index + self.count() + own - sides[0].inner) % self.count(), inner[own]),
            None => (next, place),
        };
        (misfit <= allowance).then_some(Candidate { next, place, reach, misfit, station: self.section.stations[index] })
    }
}
