use std::f64::consts::FRAC_PI_2;

use fairline_spline::{Curve, nearest_on_segment};
use glam::DVec3;

use super::Point;

/// The guide strays from the points by at most this share of the size, however loose the tolerance.
const MAX_BAND: f64 = 0.01;
/// After a step backwards, the points carry on within this cosine of their old direction.
const CARRIES_ON: f64 = 0.5;
/// The outermost point is looked for within this share of the length from an end.
const END_ZONE: f64 = 0.002;
/// Stations nearer than this to an end are level with it, or beyond it.
const LEVEL: f64 = 1e-12;
/// A scribble is longer than this many times its size, and turns back more often than this.
const SCRIBBLE_LENGTH: f64 = 12.0;
const SCRIBBLE_KINKS: usize = 40;
/// An end moves by at most this share of its span, in this many Gauss–Newton steps.
const MAX_END_SHIFT: f64 = 0.3;
const END_STEPS: usize = 4;

/// Points sorted by how far along the curve they lie.
#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub points: Vec<Point>,
    /// How far along each point lies, rising from 0 to 1: its share of the length.
    pub stations: Vec<f64>,
    /// The corners of the guide polyline, each with its station. They crowd where the curve is tight.
    pub guide: Vec<(f64, DVec3)>,
    pub length: f64,
}

impl Section {
    /// Orders and measures points whose noise stays within `tolerance`.
    ///
    /// Method: the Douglas–Peucker polyline is the guide, and a point's station is its nearest place on that. Unlike
    /// the sum of the steps, this is not stretched by noise or by steps backwards.
    pub fn new(points: &[Point], tolerance: f64) -> Self {
        let band = (2.0 * tolerance).min(MAX_BAND);
        let place = |index: usize| points[index].place;
        let mut corners = simplify(points, band);
        for _ in 0..2 {
            corners = without_retracing(&corners, place, band);
            corners.reverse();
        }
        let mut guide = vec![(0.0, place(corners[0]))];
        for &corner in &corners[1..] {
            let (station, last) = guide[guide.len() - 1];
            guide.push((station + last.distance(place(corner)), place(corner)));
        }
        let length = guide[guide.len() - 1].0;
        guide.iter_mut().for_each(|corner| corner.0 /= length);

        let on_segment = |segment: usize, index: usize| {
            let (share, distance) = nearest_on_segment(guide[segment].1, guide[segment + 1].1, place(index));
            (guide[segment].0 * (1.0 - share) + guide[segment + 1].0 * share, distance)
        };
        let station = |index: usize| {
            let own = on_segment(corners[1..corners.len() - 1].partition_point(|&corner| corner < index), index);
            let others = (0..corners.len() - 1).filter(|_| own.1 > band).map(|segment| on_segment(segment, index));
            others.fold(own, |best, other| if other.1 < best.1 { other } else { best }).0
        };
        let mut keyed: Vec<(f64, usize)> = (0..points.len()).map(|index| (station(index), index)).collect();
        keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (stations, points) = keyed.into_iter().map(|(station, index)| (station, points[index])).unzip();
        Self { points, stations, guide, length }
    }

    /// Drops some points. The others keep their stations.
    pub fn forget(&mut self, is_dropped: impl Fn(&Point) -> bool) {
        let mut points = self.points.iter();
        self.stations.retain(|_| !points.next().is_some_and(&is_dropped));
        self.points.retain(|point| !is_dropped(point));
    }

    /// The first and last point.
    pub fn ends(&self) -> [DVec3; 2] {
        [self.points[0].place, self.points[self.points.len() - 1].place]
    }

    /// The curve with each of its `free` ends moved along it, to be level with the outermost point.
    pub fn spanned_by(&self, curve: &Curve, free: [bool; 2]) -> Curve {
        let (breaks, mut ends) = (curve.breaks(), <[f64; 2]>::from(curve.domain()));
        let inner = [breaks[1], breaks[breaks.len() - 2]];
        for side in (0..2).filter(|&side| free[side]) {
            let ([tip, velocity], outward) = (curve.derivatives(ends[side]), if side == 0 { -1.0 } else { 1.0 });
            let near = self
                .points
                .iter()
                .zip(&self.stations)
                .filter(|(_, station)| (*station - side as f64).abs() <= END_ZONE);
            let beyond = |point: &&Point| outward * velocity.dot(point.place - tip);
            let Some(outermost) = near.map(|entry| entry.0).max_by(|a, b| beyond(a).total_cmp(&beyond(b))) else {
                continue;
            };
            let reach = (ends[side] - inner[side]).abs() * MAX_END_SHIFT;
            let (low, high) = (ends[side] - reach, ends[side] + reach);
            for _ in 0..END_STEPS {
                let [point, velocity] = curve.derivatives(ends[side]);
                ends[side] =
                    (ends[side] + velocity.dot(outermost.place - point) / velocity.length_squared()).clamp(low, high);
            }
        }
        curve.over(ends[0], ends[1]).unwrap_or_else(|_| curve.clone())
    }

    /// The larger of the angles by which the guide turns at the ends of its segment at a station.
    pub fn turn_about(&self, station: f64) -> f64 {
        let last = self.guide.len() - 1;
        let end = self.guide.partition_point(|corner| corner.0 < station).clamp(1, last);
        [end - 1, end]
            .into_iter()
            .filter(|corner| (1..last).contains(corner))
            .map(|corner| self.turn(corner))
            .fold(0.0, f64::max)
    }

    /// The angle by which the guide turns at an inner corner.
    pub fn turn(&self, corner: usize) -> f64 {
        let [before, own, after] = [corner - 1, corner, corner + 1].map(|corner| self.guide[corner].1);
        (own - before).angle_between(after - own)
    }

    /// Whether the points wander to and fro over an area, as those of a cloud do, and describe no line.
    pub fn is_scribble(&self) -> bool {
        self.length > SCRIBBLE_LENGTH
            && (1..self.guide.len() - 1).filter(|&corner| self.turn(corner) > FRAC_PI_2).count() > SCRIBBLE_KINKS
    }

    /// The point furthest out at one end.
    pub fn outermost(&self, side: usize) -> DVec3 {
        let last = self.guide.len() - 1;
        let outward =
            if side == 0 { self.guide[0].1 - self.guide[1].1 } else { self.guide[last].1 - self.guide[last - 1].1 };
        let level =
            self.points.iter().zip(&self.stations).filter(|(_, station)| (**station - side as f64).abs() < LEVEL);
        let places = level.map(|(point, _)| point.place);
        places.max_by(|a, b| outward.dot(*a).total_cmp(&outward.dot(*b))).unwrap_or(self.ends()[side])
    }

    /// The corner of the guide that has a station, or else the point whose station is nearest from above.
    pub fn place_at(&self, station: f64) -> DVec3 {
        let corner = self.guide.binary_search_by(|corner| corner.0.total_cmp(&station));
        corner.map_or_else(|_| self.point_at(station).place, |corner| self.guide[corner].1)
    }

    /// The point whose station is nearest from above.
    pub fn point_at(&self, station: f64) -> Point {
        self.points[self.stations.partition_point(|&other| other < station).min(self.points.len() - 1)]
    }
}

/// The indices of a polyline within `band` of the points.
fn simplify(points: &[Point], band: f64) -> Vec<usize> {
    let (mut corners, mut pending) = (vec![0], vec![points.len() - 1]);
    while let Some(&end) = pending.last() {
        let start = corners[corners.len() - 1];
        let distance = |index: usize| nearest_on_segment(points[start].place, points[end].place, points[index].place).1;
        let furthest = (start + 1..end).map(|index| (distance(index), index)).max_by(|a, b| a.0.total_cmp(&b.0));
        match furthest {
            Some((distance, index)) if distance > band => pending.push(index),
            _ => corners.extend(pending.pop()),
        }
    }
    corners
}

/// Drops the corners that only go back over the polyline, to end there or to carry on as before.
fn without_retracing(corners: &[usize], place: impl Fn(usize) -> DVec3, band: f64) -> Vec<usize> {
    let (mut kept, mut next) = (corners[..2].to_vec(), 2);
    while next < corners.len() {
        let tip = place(kept[kept.len() - 1]);
        let heading = (tip - place(kept[kept.len() - 2])).normalize_or_zero();
        if (place(corners[next]) - tip).normalize_or_zero().dot(heading) < -CARRIES_ON {
            let is_within = |point: DVec3, reach: f64| {
                kept.windows(2).any(|pair| nearest_on_segment(place(pair[0]), place(pair[1]), point).1 <= reach)
            };
            // A side that only ends on the polyline, as the last of a loop does, is new ground.
            let retraces = |side: &&[usize]| {
                let (from, to) = (place(side[0]), place(side[1]));
                is_within(to, band) && is_within(from.midpoint(to), 2.0 * band)
            };
            let resumed = next + corners[next - 1..].windows(2).take_while(retraces).count();
            let carries_on = |&corner: &usize| (place(corner) - tip).normalize_or_zero().dot(heading) > CARRIES_ON;
            if corners.get(resumed).is_none_or(carries_on) {
                next = resumed;
            }
        }
        kept.extend(corners.get(next));
        next += 1;
    }
    kept
}
