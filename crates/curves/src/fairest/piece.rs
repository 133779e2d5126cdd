//! The curve of one smooth piece, by the method that suits its points.

use fairline_spline::{Curve, nearest_on_segment};

use super::Search;
use super::grow::{MAX_SPANS, Stuck};
use super::outline::Outline;
use super::search::MAX_LADDER_SPANS;
use crate::draft::{Draft, even_breaks};
use crate::scan::Point;
use crate::shaping::Piece;
use crate::{Flaw, FlawKind, batten, flaws};

/// A panel has at least this many points, and this many for each side of its guide.
const MIN_PANEL_POINTS: usize = 24;
const POINTS_PER_GUIDE_SIDE: usize = 5;
/// A step over this share of its length is a hole in its scan, and has at least so many points on each side.
const HOLE: f64 = 0.05;
const POINTS_BESIDE_HOLE: usize = 12;
/// A curve in space that turns by more than this many radians needs more spans for its torsion than a panel gets.
const COIL_TURN: f64 = 4.0;

impl Outline<'_> {
    /// With `may_break`, a piece that has a corner in all but name is stuck at it.
    pub(super) fn smooth_curve(&self, piece: &Piece, may_break: bool, done: f64) -> Result<(Curve, Vec<Flaw>), Stuck> {
        let judged = |draft: Draft| {
            let curve = draft.to_curve().map_err(|_| Stuck::Everywhere)?;
            let flaws = flaws_of(piece, &curve);
            Ok((curve, flaws))
        };
        let has_exact = piece.section.points.iter().any(|point| self.is_exact(point));
        if is_panel(piece) && !has_exact {
            let (degree, segments) = (self.options.degree, self.options.segments);
            let most_spans = if segments.is_some() { MAX_SPANS } else { MAX_LADDER_SPANS };
            let search = Search { degree, segments, most_spans, ..Search::plain(piece, self.progress, done) };
            let untwisted = |draft: Draft| {
                if piece.planar { Ok(draft) } else { self.batten_job(piece, false, done).untwisted(draft) }
            };
            match search.run().and_then(|shape| untwisted(shape.draft)).and_then(judged) {
                Ok((curve, flaws)) if flaws.is_empty() => return Ok((curve, flaws)),
                Err(Stuck::Cancelled) => return Err(Stuck::Cancelled),
                Err(Stuck::Everywhere) if segments.is_some() => return Err(Stuck::Everywhere),
                _ => {}
            }
        }
        if let Some(line) = self.chord(piece).filter(|_| !has_exact) {
            return Ok((line, Vec::new()));
        }
        let (curve, flaws) = judged(self.batten_job(piece, may_break, done).fit()?)?;
        // A corner is calmer than an excursion, and so is the rounded polygon.
        match flaws.iter().find(|flaw| flaw.kind == FlawKind::Excursion) {
            Some(flaw) if self.options.segments.is_none() && piece.least_controls() <= 2 => {
                let guide = &piece.section.guide;
                let sharpness = |&corner: &usize| piece.section.turn(corner) / guide[corner].1.distance(flaw.point);
                let kink = (1..guide.len() - 1).max_by(|a, b| sharpness(a).total_cmp(&sharpness(b)));
                Err(kink.filter(|_| may_break).map_or(Stuck::Everywhere, |corner| Stuck::At(vec![guide[corner].0])))
            }
            _ => Ok((curve, flaws)),
        }
    }

    pub(super) fn batten_job<'a>(&'a self, piece: &'a Piece, may_break: bool, done: f64) -> batten::Job<'a> {
        let (degree, segments) = (self.options.degree, self.options.segments);
        batten::Job { piece, degree, segments, exact: &self.marks.exact, may_break, progress: self.progress, done }
    }

    /// The line between the ends, if that is all that is asked.
    fn chord(&self, piece: &Piece) -> Option<Curve> {
        let [start, end] = piece.ends.filter(|_| piece.least_controls() == 2)?.map(|end| self.on_plane(end.place));
        let is_near = |point: &Point| nearest_on_segment(start, end, point.place).1 <= piece.tolerance;
        let line = Curve::bezier(vec![start, end]).ok().filter(|_| piece.section.points.iter().all(is_near))?;
        let breaks = even_breaks(self.options.segments.unwrap_or(1));
        line.elevated(self.options.degree.unwrap_or(1)).ok()?.with_knots(&breaks[1..breaks.len() - 1]).ok()
    }
}

/// Whether the points of a piece are so dense that they alone hold the curve.
fn is_panel(piece: &Piece) -> bool {
    let (stations, sides) = (&piece.section.stations, piece.section.guide.len() - 1);
    let is_dense = stations.len() >= MIN_PANEL_POINTS.max(POINTS_PER_GUIDE_SIDE * sides);
    let turn: f64 = (1..sides).map(|corner| piece.section.turn(corner)).sum();
    let is_coil = !piece.planar && turn > COIL_TURN;
    is_dense && !is_coil && stations.chunk_by(|a, b| b - a <= HOLE).all(|run| run.len() >= POINTS_BESIDE_HOLE)
}

fn flaws_of(piece: &Piece, curve: &Curve) -> Vec<Flaw> {
    // What is asked of an end calls for bends of its own.
    let is_held = piece.least_controls() > 2;
    let excursion = flaws::excursion(&piece.section, curve, piece.tolerance, is_held || piece.is_closed());
    let inflection =
        (piece.planar && !is_held).then(|| flaws::uncalled_inflection(&piece.section, curve, piece.is_closed()));
    excursion.into_iter().chain(inflection.flatten()).collect()
}
