//! Few control points for a pattern that is known to be within reach.

use std::collections::HashSet;

use fairline_spline::Cancelled;

use super::merit::{Merit, PRICE};
use super::spacing::resampled;
use super::{DEGREE, Search};
use crate::draft::{Draft, even_breaks};
use crate::scan::Sample;
use crate::shaping::{Aim, Pattern, Shape, Window};

/// The highest degree of a single span that is tried unasked.
const MAX_BEZIER_DEGREE: usize = 7;
/// The ladder ends at this many control points. Longer curves need their knots placed one by one.
const MAX_LADDER_CONTROLS: usize = 12;
pub(super) const MIN_CLOSED_SPANS: usize = 4;
/// The climb ends after this many more control points have not paid.
const PATIENCE: usize = 2;
/// Mean distances under these shares of the tolerance count as none: on the ladder, and on a long outline.
pub(super) const FINE_FLOOR: f64 = 0.02;
const COARSE_FLOOR: f64 = 0.3;
/// Pruning turns so many spans into one fewer: the first number until that fails everywhere, then the next.
const PRUNED_GROUPS: [usize; 3] = [4, 2, 7];
/// A rung whose first draft misses the means by this many tolerances, in the root of the mean square, is not tried.
const HOPELESS: f64 = 3.0;

#[derive(Clone, Debug)]
pub(super) struct Rung<'a> {
    pub degree: usize,
    breaks: Vec<f64>,
    /// What its draft starts from. Starting from another spline would hand down the faults of that one's parameter.
    means: &'a [Sample],
}

impl Search<'_> {
    pub(super) fn merit(&self, shape: &Shape, window: Window, floor: f64) -> Merit {
        Merit::new(shape, window, floor * self.piece.tolerance)
    }

    pub(super) fn freedoms(&self, shape: &Shape) -> f64 {
        // A straight line is what a modeller would rather have, so leaving it costs double.
        (shape.draft.points.len() * self.piece.freedoms()) as f64 - f64::from(shape.draft.knots.degree() == 1)
    }

    /// The splines to try, by rising number of control points. `crowded` are knots that follow the piece's detail.
    pub(super) fn ladder<'a>(&self, crowded: &[f64], means: &'a [Sample]) -> Vec<Rung<'a>> {
        let (closed, degree) = (self.piece.is_closed(), self.degree.unwrap_or(DEGREE));
        let beziers = self.degree.map_or(1..=MAX_BEZIER_DEGREE, |degree| degree..=degree);
        let mut rungs: Vec<Rung> =
            beziers.filter(|_| !closed).map(|degree| Rung { degree, breaks: even_breaks(1), means }).collect();
        let spans = match self.segments {
            Some(1) => return rungs,
            Some(spans) => {
                rungs.clear();
                spans..=spans
            }
            None if closed => MIN_CLOSED_SPANS..=MAX_LADDER_CONTROLS,
            None => {
                rungs[rungs.len() - 1].degree + 1 + usize::from(self.degree.is_some()) - degree
                    ..=MAX_LADDER_CONTROLS.saturating_sub(degree)
            }
        };
        for spans in spans {
            let (even, uneven) = (even_breaks(spans), resampled(crowded, spans));
            let differs = even.iter().zip(&uneven).any(|(a, b)| (a - b).abs() * spans as f64 > 0.1);
            rungs.extend([even].into_iter().chain(differs.then_some(uneven)).map(|breaks| Rung {
                degree,
                breaks,
                means,
            }));
        }
        rungs
    }

    /// The rung nearest to the probes of a shape, if it is within the tolerance.
    pub(super) fn nearest_on(&self, shape: &Shape, rung: &Rung) -> Option<Shape> {
        let draft = Draft::on_breaks(rung.degree, &rung.breaks, self.piece.is_closed(), rung.means)?;
        let aside = |mean: &Sample| {
            let [point, velocity] = draft.derivatives(mean.u);
            mean.weight * (mean.place - point).cross(velocity).length_squared() / velocity.length_squared()
        };
        if rung.means.iter().map(aside).sum::<f64>() > (HOPELESS * self.piece.tolerance).powi(2) {
            return None;
        }
        let mut moved =
            (draft.points.len() >= self.piece.least_controls()).then(|| Shape::new(draft, shape.probes.clone()))?;
        moved.solve(self.piece, &Aim::WITHIN).then_some(moved)
    }

    /// The rung of best merit that has no more inflections and extrema than `fairest`, and the next larger such rung.
    ///
    /// `first` is the nearest shape on the first rung.
    pub(super) fn climb(
        &self,
        fairest: &Shape,
        rungs: &[Rung],
        mut first: Option<Shape>,
    ) -> Result<Option<(Shape, Option<Shape>)>, Cancelled> {
        let (pattern, merit) = (fairest.pattern(), self.merit(fairest, Window::whole(&fairest.draft), FINE_FLOOR));
        let (mut best, mut larger, mut to_beat) = (None::<Shape>, None, f64::INFINITY);
        for rung in rungs {
            self.check_in()?;
            let controls = rung.breaks.len() - 1 + if self.piece.is_closed() { 0 } else { rung.degree };
            let beyond = best.as_ref().map_or(0, |best| controls - best.draft.points.len());
            let is_next = beyond == 1 && larger.is_none();
            if beyond > PATIENCE || (!is_next && PRICE * (controls * self.piece.freedoms()) as f64 >= to_beat) {
                break;
            }
            let score = |shape: &Shape| merit.of(shape, self.freedoms(shape));
            let nearest = first
                .take()
                .or_else(|| self.nearest_on(fairest, rung))
                .filter(|shape| is_next || score(shape) < to_beat);
            match nearest.and_then(|nearest| self.within_pattern(nearest, &pattern)) {
                Some(shape) if score(&shape) < to_beat => (to_beat, best, larger) = (score(&shape), Some(shape), None),
                Some(shape) if is_next => larger = Some(shape),
                _ => {}
            }
        }
        Ok(best.map(|best| (best, larger)))
    }

    fn within_pattern(&self, shape: Shape, pattern: &Pattern) -> Option<Shape> {
        if shape.count() <= pattern.count() {
            return Some(shape);
        }
        shape.following(self.piece, pattern, &Aim::WITHIN)
    }

    /// Method: takes a knot out of each few spans in turn and spreads the rest, for as long as pattern and merit allow.
    pub(super) fn prune(&self, shape: Shape) -> Result<Shape, Cancelled> {
        PRUNED_GROUPS.into_iter().try_fold(shape, |shape, group| self.prune_by(shape, group))
    }

    fn prune_by(&self, mut shape: Shape, group: usize) -> Result<Shape, Cancelled> {
        let least_spans = if self.piece.is_closed() { MIN_CLOSED_SPANS } else { 1 };
        let (mut tried, mut first, mut is_fruitful) = (HashSet::new(), 0, false);
        while shape.draft.spans() > least_spans {
            self.check_in()?;
            let (breaks, size) = (shape.draft.knots.breaks(), group.min(shape.draft.spans()));
            let Some(group) = breaks.get(first..=first + size) else {
                if !std::mem::take(&mut is_fruitful) {
                    break;
                }
                first = 0;
                continue;
            };
            let fewer = [&breaks[..first], &resampled(group, size - 1), &breaks[first + size + 1..]].concat();
            let is_new = tried.insert(group.iter().map(|knot| knot.to_bits()).collect::<Vec<u64>>());
            match is_new.then(|| self.pruned(&shape, &fewer, group[0], group[size])).flatten() {
                Some(pruned) => (shape, first, is_fruitful) = (pruned, first + size - 1, true),
                None => first += 1,
            }
        }
        Ok(shape)
    }

    fn pruned(&self, shape: &Shape, breaks: &[f64], from: f64, to: f64) -> Option<Shape> {
        let draft = shape.draft.reknotted(shape.draft.knots.degree(), breaks)?;
        let window = Window::around(&draft, from, to);
        let moved = (draft.points.len() >= self.piece.least_controls()).then(|| Shape { draft, ..shape.clone() })?;
        let pruned = moved.following(self.piece, &shape.pattern(), &Aim { window: Some(window), ..Aim::WITHIN })?;
        let merit = self.merit(shape, window, COARSE_FLOOR);
        (merit.of(&pruned, self.freedoms(&pruned)) <= merit.of(shape, self.freedoms(shape))).then_some(pruned)
    }
}
