//! A first spline within the tolerance, whatever its curvature.

use fairline_spline::Cancelled;

use super::spacing::bin_edges;
use super::{DEGREE, Search};
use crate::draft::{Draft, even_breaks};
use crate::scan::Sample;
use crate::shaping::{Aim, Probe, Shape};

const FIRST_CLOSED_SPANS: usize = 6;
/// Least squares is pulled within the tolerance if it misses by less than this factor,
const WITHIN_REACH: f64 = 1.7;
/// and has no more control points than this. The time for that grows with their cube.
const MAX_PULLED_CONTROLS: usize = 60;
/// A round splits only spans with at least this share of the worst error. The others may only be feeling their neighbours'.
const WORST_SHARE: f64 = 0.15;
/// A span is no shorter than this many tolerances, nor than this share of the step between points that it lies in.
const MIN_SPAN_TOLERANCES: f64 = 1.5;
const MIN_SPAN_STEPS: f64 = 0.3;
/// The time for a piece grows with the square of its spans.
pub(super) const MAX_SPANS: usize = 1200;

/// Why a piece has no curve.
pub(crate) enum Stuck {
    /// No smooth curve passes these stations.
    At(Vec<f64>),
    Everywhere,
    Cancelled,
}

impl From<Cancelled> for Stuck {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl Search<'_> {
    /// Method: least squares on quintics, splitting the spans that miss, until the tolerance is met.
    ///
    /// Also returns the means of the points at their stations, from which any other spline can start.
    pub fn grow(&self) -> Result<(Shape, Vec<Sample>), Stuck> {
        let piece = self.piece;
        let mut breaks = even_breaks(if piece.is_closed() { FIRST_CLOSED_SPANS } else { 1 });
        while breaks.len() <= self.most_spans {
            self.check_in()?;
            let edges = bin_edges(&breaks);
            let means = piece.means(&edges);
            let draft = Draft::on_breaks(DEGREE, &breaks, piece.is_closed(), &means).ok_or(Stuck::Everywhere)?;
            let mut shape = Shape::new(draft, means.iter().copied().map(Probe::averaging).collect());
            shape.solve(piece, &Aim::NEAR);
            let mut errors: Vec<(f64, f64)> = means
                .iter()
                .zip(&shape.probes)
                .map(|(mean, probe)| (mean.u, probe.distance / piece.tolerance))
                .collect();
            if errors.iter().all(|error| error.1 <= WITHIN_REACH) {
                shape.probes = piece.probes(&shape.draft, &edges);
                let is_pulled = shape.draft.points.len() <= MAX_PULLED_CONTROLS;
                let mut trial = shape.clone();
                if shape.strain() <= WITHIN_REACH
                    && trial.solve(piece, if is_pulled { &Aim::WITHIN } else { &Aim::AS_IT_IS })
                {
                    return Ok((trial, means));
                }
                shape.solve(piece, &Aim::AS_IT_IS);
                errors = shape.probes.iter().map(|probe| (probe.u, probe.strain())).collect();
            }
            let worst = errors.iter().map(|error| error.1).fold(1.0, f64::max);
            errors.extend(shape.bends.irregularities(piece).map(|u| (u, worst)));
            breaks = self.split(&breaks, errors)?;
        }
        Err(Stuck::Everywhere)
    }

    /// Splits the span of each large error, or else a neighbour.
    fn split(&self, breaks: &[f64], mut errors: Vec<(f64, f64)>) -> Result<Vec<f64>, Stuck> {
        errors.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (worst, last) = (*errors.first().ok_or(Stuck::Everywhere)?, breaks.len() - 2);
        let mut added = Vec::new();
        for &(u, _) in errors.iter().take_while(|error| error.1 >= (WORST_SHARE * worst.1).max(worst.1.min(0.99))) {
            let span = breaks.partition_point(|&other| other <= u).clamp(1, last + 1) - 1;
            let nearby = [span, span.saturating_sub(1), last.min(span + 1)];
            added.extend(nearby.into_iter().find_map(|span| self.middle(breaks[span], breaks[span + 1])));
            if added.is_empty() {
                return Err(Stuck::At(vec![u]));
            }
        }
        added.extend(breaks);
        added.sort_by(f64::total_cmp);
        added.dedup();
        Ok(added)
    }

    /// Where to split a span: between its middle and the median of its points. `None` if it is too short.
    fn middle(&self, start: f64, end: f64) -> Option<f64> {
        let (section, middle) = (&self.piece.section, start.midpoint(end));
        let [first, next, past] =
            [start, middle, end].map(|u| section.stations.partition_point(|&station| station < u));
        let step =
            section.stations.get(next).unwrap_or(&1.0) - next.checked_sub(1).map_or(0.0, |last| section.stations[last]);
        let least = (MIN_SPAN_TOLERANCES * self.piece.tolerance / section.length).max(MIN_SPAN_STEPS * step);
        // Beside a long step, the points crowd at one end of the span, and that is where the detail is.
        let is_crowded = past - first > 1 && section.stations[past - 1] > section.stations[first];
        let median = if is_crowded { section.stations[first.midpoint(past)] } else { middle };
        (end - start >= 2.0 * least).then(|| middle.midpoint(median))
    }
}
