//! The fairest curve for one calm panel that is densely scanned.

use fairline_spline::{Cancelled, Progress};

use super::DEGREE;
use super::grow::{MAX_SPANS, Stuck};
use super::spacing::enriched;
use crate::shaping::{Aim, Count, Piece, Shape};

/// The ladder is not tried for a piece that needed more spans than this.
pub(super) const MAX_LADDER_SPANS: usize = 10;
/// A lower degree may need its spans halved again to follow a quintic, at most this often.
const MAX_HALVINGS: usize = 3;

pub(crate) struct Search<'a> {
    pub piece: &'a Piece,
    pub degree: Option<usize>,
    pub segments: Option<usize>,
    pub most_spans: usize,
    pub progress: Progress<'a>,
    /// The share of the whole fit that was done before this piece.
    pub done: f64,
}

impl<'a> Search<'a> {
    /// With the degree and the spans left to choose, and points that have no noise.
    pub fn plain(piece: &'a Piece, progress: Progress<'a>, done: f64) -> Self {
        Self { piece, degree: None, segments: None, most_spans: MAX_SPANS, progress, done }
    }

    pub(super) fn check_in(&self) -> Result<(), Cancelled> {
        self.progress.report(self.done)
    }

    pub(super) fn run(&self) -> Result<Shape, Stuck> {
        let (grown, means) = self.grow()?;
        let breaks = grown.draft.knots.breaks();
        let has_ladder = self.segments.is_some() || grown.draft.spans() <= MAX_LADDER_SPANS;
        let rungs = if has_ladder { self.ladder(&breaks, &means) } else { Vec::new() };
        // The stiffest spline within the tolerance has few extrema to begin with, and often the fewest.
        let stiffest = rungs.iter().enumerate().find_map(|(index, rung)| Some((index, self.nearest_on(&grown, rung)?)));
        let rungs = &rungs[stiffest.as_ref().map_or(rungs.len(), |stiffest| stiffest.0)..];
        let first = stiffest.as_ref().map(|stiffest| stiffest.1.clone());
        let start = match stiffest {
            Some((_, stiffest)) => stiffest,
            None if self.segments.is_some() => return Err(Stuck::Everywhere),
            None => grown,
        };
        let fairest = if start.count() == Count::default() && !rungs.is_empty() {
            start
        } else if self.segments.is_some() {
            let mut best = start;
            for rung in rungs.iter().filter(|rung| rung.degree == rungs[rungs.len() - 1].degree) {
                let simplified = self.nearest_on(&best, rung).map(|shape| self.simplify(shape, None)).transpose()?;
                best = simplified.filter(|shape| shape.count() < best.count()).unwrap_or(best);
            }
            best
        } else {
            self.simplify(self.enrich(start, &breaks)?, None)?
        };
        let smooth = match self.climb(&fairest, rungs, first)? {
            Some((best, larger)) => self.best_smoothed(best, larger),
            None if self.segments.is_some() => self.polish(fairest),
            None => self.polish(self.prune(fairest)?),
        };
        Ok(self.certify(smooth)?)
    }

    /// The same curve on enough knots to take any pattern that the tolerance allows.
    fn enrich(&self, start: Shape, breaks: &[f64]) -> Result<Shape, Stuck> {
        let (degree, mut breaks) = (self.degree.unwrap_or(DEGREE), enriched(breaks));
        for _ in 0..MAX_HALVINGS {
            let mut rich =
                Shape::new(start.draft.reknotted(degree, &breaks).ok_or(Stuck::Everywhere)?, start.probes.clone());
            if rich.solve(self.piece, &Aim::AS_IT_IS) || rich.solve_in_windows(self.piece, &Aim::WITHIN) {
                return Ok(rich);
            }
            breaks = enriched(&breaks);
        }
        Err(Stuck::Everywhere)
    }
}
