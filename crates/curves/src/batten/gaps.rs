//! Guards that stand in for the points that a gap lacks.

use fairline_spline::nearest_on_segment;
use glam::DVec3;

use super::state::{Batten, Target};

/// A gap as long as the detail is guarded at the borders of this many steps.
const GUARDED_STEPS: f64 = 4.0;
/// A guard leaves at least this many tolerances of room, so that it never holds the curve closer than a point does.
pub(super) const GUARD_TOLERANCES: f64 = 1.5;
/// The bulge counts as at least this share of what the polygon's turns suggest, since an S has little and is no surer.
const LEAST_BULGE: f64 = 0.3;
const LEAST_FREEDOM: f64 = 0.1;

impl Batten<'_> {
    /// Sets guards on the curve in each gap between points, with room for a share of its bulge there.
    pub fn guard_gaps(&mut self, share: f64) {
        let mut feet: Vec<f64> = self.points.iter().map(|point| point.u).collect();
        feet.sort_by(f64::total_cmp);
        let ends = if self.draft.is_closed() { [feet[0], feet[0] + 1.0] } else { [0.0, 1.0] };
        let feet = [&ends[..1], &feet, &ends[1..]].concat();
        self.guards = feet.windows(2).flat_map(|gap| self.guards_between(gap[0], gap[1], share)).collect();
        self.guards.sort_by(|a, b| a.u.total_cmp(&b.u));
    }

    fn guards_between(&self, start: f64, end: f64, share: f64) -> Vec<Target> {
        let point = |u: f64| self.draft.derivatives::<1>(self.draft.wrapped(u))[0];
        let (side, detail) = self.beside(self.draft.wrapped(start.midpoint(end)));
        // The parameter is near the arc length.
        let width = ((end - start) * self.piece.section.length / detail.length).min(1.0);
        let steps = (GUARDED_STEPS * width).round() as usize;
        if steps < 2 {
            return Vec::new();
        }
        let inner = (1..steps).map(|step| start + (end - start) * step as f64 / steps as f64);
        let places: Vec<(f64, DVec3)> = inner.map(|u| (self.draft.wrapped(u), point(u))).collect();
        let heights = places.iter().map(|place| nearest_on_segment(point(start), point(end), place.1).1);
        let least = LEAST_BULGE * detail.sagitta() * width * width;
        // The later stages know no tension, so a side that has some gets less room to bulge again.
        let share = share * (1.0 - self.polygon.sides[side].tension).max(LEAST_FREEDOM);
        let limit = GUARD_TOLERANCES * self.piece.tolerance + share * heights.fold(least, f64::max);
        places.into_iter().map(|(u, place)| Target::new(place, u, limit)).collect()
    }
}
