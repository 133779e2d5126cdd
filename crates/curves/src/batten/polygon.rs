//! What the polygon of the points says about the curve: how it turns, and on what scale.

use fairline_spline::nearest_on_segment;
use glam::DVec3;

use crate::scan::Point;
use crate::shaping::Piece;

/// An arc lies its length times its turn, over this, from its chord.
pub(super) const SAGITTA_DIVISOR: f64 = 8.0;
/// A vertex at an inflection hardly turns, so its scale is at least this share of its neighbours' turns.
const NEIGHBOURS_SHARE: f64 = 0.25;
/// A side that is this many times as long as both its neighbours was left without points because it is flat.
const FLAT_SIDE_RATIO: f64 = 3.0;
/// Nothing holds the far tip of an end side, so that is taken as flat sooner, and always somewhat. Else it would hook.
const FLAT_END_RATIO: f64 = 1.5;
const LEAST_END_TENSION: f64 = 0.3;
/// From one vertex of a spiral to the next, the curvature grows by at most this factor.
const SPIRAL_GROWTH: f64 = 2.5;
/// The curve leaves a side at no more than this many radians, or the second where short neighbours show its direction.
const MAX_LEAVING_ANGLES: [f64; 2] = [1.1, 1.6];
/// An end side bulges by at most this share of that, since more would be a hook.
const END_BULGE_SHARE: f64 = 0.85;
/// In space, two vertices turn the same way if their binormals agree to this cosine.
const SAME_WAY: f64 = 0.5;

pub(super) struct Vertex {
    pub place: DVec3,
    pub station: f64,
    /// The angle between its sides, and zero at an end.
    pub angle: f64,
    /// The angle that is typical about it.
    turn: f64,
    /// The shorter of its sides.
    pub reach: f64,
}

pub(super) struct Side {
    pub length: f64,
    pub turning: Turning,
    /// How far the curve may lie from it.
    pub most_bulge: f64,
    /// From 0 to 1, how likely it is to be flat: it is longer than its neighbours, and no arc runs through them all.
    pub tension: f64,
}

/// How the polygon turns at the two ends of a side.
#[derive(Clone, Copy)]
pub(super) enum Turning {
    /// About this axis at both.
    OneWay(DVec3),
    /// About this axis at the first, and the other way at the second.
    Inflecting(DVec3),
    Free,
}

/// The size of the detail about one place.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Detail {
    pub length: f64,
    pub turn: f64,
}

impl Detail {
    pub fn curvature(self) -> f64 {
        self.turn / self.length
    }

    pub fn sagitta(self) -> f64 {
        self.turn * self.length / SAGITTA_DIVISOR
    }
}

/// The guide of a piece. A closed one ends on its first vertex.
pub(super) struct Polygon {
    pub vertices: Vec<Vertex>,
    pub sides: Vec<Side>,
    tolerance: f64,
}

impl Polygon {
    pub fn of(piece: &Piece) -> Self {
        let flat = |place: DVec3| if piece.planar { place.with_z(0.0) } else { place };
        let mut guide: Vec<(f64, DVec3)> = piece.section.guide.iter().map(|&(at, place)| (at, flat(place))).collect();
        guide.dedup_by(|a, b| a.1 == b.1);
        let chords: Vec<DVec3> = guide.windows(2).map(|pair| pair[1].1 - pair[0].1).collect();
        let count = chords.len();
        let around = |index: usize| {
            let held = |side: usize| piece.ends.and_then(|ends| ends[side].tangent);
            match index {
                _ if piece.is_closed() => [chords[(index + count - 1) % count], chords[index % count]],
                0 => [held(0).map_or(chords[0], |tangent| tangent * chords[0].length()), chords[0]],
                _ if index == count => {
                    let last = chords[count - 1];
                    [last, held(1).map_or(last, |tangent| tangent * last.length())]
                }
                _ => [chords[index - 1], chords[index]],
            }
        };
        let angles: Vec<f64> = (0..=count).map(around).map(|[before, after]| angle_between(before, after)).collect();
        let vertex = |(index, &(station, place)): (usize, &(f64, DVec3))| {
            let beside = match piece.ends {
                None => [(index + count - 1) % count, (index + 1) % count],
                Some(_) => [index.saturating_sub(1), count.min(index + 1)],
            };
            let is_end = beside.contains(&index);
            let borrowed = angles[beside[0]].max(angles[beside[1]]) * if is_end { 1.0 } else { NEIGHBOURS_SHARE };
            let reach = around(index)[0].length().min(around(index)[1].length());
            Vertex { place, station, angle: angles[index], turn: angles[index].max(borrowed), reach }
        };
        let vertices: Vec<Vertex> = guide.iter().enumerate().map(vertex).collect();
        // The curvature of the circle through each vertex and its neighbours, times its binormal.
        let bend = |[before, after]: [DVec3; 2]| {
            let lengths = before.length() * after.length() * (before + after).length();
            2.0 * before.cross(after) / lengths.max(f64::MIN_POSITIVE)
        };
        let bends: Vec<DVec3> = (0..=count).map(around).map(bend).collect();
        let side = |index: usize| Side {
            length: chords[index].length(),
            turning: turning(piece, [&vertices[index], &vertices[index + 1]], [bends[index], bends[index + 1]]),
            most_bulge: most_bulge([&vertices[index], &vertices[index + 1]]),
            tension: tension(piece, &vertices, &bends, index),
        };
        Self { sides: (0..count).map(side).collect(), vertices, tolerance: piece.tolerance }
    }

    /// The detail at a share of the way along a side. It grows gradually away from a short side.
    pub fn detail(&self, side: usize, share: f64) -> Detail {
        let (from, to, whole) = (&self.vertices[side], &self.vertices[side + 1], self.sides[side].length);
        let length = whole.min(from.reach + share * whole).min(to.reach + (1.0 - share) * whole);
        let turn = from.turn + share * (to.turn - from.turn);
        Detail { length, turn: turn.max((SAGITTA_DIVISOR * self.tolerance / length).min(1.0)) }
    }
}

fn turning(piece: &Piece, ends: [&Vertex; 2], bends: [DVec3; 2]) -> Turning {
    let axis = match bends.map(DVec3::try_normalize) {
        [Some(first), Some(second)] if first.dot(second) < -SAME_WAY => {
            return Turning::Inflecting((first - second).normalize());
        }
        [Some(first), Some(second)] => (first.dot(second) > SAME_WAY).then(|| (first + second).normalize()),
        [first, second] => first.or(second),
    };
    axis.filter(|&axis| !is_dented(piece, ends, axis)).map_or(Turning::Free, Turning::OneWay)
}

/// That of an arc which leaves the side at the larger of its angles, as one does that runs on from a straight neighbour.
fn most_bulge(ends: [&Vertex; 2]) -> f64 {
    let length = ends[0].place.distance(ends[1].place);
    let is_vouched = ends.iter().all(|end| FLAT_SIDE_RATIO * end.reach < length);
    let angle = ends[0].angle.max(ends[1].angle).min(MAX_LEAVING_ANGLES[usize::from(is_vouched)]);
    let is_end = ends.iter().any(|end| end.angle == 0.0);
    length / 2.0 * (angle / 2.0).tan() * if is_end { END_BULGE_SHARE } else { 1.0 }
}

/// See [`Side::tension`].
fn tension(piece: &Piece, vertices: &[Vertex], bends: &[DVec3], side: usize) -> f64 {
    let (count, ends) = (vertices.len() - 1, [&vertices[side], &vertices[side + 1]]);
    let length = ends[0].place.distance(ends[1].place);
    let steps = points_between(piece, ends).windows(2).map(|pair| pair[0].place.distance(pair[1].place));
    let gap = steps.reduce(f64::max).unwrap_or(length);
    let neighbours = ends.iter().filter(|end| end.angle > 0.0).map(|end| end.reach).reduce(f64::max).unwrap_or(gap);
    let is_end = !piece.is_closed() && (side == 0 || side + 1 == count) && 2.0 * gap > length;
    let excess = if is_end {
        (1.0 - FLAT_END_RATIO * neighbours / gap).max(LEAST_END_TENSION)
    } else {
        (1.0 - FLAT_SIDE_RATIO * neighbours / gap).max(0.0)
    };
    // Its own two vertices and the next on each side, or at an end the nearest three that turn.
    let nearby = match piece.ends {
        None => side + count - 1..side + count + 3,
        Some(_) => side.min(count.saturating_sub(2)).saturating_sub(1).max(1)..count.min(side.max(1) + 3),
    };
    let mut curvatures: Vec<f64> = nearby.map(|vertex| bends[vertex % count].length()).collect();
    if side == 0 {
        curvatures.reverse();
    }
    // A spiral that tightens towards its end shall not be made to turn back.
    if is_end && curvatures.windows(2).all(|pair| (pair[0]..=SPIRAL_GROWTH * pair[0]).contains(&pair[1])) {
        return 0.0;
    }
    let (least, most) =
        curvatures.into_iter().fold((f64::INFINITY, 0.0), |(least, most), own| (own.min(least), own.max(most)));
    if most > 0.0 { excess * (1.0 - least / most) } else { 0.0 }
}

/// Accurate for small angles too, which an arc cosine is not.
fn angle_between(a: DVec3, b: DVec3) -> f64 {
    a.cross(b).length().atan2(a.dot(b))
}

fn points_between<'a>(piece: &'a Piece, [from, to]: [&Vertex; 2]) -> &'a [Point] {
    let stations = &piece.section.stations;
    let first = stations.partition_point(|&station| station < from.station);
    &piece.section.points[first..stations.partition_point(|&station| station <= to.station)]
}

/// Whether a point between two vertices lies so far inside their chord that the curve may have to bend the other way.
fn is_dented(piece: &Piece, [from, to]: [&Vertex; 2], binormal: DVec3) -> bool {
    let inward = binormal.cross(to.place - from.place);
    points_between(piece, [from, to]).iter().any(|point| {
        inward.dot(point.place - from.place) > 0.0
            && nearest_on_segment(from.place, to.place, point.place).1 > piece.tolerance
    })
}
