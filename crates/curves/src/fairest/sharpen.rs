//! The place of a corner among noisy points.

use glam::DVec3;

use super::Search;
use super::grow::Stuck;
use super::outline::Outline;
use super::search::MAX_LADDER_SPANS;
use super::stretch::{Stretch, Wish};
use crate::CurveError;
use crate::scan::{Point, corners};

/// A corner moves its sides by at most this many tolerances from the first guess.
const MAX_SHIFT: f64 = 4.0;
/// A wedge under this many radians is sharp.
const SHARP_WEDGE: f64 = 0.6;
/// Points within this many tolerances of that guess have no say in it.
const DOUBTFUL: f64 = 8.0;
/// A side with fewer points tells no more about its corner than is known.
const MIN_POINTS: usize = 12;
/// A side has its say as far as this many sides of its guide reach, if they hold so many points each.
const GUIDE_SIDES: usize = 5;
const POINTS_PER_GUIDE_SIDE: usize = 4;

impl Outline<'_> {
    /// Moves each corner to where the curves on its two sides meet when their ends are free, which averages out noise.
    pub(super) fn sharpen(
        &self,
        stretch: &Stretch,
        corners: &mut [(usize, DVec3)],
        tolerance: f64,
    ) -> Result<(), CurveError> {
        let mut tips: Vec<(DVec3, [DVec3; 2])> = Vec::new();
        for side in stretch.cut(corners) {
            let guesses = side.ends.map(|ends| ends.map(|wish| wish.place)).unwrap_or_default();
            for (end, guess) in guesses.into_iter().enumerate().filter_map(|(end, guess)| Some((end, guess?))) {
                // The points next to a guess may belong to the other side.
                let is_clear = |point: &&Point| {
                    guesses.iter().flatten().all(|guess| guess.distance(point.place) >= DOUBTFUL * tolerance)
                };
                let mut points: Vec<Point> = side.points.iter().filter(is_clear).copied().collect();
                if end == 1 {
                    points.reverse();
                }
                tips.extend(self.tip(points, tolerance)?.map(|tip| (guess, tip)));
            }
        }
        for (next, place) in corners.iter_mut() {
            let [a, b] = tips.iter().filter(|tip| tip.0 == *place).map(|tip| tip.1).collect::<Vec<_>>()[..] else {
                continue;
            };
            let sine = a[1].normalize().cross(b[1].normalize()).length();
            // Where the sides of a sharp wedge meet is far from certain, so its tip stays where the points have it.
            let is_sharp = a[1].angle_between(b[1]) < SHARP_WEDGE;
            let is_near = |meeting: &DVec3| !is_sharp && sine * meeting.distance(*place) <= MAX_SHIFT * tolerance;
            if let Some(meeting) = corners::meeting(a, b).filter(is_near) {
                (*next, *place) = (stretch.first_past(*next, meeting), self.on_plane(meeting));
            }
        }
        corners.sort_by_key(|corner| corner.0);
        Ok(())
    }

    /// The start and the direction of the curve through the first of some points, if they are dense enough to tell.
    fn tip(&self, mut points: Vec<Point>, tolerance: f64) -> Result<Option<[DVec3; 2]>, CurveError> {
        if points.len() < MIN_POINTS {
            return Ok(None);
        }
        let free = |points: Vec<Point>| self.piece(&Stretch { points, ends: Some([Wish::default(); 2]) }, tolerance);
        let whole = free(points).section;
        let sides = GUIDE_SIDES.min(whole.guide.len() - 1);
        points = whole.points;
        points.truncate(whole.stations.partition_point(|&station| station <= whole.guide[sides].0));
        if points.len() < MIN_POINTS.max(POINTS_PER_GUIDE_SIDE * sides) {
            return Ok(None);
        }
        let piece = free(points);
        match (Search { most_spans: MAX_LADDER_SPANS, ..Search::plain(&piece, self.progress, 0.0) }).run() {
            Ok(shape) => Ok(Some(shape.draft.derivatives(0.0))),
            Err(Stuck::Cancelled) => Err(CurveError::Cancelled),
            Err(_) => Ok(None),
        }
    }
}
