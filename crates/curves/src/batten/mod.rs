//! The fairest curve for few or uneven points, for long outlines, and in space. A batten is the loftsman's strip of wood.
//!
//! Method: every step moves the control points across the curve, by one banded convex program in which each limit is a
//! steep hinge. So a step never fails, and its cost is linear in the length of the outline.
//!
//! 1. [`lay`] finds a smooth curve within the tolerance that turns as the polygon does. Between distant points it is the
//!    best guess at the shape, and guards keep every later curve near it.
//! 2. [`calm`] puts a price on the height of each lobe and each run of the curvature, and of the torsion. The price is
//!    steepest for the lowest, which vanish (reweighted least absolute values; Candès, Wakin and Boyd, 2008).
//! 3. [`economise`] takes few knots, and [`hold`] adds more where the pattern and the tolerance cannot both be kept.
//!
//! Accuracy: the tolerance is met on every point. The counts are a local minimum. Failures: see [`Stuck`].

mod calm;
mod costs;
mod economise;
mod gaps;
mod hold;
mod knots;
mod lay;
mod model;
mod pattern;
mod polygon;
mod runs;
mod state;
mod survey;
mod targets;

use std::cell::Cell;

use fairline_spline::Progress;

use self::polygon::Polygon;
use self::state::Batten;
use self::survey::Survey;
use crate::draft::Draft;
use crate::fairest::{DEGREE, Stuck};
use crate::shaping::Piece;

/// A bend with a radius under this share of the tolerance is a corner in all but name.
const CORNER_RADIUS: f64 = 0.7;
/// For that, the tolerance counts as at most this share of the length.
const MAX_TOLERANCE_FOR_RADIUS: f64 = 2e-3;
const CORNER_SAMPLES_PER_SPAN: usize = 4;
/// So many more spans are tried for the sake of the torsion. On more than that, its graph becomes a staircase.
const SPANS_FOR_TORSION: [usize; 3] = [0, 2, 4];
/// Removing an extremum may move the curve in a gap by this share of its bulge there, and saving knots by the second.
const GAP_SHARES: [f64; 2] = [0.15, 0.08];

/// One smooth piece, and what is asked of its curve.
pub(crate) struct Job<'a> {
    pub piece: &'a Piece,
    pub degree: Option<usize>,
    pub segments: Option<usize>,
    /// The sorted sources of the points that must be hit.
    pub exact: &'a [usize],
    /// Whether a bend that is as tight as a corner is given back, to be made one.
    pub may_break: bool,
    pub progress: Progress<'a>,
    /// The share of the whole fit that was done before this piece.
    pub done: f64,
}

/// What all the battens of one piece share.
struct Setting<'a> {
    job: &'a Job<'a>,
    polygon: Polygon,
    is_cancelled: Cell<bool>,
}

impl<'a> Setting<'a> {
    fn new(job: &'a Job<'a>) -> Self {
        Self { job, polygon: Polygon::of(job.piece), is_cancelled: Cell::new(false) }
    }

    fn may_go_on(&self) -> bool {
        self.is_cancelled.set(self.is_cancelled.get() || self.job.progress.report(self.job.done).is_err());
        !self.is_cancelled.get()
    }
}

impl Job<'_> {
    pub fn fit(&self) -> Result<Draft, Stuck> {
        let setting = Setting::new(self);
        let found = self.search(&setting);
        if setting.is_cancelled.get() { Err(Stuck::Cancelled) } else { found }
    }

    /// A lean spline in space with a simpler torsion, if a few more spans allow that at no cost to its curvature.
    pub fn untwisted(&self, draft: Draft) -> Result<Draft, Stuck> {
        let setting = Setting::new(self);
        let mut given = Batten::new(&setting, draft);
        given.guard_gaps(GAP_SHARES[0]);
        let (mut best, mut best_rank) = (given.clone(), given.rank());
        let spans = given.draft.spans();
        let degree = self.degree.unwrap_or(if spans == 1 { DEGREE } else { given.draft.knots.degree() });
        let first =
            if self.segments.is_some() { spans } else { given.draft.points.len().saturating_sub(degree).max(spans) };
        for more in SPANS_FOR_TORSION.into_iter().filter(|&more| more == 0 || self.segments.is_none()) {
            if best_rank.0.last() == Some(&[0, 0]) {
                break;
            }
            let found = given.calmed_on(degree, first + more).filter(Batten::is_within).map(|own| (own.rank(), own));
            if let Some((rank, own)) = found.filter(|found| found.0.0 < best_rank.0) {
                (best, best_rank) = (own, rank);
            }
        }
        if setting.is_cancelled.get() { Err(Stuck::Cancelled) } else { Ok(best.draft) }
    }

    /// The guide with its vertices rounded within the tolerance: smooth, and with no inflection of its own, but not fair.
    pub fn rounded_polygon(&self) -> Option<Draft> {
        let setting = Setting::new(self);
        let breaks = knots::about_vertices(self.piece, &setting.polygon);
        Batten::along_polygon(&setting, self.degree.unwrap_or(DEGREE), &breaks)?.through_exact_points()
    }

    fn search(&self, setting: &Setting) -> Result<Draft, Stuck> {
        let breaks = knots::following(self.piece, &setting.polygon);
        let first = Batten::along_polygon(setting, self.degree.unwrap_or(DEGREE), &breaks);
        let laid = first.and_then(Batten::laid).ok_or(Stuck::Everywhere)?;
        let kinks = if self.may_break { self.kinks(&laid) } else { Vec::new() };
        if !kinks.is_empty() {
            return Err(Stuck::At(kinks));
        }
        let fairest = laid.is_within().then(|| self.fairest(laid)).flatten();
        fairest.and_then(Batten::through_exact_points).ok_or(Stuck::Everywhere)
    }

    /// The stations at which a batten misses, or is as tight as a corner: those of the polygon's vertices, if it has any.
    fn kinks(&self, laid: &Batten) -> Vec<f64> {
        let survey = Survey::of(laid, CORNER_SAMPLES_PER_SPAN);
        let least_radius = CORNER_RADIUS * self.piece.tolerance.min(MAX_TOLERANCE_FOR_RADIUS * survey.length);
        let tight = survey.samples.iter().filter(|sample| sample.curvature.abs() * least_radius > 1.0);
        let is_inner = |&station: &f64| self.piece.is_closed() || (station > 0.0 && station < 1.0);
        let missed = laid.points.iter().zip(&self.piece.section.stations).filter(|point| point.0.is_missed());
        let at_miss = missed.map(|(point, &own)| Some(laid.kink_beside(point.u)).filter(is_inner).unwrap_or(own));
        let mut kinks: Vec<f64> =
            tight.map(|sample| laid.kink_beside(sample.u)).chain(at_miss).filter(is_inner).collect();
        kinks.sort_by(f64::total_cmp);
        kinks.dedup();
        kinks
    }

    /// `None` if the given number of spans cannot meet the tolerance.
    fn fairest<'a>(&self, mut laid: Batten<'a>) -> Option<Batten<'a>> {
        laid.guard_gaps(GAP_SHARES[0]);
        let calm = laid.clone().calmed().and_then(|(calm, patterns)| calm.relaxed(patterns));
        let Some((mut rich, patterns)) = calm else { return self.segments.is_none().then_some(laid) };
        rich.guard_gaps(GAP_SHARES[1]);
        let lean = rich.economised(&patterns, self.degree, self.segments).filter(|held| held.batten.is_within());
        if self.segments.is_some() || lean.as_ref().is_some_and(|held| held.is_flawless) {
            return lean.map(|held| held.batten);
        }
        let rich_breaks = rich.draft.knots.breaks();
        let held = [lean, rich.holding(patterns, Some(&rich_breaks))].into_iter().flatten().map(|held| held.batten);
        held.chain([laid]).filter(Batten::is_within).min_by_key(Batten::rank)
    }
}
