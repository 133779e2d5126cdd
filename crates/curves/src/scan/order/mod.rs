//! Puts shuffled points, and pieces that come in the wrong order, in the order of the curve.

mod doubt;
mod nodes;
mod path;
mod pieces;
#[cfg(test)]
mod tests;
mod tour;

use fairline_spline::{Curve, Projector};
use glam::DVec3;

use self::path::Path;
use super::Point;

/// Fewer points than this are taken in the order given: any order of them looks as good.
const MIN_POINTS: usize = 8;
/// Fewer points than this may look shuffled and be a polygon, unless another order halves their path.
const MIN_POINTS_TO_REFUSE: usize = 16;
const HALVED: f64 = 0.5;
/// Order is judged on steps of at least this share of the size, which noise does not turn around.
const COARSE_STEP: f64 = 0.02;
/// A list may be out of order if more than this share of its coarse steps turn back.
const SHUFFLED_TURNS: f64 = 0.3;
/// It is shuffled if its steps are over this share of the mean distance between any two points,
const RANDOM_REACH: f64 = 0.6;
/// and if their lengths differ by this share of their mean from those up to so many steps before. Random ones differ by
/// half or more, and those of a zigzag or a coil repeat.
const IRREGULAR: f64 = 0.25;
const LONGEST_PATTERN: usize = 4;
/// The order of a shuffled list gives way to one that shortens its path to less than the first share. Any other list
/// that turns back so often may be meant so, and it takes the second.
const SHORTER: f64 = 0.7;
const FAR_SHORTER: f64 = 0.25;

/// Why shuffled points have no one order.
#[derive(Clone, Copy, Debug)]
pub(super) enum Tangle {
    /// They follow no line.
    Cloud,
    /// They branch, touch or break off at this point.
    At(Point),
}

/// Puts points in the order of their curve, and says whether they were not.
pub(super) fn restore(points: &mut Vec<Point>) -> Result<bool, Tangle> {
    // A list that ends where it starts went around in order, however long its edges and sharp its turns.
    let is_closed = points[0].place == points[points.len() - 1].place;
    Ok(!is_closed && (unshuffle(points)? || pieces::chain(points)))
}

/// Sorts a list that is out of order along its [`Path`], and says whether it did.
///
/// A list that turns back in a pattern, or only locally, is kept unless a far shorter path runs through it without doubt.
/// So a zigzag or a coil stays as it is, and an outline that was sorted by a coordinate is put in order.
fn unshuffle(points: &mut Vec<Point>) -> Result<bool, Tangle> {
    let given = coarse_path(points);
    let turns = given.windows(3).filter(|three| (three[1] - three[0]).dot(three[2] - three[1]) < 0.0).count();
    if given.len() < MIN_POINTS || (turns as f64) < SHUFFLED_TURNS * given.len() as f64 {
        return Ok(false);
    }
    let is_shuffled = is_random(&given);
    let is_no_polygon = is_shuffled && given.len() >= MIN_POINTS_TO_REFUSE;
    let Some(path) = Path::through(points) else { return if is_no_polygon { Err(Tangle::Cloud) } else { Ok(false) } };
    let share = path_length(&path.places) / path_length(&given);
    let is_shorter = share < if is_shuffled { SHORTER } else { FAR_SHORTER };
    if let Some(place) = path.doubt {
        let must_refuse = is_shuffled && (is_no_polygon || share < HALVED);
        let nearest = points.iter().min_by(|a, b| a.place.distance(place).total_cmp(&b.place.distance(place)));
        return nearest.filter(|_| must_refuse).map_or(Ok(false), |&point| Err(Tangle::At(point)));
    }
    let sorted = sorted_along(&path.guide(), points).filter(|_| is_shorter);
    let Some(mut sorted) = sorted else { return Ok(false) };
    if path.is_loop {
        close_at_repeat(&mut sorted);
    } else if sorted[0].place.x > sorted[sorted.len() - 1].place.x {
        // The direction shall not depend on the shuffle.
        sorted.reverse();
    }
    *points = sorted;
    Ok(true)
}

/// Whether the steps of a path are as long and as irregular as those between points taken at random.
fn is_random(path: &[DVec3]) -> bool {
    let count = path.len();
    let mean_step = path_length(path) / (count - 1) as f64;
    let lags = (1..MIN_POINTS).map(|part| part * count / MIN_POINTS);
    let reach = |lag: usize| (0..count).map(|index| path[index].distance(path[(index + lag) % count])).sum::<f64>();
    let mean_distance = lags.map(reach).sum::<f64>() / ((MIN_POINTS - 1) * count) as f64;
    let steps: Vec<f64> = path.windows(2).map(|pair| pair[0].distance(pair[1])).collect();
    let is_irregular = |lag: usize| {
        let change: f64 = steps.iter().zip(&steps[lag..]).map(|(step, later)| (step - later).abs()).sum();
        change > IRREGULAR * mean_step * (steps.len() - lag) as f64
    };
    // Among few steps, some lag repeats by chance.
    let longest_pattern = LONGEST_PATTERN.min(count / MIN_POINTS);
    mean_step > RANDOM_REACH * mean_distance && (1..=longest_pattern).all(is_irregular)
}

/// Starts and ends a loop on its one repeated point, if it has one: that closed it before it was shuffled.
fn close_at_repeat(points: &mut [Point]) {
    let repeats: Vec<usize> =
        (1..points.len()).filter(|&index| points[index - 1].place == points[index].place).collect();
    if let [second] = repeats[..] {
        points.rotate_left(second);
    }
}

/// The points in the order of their nearest places on a polyline, which carries on straight past both its ends.
pub(crate) fn sorted_along(polyline: &[DVec3], points: &[Point]) -> Option<Vec<Point>> {
    let last = polyline.len().checked_sub(1)?;
    let knots = [0].into_iter().chain(0..=last).chain([last]).map(|knot| knot as f64).collect();
    let path = Curve::new(1, knots, polyline.to_vec()).ok()?;
    let projector = Projector::new(&path);
    let key = |point: &Point| {
        let nearest = projector.nearest(point.place);
        let is_end = nearest.parameter == 0.0 || nearest.parameter == last as f64;
        nearest.parameter + if is_end { path.tangent(nearest.parameter).dot(point.place - nearest.point) } else { 0.0 }
    };
    let mut keyed: Vec<(f64, Point)> = points.iter().map(|point| (key(point), *point)).collect();
    keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
    Some(keyed.into_iter().map(|entry| entry.1).collect())
}

fn coarse_path(points: &[Point]) -> Vec<DVec3> {
    let mut path: Vec<DVec3> = points.iter().map(|point| point.place).collect();
    path.dedup_by(|next, kept| next.distance_squared(*kept) < COARSE_STEP.powi(2));
    path
}

fn path_length(path: &[DVec3]) -> f64 {
    path.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}
