//! Noise that neighbouring points share, as in a scan that was smoothed or meshed.

use glam::DVec3;

use crate::scan::cubic::LocalCubic;
use crate::scan::median;

/// The smallest window: enough points past a cubic's four to measure what it leaves.
const MIN_WINDOW: usize = 12;
/// With fewer windows than this, a nose or a corner is in most of the wider ones, and passes for noise.
const MIN_WINDOWS: usize = 12;
/// At each scale, at most this many windows of at most this many points are measured.
const MAX_WINDOWS: usize = 16;
const MAX_WINDOW_POINTS: usize = 48;
/// A window shorter than this many times its scatter is a blob, which shows no direction to measure across.
const MIN_ELONGATION: f64 = 25.0;
/// What a cubic leaves of a smooth shape grows sixteenfold with the window; correlated noise grows by less than this.
const SHAPE_GROWTH: f64 = 7.0;

/// The standard deviation of correlated noise, or zero if none shows.
///
/// Method: fit cubics to windows of points, and take the median of what they leave, which corners and strays do not
/// move. Double the windows until that grows as fast as a shape's would. Fine detail of the shape passes for noise.
pub(super) fn deviation(points: &[DVec3]) -> f64 {
    if points.len() < MIN_WINDOWS * MIN_WINDOW {
        return 0.0;
    }
    let windows = std::iter::successors(Some(MIN_WINDOW), |window| Some(2 * window));
    let windows = windows.take_while(|window| 2 * window <= points.len());
    let mut scales = windows.filter_map(|window| scatter(points, window));
    let mut last = scales.next().unwrap_or(0.0);
    let slow_growth = scales.take_while(|&scale| scale < SHAPE_GROWTH * std::mem::replace(&mut last, scale));
    slow_growth.last().unwrap_or(0.0)
}

/// The median scatter of windows of one size, or `None` if they are blobs.
fn scatter(points: &[DVec3], window: usize) -> Option<f64> {
    let count = (2 * points.len() / window - 1).min(MAX_WINDOWS);
    let (mut scatters, mut chords) = (Vec::new(), Vec::new());
    for slot in 0..count {
        let part = &points[slot * (points.len() - window) / (count - 1).max(1)..][..window];
        let places: Vec<DVec3> = part.iter().step_by(window.div_ceil(MAX_WINDOW_POINTS)).copied().collect();
        let chord = part[window - 1] - part[0];
        let Some(cubic) = LocalCubic::through(part[0], chord, &places) else { continue };
        let squares: f64 = places.iter().map(|&place| cubic.distance(place).powi(2)).sum();
        scatters.push((squares / (places.len() - 4) as f64).sqrt());
        chords.push(chord.length());
    }
    let scatter = median(scatters);
    (median(chords) > MIN_ELONGATION * scatter).then_some(scatter)
}
