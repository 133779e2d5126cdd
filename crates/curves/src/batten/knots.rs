//! Where a batten's knots go. Breaks rise from 0 to 1.

use super::polygon::{Polygon, Vertex};
use crate::shaping::Piece;

/// Beside a vertex, its shorter side gets this many spans, and this many more for each radian that it turns.
const SPANS_PER_SIDE: f64 = 1.0;
const SPANS_PER_RADIAN: f64 = 3.0;
/// A polygon of up to so many sides can afford twice the first, which now and then saves an extremum.
const CHEAP_SIDES: usize = 40;
/// Away from a vertex, spans grow by this share of the distance.
const GRADING: f64 = 0.5;
const MIN_SPANS: f64 = 8.0;
/// The wanted width is looked up this often within a span.
const STEPS_PER_SPAN: f64 = 4.0;
/// A spline on a polygon cuts a vertex by less than half the width of its spans times the angle.
const ROUNDING_TOLERANCES: f64 = 0.8;
/// No span is narrower than this, where the curvature would be rounding.
const LEAST_SPAN: f64 = 1e-11;
/// A span is at most this many times as wide as its neighbour, or its polynomial swings wide to meet that one's.
const MAX_SPAN_RATIO: f64 = 8.0;

/// Enough for any fair curve through a polygon: they crowd about each vertex that has a short side or a large turn.
pub(super) fn following(piece: &Piece, polygon: &Polygon) -> Vec<f64> {
    let per_side = SPANS_PER_SIDE * if polygon.sides.len() <= CHEAP_SIDES { 2.0 } else { 1.0 };
    let width = |length: f64, angle: f64| length / piece.section.length / (per_side + SPANS_PER_RADIAN * angle);
    let along = |side: usize| {
        width(polygon.sides[side].length, polygon.vertices[side].angle.min(polygon.vertices[side + 1].angle))
    };
    graded(piece, polygon, |vertex| width(vertex.reach, vertex.angle), along)
}

/// Enough that a spline with its control points on a polygon keeps within half the tolerance of it.
pub(super) fn about_vertices(piece: &Piece, polygon: &Polygon) -> Vec<f64> {
    let width = |vertex: &Vertex| {
        let angle = if vertex.angle > 0.0 { vertex.angle } else { 1.0 };
        (ROUNDING_TOLERANCES * piece.tolerance / angle).min(vertex.reach / STEPS_PER_SPAN) / piece.section.length
    };
    graded(piece, polygon, width, |_| 1.0)
}

/// Spans no wider than is wanted at each vertex and along each side, which grow gradually.
fn graded(piece: &Piece, polygon: &Polygon, at: impl Fn(&Vertex) -> f64, along: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut widths: Vec<f64> = polygon.vertices.iter().map(at).collect();
    let gaps: Vec<f64> = polygon.vertices.windows(2).map(|pair| pair[1].station - pair[0].station).collect();
    let count = gaps.len();
    for _ in 0..1 + usize::from(piece.is_closed()) {
        (0..count).for_each(|side| widths[side + 1] = widths[side + 1].min(widths[side] + GRADING * gaps[side]));
        (0..count).rev().for_each(|side| widths[side] = widths[side].min(widths[side + 1] + GRADING * gaps[side]));
        if piece.is_closed() {
            widths[0] = widths[0].min(widths[count]);
            widths[count] = widths[0];
        }
    }
    let (mut stations, mut needs) = (vec![0.0], Vec::new());
    for side in 0..count {
        let (from, to) = (polygon.vertices[side].station, polygon.vertices[side + 1].station);
        let mut station = from;
        while station < to {
            let grown = (widths[side] + GRADING * (station - from)).min(widths[side + 1] + GRADING * (to - station));
            let width = grown.min(along(side)).clamp(LEAST_SPAN, 1.0 / MIN_SPANS);
            let next = (station + width / STEPS_PER_SPAN).min(to);
            needs.push((next - station) / width);
            stations.push(next);
            station = next;
        }
    }
    equal_shares(&stations, &needs, needs.iter().sum::<f64>().ceil() as usize)
}

/// So many spans, each with an equal share of the needs of the steps between some stations.
pub(super) fn equal_shares(stations: &[f64], needs: &[f64], count: usize) -> Vec<f64> {
    let share = needs.iter().sum::<f64>() / count as f64;
    let (mut sum, mut breaks) = (0.0, vec![stations[0]]);
    for (step, need) in stations.windows(2).zip(needs) {
        while breaks.len() < count && sum + need > breaks.len() as f64 * share {
            breaks.push(step[0] + (step[1] - step[0]) * (breaks.len() as f64 * share - sum) / need);
        }
        sum += need;
    }
    breaks.push(stations[needs.len()]);
    breaks
}

/// The span that holds a parameter.
pub(super) fn span_of(breaks: &[f64], u: f64) -> usize {
    breaks.partition_point(|&knot| knot <= u).clamp(1, breaks.len() - 1) - 1
}

/// How many spans come before a parameter, with the share of its own.
pub(super) fn position(breaks: &[f64], u: f64) -> f64 {
    let span = span_of(breaks, u);
    span as f64 + (u - breaks[span]) / (breaks[span + 1] - breaks[span])
}

/// The breaks with some spans halved, and then each that is far wider than a neighbour.
pub(super) fn split(breaks: &[f64], spans: impl IntoIterator<Item = usize>, closed: bool) -> Vec<f64> {
    let mut is_split = vec![false; breaks.len() - 1];
    spans.into_iter().for_each(|span| is_split[span] = true);
    let mut breaks = breaks.to_vec();
    loop {
        let halved = breaks.windows(2).zip(&is_split).flat_map(|(span, &is_split)| {
            let middle = (is_split && span[1] - span[0] > LEAST_SPAN).then(|| span[0].midpoint(span[1]));
            [span[0]].into_iter().chain(middle)
        });
        breaks = halved.chain([1.0]).collect();
        let widths: Vec<f64> = breaks.windows(2).map(|span| span[1] - span[0]).collect();
        let count = widths.len();
        let is_too_wide = |span: usize| {
            let before = (closed || span > 0).then(|| widths[(span + count - 1) % count]);
            let after = (closed || span + 1 < count).then(|| widths[(span + 1) % count]);
            before.into_iter().chain(after).any(|other| widths[span] > MAX_SPAN_RATIO * other.max(LEAST_SPAN))
        };
        is_split = (0..count).map(is_too_wide).collect();
        if !is_split.contains(&true) {
            return breaks;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn needs_are_shared_equally() {
        assert_eq!(equal_shares(&[0.0, 0.5, 1.0], &[3.0, 1.0], 4), [0.0, 1.0 / 6.0, 1.0 / 3.0, 0.5, 1.0]);
    }

    #[test]
    fn a_split_spreads_to_wide_neighbours_and_across_a_seam() {
        let breaks = [0.0, 0.0625, 0.5, 1.0];
        assert_eq!(split(&breaks, [0], false), [0.0, 0.03125, 0.0625, 0.28125, 0.5, 1.0]);
        assert_eq!(split(&breaks, [0], true), [0.0, 0.03125, 0.0625, 0.28125, 0.5, 0.75, 1.0]);
    }
}
