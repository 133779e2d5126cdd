//! The chord error of a tessellation.

use glam::DVec3;

use super::{offset, quantile};

/// A point within this share of the size from a chord is on it. Meshes are stored in single precision.
const ON_CHORD: f64 = 5e-7;
/// A sharper turn, in radians, is a corner: a dodecagon stands for a circle, and an octagon for itself.
const MAX_TURN: f64 = 0.6;
/// A facet more than this many times as long as both its neighbours is a flat of the shape.
const MAX_LENGTH_RATIO: f64 = 3.0;
/// It takes so many bowed facets with points on them to show a tessellation.
const MIN_FACETS: usize = 4;
/// The worst facets may span a feature, so the error is that of this quantile, and at most so many times the median.
const WORST_SHARE: f64 = 0.9;
const MAX_SPREAD: f64 = 3.0;

/// How far points on the facets of a polyline lie from the smooth curve through its vertices, or zero if none do.
///
/// Method: a vertex is a point that is off the chord of its neighbours by more than `rounding` explains. A facet with
/// further points on it, and a gentle turn to the same side at each end, stands for an arc with the lesser of the
/// curvatures there. Points that are all vertices lie on the shape, and have no chord error.
pub(super) fn chord_error(points: &[DVec3], rounding: f64) -> f64 {
    let flat = ON_CHORD.max(2.0 * rounding);
    let last = points.len() - 1;
    let is_vertex = |&index: &usize| {
        index == 0 || index == last || offset(&points[index - 1..=index + 1]).length_squared() > flat * flat
    };
    let vertices: Vec<usize> = (0..=last).filter(is_vertex).collect();
    let sagitta = |four: &[usize]| {
        let [before, chord, after] = [0, 1, 2].map(|side| points[four[side + 1]] - points[four[side]]);
        let turns = [before.angle_between(chord), chord.angle_between(after)];
        let is_bowed = before.cross(chord).dot(chord.cross(after)) > 0.0 && turns[0].max(turns[1]) <= MAX_TURN;
        let length = chord.length();
        let is_flat = length > MAX_LENGTH_RATIO * before.length().max(after.length());
        let curvature =
            f64::min(turns[0] / length.midpoint(before.length()), turns[1] / length.midpoint(after.length()));
        let sagitta = curvature * length * length / 8.0;
        (is_bowed && !is_flat && sagitta > 2.0 * flat).then_some(sagitta)
    };
    let filled = vertices.windows(4).filter(|four| four[2] - four[1] > 1);
    let sagittas: Vec<f64> = filled.filter_map(sagitta).collect();
    if sagittas.len() < MIN_FACETS {
        return 0.0;
    }
    quantile(&sagittas, WORST_SHARE).min(MAX_SPREAD * quantile(&sagittas, 0.5))
}
