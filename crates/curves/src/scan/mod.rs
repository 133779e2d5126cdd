//! From points as people have them to an ordered section in a frame of its own.

pub(crate) mod corners;
mod cubic;
#[cfg(test)]
mod fixtures;
mod guide;
mod noise;
mod order;
mod outliers;
mod series;
mod thin;

use fairline_spline::{Frame, Plane, extent};
use glam::DVec3;

pub(crate) use self::guide::Section;
pub(crate) use self::noise::Noise;
use self::order::Tangle;
pub(crate) use self::order::sorted_along;
pub(crate) use self::thin::{Sample, length_shares};
use crate::CurveError;

/// Squares of larger coordinates overflow.
const MAX_COORDINATE: f64 = 1e100;
/// Points nearer than this share of the scan's size are one point.
const SAME_POINT: f64 = 1e-10;

/// A point in local coordinates, with its index among those given.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point {
    pub place: DVec3,
    pub source: usize,
}

impl Point {
    /// A point that was not given, such as a corner between two that were.
    pub fn added(place: DVec3) -> Self {
        Self { place, source: usize::MAX }
    }

    pub fn is_added(&self) -> bool {
        self.source == usize::MAX
    }
}

/// Centres, turns and scales points so that their best plane is z = 0 and their size is 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub frame: Frame,
    pub size: f64,
}

impl Placement {
    pub fn of(points: &[DVec3]) -> Self {
        let frame = Frame::principal(points);
        let local: Vec<DVec3> = points.iter().map(|&point| frame.to_local(point)).collect();
        Self { frame, size: extent(&local) }
    }

    pub fn to_local(self, point: DVec3) -> DVec3 {
        self.frame.to_local(point) / self.size
    }

    pub fn to_world(self, local: DVec3) -> DVec3 {
        self.frame.to_world(local * self.size)
    }
}

/// Distinct points in the order of the curve, but for small steps backwards.
pub(crate) struct Scan {
    pub placement: Placement,
    pub points: Vec<Point>,
    pub reordered: bool,
}

impl Scan {
    /// With a mirror, the frame is that of the points together with their images.
    pub fn new(given: &[DVec3], mirror: Option<Plane>) -> Result<Self, CurveError> {
        if let Some(index) =
            given.iter().position(|point| !point.is_finite() || point.abs().max_element() > MAX_COORDINATE)
        {
            return Err(CurveError::NotFinite { index });
        }
        let mut scan = Self::placed(given, (0..given.len()).collect(), mirror)?;
        scan.reordered = order::restore(&mut scan.points).map_err(|tangle| match tangle {
            Tangle::Cloud => CurveError::NoSolution,
            Tangle::At(point) => CurveError::Tangled { index: point.source, point: given[point.source] },
        })?;
        scan.drop_repeats();
        Ok(scan)
    }

    /// The scan in the same order without some of the given points, in a frame that they no longer pull on.
    pub fn without(&self, given: &[DVec3], dropped: &[usize], mirror: Option<Plane>) -> Result<Self, CurveError> {
        let kept = self.points.iter().map(|point| point.source).filter(|source| dropped.binary_search(source).is_err());
        Ok(Self { reordered: self.reordered, ..Self::placed(given, kept.collect(), mirror)? })
    }

    fn placed(given: &[DVec3], sources: Vec<usize>, mirror: Option<Plane>) -> Result<Self, CurveError> {
        let mut places: Vec<DVec3> = sources.iter().map(|&source| given[source]).collect();
        if extent(&places) < 1.0 / MAX_COORDINATE {
            return Err(CurveError::TooFewPoints { found: places.len().min(1), needed: 2 });
        }
        places.extend(mirror.iter().flat_map(|plane| sources.iter().map(|&source| plane.reflect(given[source]))));
        let placement = Placement::of(&places);
        let local = sources.into_iter().map(|source| Point { place: placement.to_local(given[source]), source });
        let mut scan = Self { placement, points: local.collect(), reordered: false };
        scan.drop_repeats();
        if scan.points.len() < 2 { Err(CurveError::TooFewPoints { found: 1, needed: 2 }) } else { Ok(scan) }
    }

    /// The sorted sources that stand for some of the given points, each of which may repeat another.
    pub fn sources_of(&self, given: &[DVec3], indices: &[usize]) -> Vec<usize> {
        let places: Vec<DVec3> = indices.iter().map(|&index| self.placement.to_local(given[index])).collect();
        let is_named = |point: &&Point| places.iter().any(|place| place.distance(point.place) <= SAME_POINT);
        let mut sources: Vec<usize> = self.points.iter().filter(is_named).map(|point| point.source).collect();
        sources.sort_unstable();
        sources
    }

    fn drop_repeats(&mut self) {
        self.points.dedup_by(|a, b| a.place.distance_squared(b.place) <= SAME_POINT.powi(2));
    }
}

/// The middle value, or zero if there is none.
pub fn median(mut values: Vec<f64>) -> f64 {
    let middle = values.len() / 2;
    if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
}
