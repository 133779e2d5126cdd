//! Distances and curvatures as linear functions of the control points' movements across the curve.

use std::ops::Range;

use fairline_spline::NormalEquations;
use glam::DVec3;

use super::bends::Gradient;
use super::ends::controls_from;
use super::{Piece, Roughness, Shape, Steps, Window};
use crate::draft::Draft;

/// A step aims at this share of the tolerance, which leaves room for what the linear model misses.
const AIMED_STRAIN: f64 = 0.997;
/// A shape is within the tolerance up to this share of it. The rest is for the error of a nearest place.
pub(super) const ACCEPTED_STRAIN: f64 = 0.9995;
/// The weight that holds an end's tangent or curvature, against a total of 1 for the distances.
const HELD: f64 = 1e6;
/// A roughness too slight to show, which decides what the probes leave open.
const SLIGHT_ROUGHNESS: Roughness = Roughness { order: 1, knee: None, steps: Steps::Coarse };
const SLIGHT_WEIGHT: f64 = 1e-10;
const DAMPING: f64 = 1e-11;

/// Sparse rows, end to end.
pub(super) struct Rows {
    entries: Vec<(usize, f64)>,
    ends: Vec<usize>,
}

impl Rows {
    fn with_room(rows: usize, width: usize) -> Self {
        Self { entries: Vec::with_capacity(rows * width), ends: Vec::with_capacity(rows) }
    }

    #[inline]
    pub fn get(&self, row: usize) -> &[(usize, f64)] {
        let end = |row: usize| self.ends.get(row).copied().unwrap_or(self.entries.len());
        &self.entries[row.checked_sub(1).map_or(0, end)..end(row)]
    }

    #[inline]
    pub fn times(&self, row: usize, x: &[f64]) -> f64 {
        self.get(row).iter().map(|&(unknown, factor)| factor * x[unknown]).sum()
    }

    /// The rows that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = usize> {
        (self.ends.partition_point(|&end| end == 0)..=self.ends.len()).filter(|&row| !self.get(row).is_empty())
    }

    /// Starts row `row`, leaving empty those that were skipped.
    #[inline]
    fn start(&mut self, row: usize) -> &mut Vec<(usize, f64)> {
        while self.ends.len() < row {
            self.ends.push(self.entries.len());
        }
        &mut self.entries
    }
}

/// A probe's offset from the curve in the directions across it, and how far that may grow.
pub(super) struct Bound {
    pub offset: [f64; 2],
    pub room: f64,
}

/// The unknowns: the movements of each control point of the window, and last the excess over the tolerance.
pub(super) struct Unknowns {
    pub window: Window,
    pub freedoms: usize,
    /// Zero for a point that is pinned.
    pub directions: Vec<[DVec3; 2]>,
}

pub(crate) struct Model {
    pub(super) unknowns: Unknowns,
    /// The mean squared distance of the window's probes.
    pub distances: NormalEquations,
    pub(super) bounds: Vec<Bound>,
    /// For each bound, a row for each freedom.
    pub(super) offsets: Rows,
    /// A row for each sample of the curvature.
    pub(super) curvatures: Rows,
    /// The largest distance of one of the window's probes, as a share of its limit.
    pub(super) strain: f64,
}

impl Unknowns {
    fn new(shape: &Shape, piece: &Piece, window: Window) -> Self {
        let directions = |control: usize| piece.directions(&shape.draft, control);
        Self { window, freedoms: piece.freedoms(), directions: window.controls().map(directions).collect() }
    }

    pub fn excess(&self) -> usize {
        self.freedoms * self.window.count
    }

    /// Appends the terms of `gradient · movement` for one control point.
    #[inline]
    fn push(&self, row: &mut Vec<(usize, f64)>, control: usize, gradient: DVec3) {
        if let Some(slot) = self.window.slot(control) {
            row.push((slot * self.freedoms, gradient.dot(self.directions[slot][0])));
            if self.freedoms == 2 {
                row.push((slot * 2 + 1, gradient.dot(self.directions[slot][1])));
            }
        }
    }

    /// Appends those terms for each control point that a basis reaches, given its place in the basis.
    #[inline]
    fn push_all(
        &self,
        row: &mut Vec<(usize, f64)>,
        draft: &Draft,
        functions: Range<usize>,
        gradient: impl Fn(usize) -> DVec3,
    ) {
        let slot = functions.start.wrapping_sub(self.window.first);
        match self.directions.get(slot..).and_then(|rest| rest.get(..functions.len())) {
            Some(run) if self.freedoms == 1 && functions.end <= draft.points.len() => {
                row.extend(
                    run.iter().enumerate().map(|(step, directions)| (slot + step, gradient(step).dot(directions[0]))),
                );
            }
            _ => functions
                .enumerate()
                .for_each(|(step, function)| self.push(row, draft.control(function), gradient(step))),
        }
    }

    pub fn movement(&self, slot: usize, x: &[f64]) -> DVec3 {
        (0..self.freedoms).map(|freedom| x[slot * self.freedoms + freedom] * self.directions[slot][freedom]).sum()
    }
}

impl Model {
    /// Measures the shape within the window, and linearises what it measured.
    pub fn new(shape: &mut Shape, piece: &Piece, window: Window) -> Self {
        let unknowns = Unknowns::new(shape, piece, window);
        let Shape { draft, probes, bends } = shape;
        let (mut distances, mut row) = (NormalEquations::new(unknowns.excess() + 1), Vec::new());
        let (width, reached) =
            ((draft.knots.degree() + 1) * unknowns.freedoms, probes.len() * window.count / draft.points.len());
        let (mut bounds, mut offsets, mut strain) =
            (Vec::with_capacity(reached), Rows::with_room(reached * unknowns.freedoms, width), 0.0);
        for probe in probes.iter_mut().filter(|probe| window.reaches(probe.u)) {
            let foot = probe.measure(draft, piece);
            let (across, first, values) = (piece.across(foot.tangent), foot.basis.first(), foot.basis.row(0));
            for (freedom, &direction) in across.iter().enumerate().take(unknowns.freedoms) {
                let fill = |row: &mut Vec<(usize, f64)>| {
                    unknowns.push_all(row, draft, first..first + values.len(), |step| values[step] * direction)
                };
                if probe.weight > 0.0 {
                    row.clear();
                    fill(&mut row);
                    distances.add(&row, foot.offset.dot(direction), probe.weight);
                }
                if probe.limit.is_finite() {
                    fill(offsets.start(bounds.len() * unknowns.freedoms + freedom));
                }
            }
            if probe.limit.is_finite() {
                // At the rim of a window a probe can hardly be moved, so what is acceptable there may stay.
                let may_stay = !window.is_whole() && probe.strain() <= ACCEPTED_STRAIN;
                let limit = (AIMED_STRAIN * probe.limit).max(if may_stay { probe.distance } else { 0.0 });
                let room = (limit.powi(2) - foot.offset.dot(foot.tangent).powi(2)).max(0.0).sqrt();
                bounds.push(Bound { offset: across.map(|direction| foot.offset.dot(direction)), room });
                strain = probe.strain().max(strain);
            }
        }
        let mut curvatures = Rows::with_room(bends.samples.len() * window.count / draft.points.len(), width);
        bends.update(draft, piece, window, |sample, Gradient { basis, by_velocity, by_acceleration }| {
            let (slopes, bends) = (basis.row(1), basis.row(2));
            let gradient = |step: usize| slopes[step] * by_velocity + bends[step] * by_acceleration;
            unknowns.push_all(curvatures.start(sample), draft, basis.first()..basis.first() + slopes.len(), gradient);
        });
        Self { unknowns, distances, bounds, offsets, curvatures, strain }
    }

    /// A cost with the conditions at the ends added, and just enough stiffness to have one minimum.
    pub fn well_posed(&self, shape: &Shape, piece: &Piece, mut cost: NormalEquations) -> NormalEquations {
        cost.add_scaled(&self.roughness(shape, SLIGHT_ROUGHNESS), SLIGHT_WEIGHT);
        cost.add_ridge(DAMPING);
        self.hold_ends(shape, piece, &mut cost);
        cost
    }

    fn hold_ends(&self, shape: &Shape, piece: &Piece, cost: &mut NormalEquations) {
        let (points, samples, mut row) = (&shape.draft.points, &shape.bends.samples, Vec::new());
        for (side, end) in piece.ends.iter().flatten().enumerate() {
            let [tip, next, after_next] = controls_from(&shape.draft, side);
            let across = end.tangent.into_iter().flat_map(|tangent| piece.across(tangent)).take(piece.freedoms());
            let binormal = end.tangent.zip(end.normal).map(|(tangent, normal)| (after_next, tangent.cross(normal)));
            for (control, direction) in across.map(|direction| (next, direction)).chain(binormal) {
                row.clear();
                self.unknowns.push(&mut row, control, direction);
                self.unknowns.push(&mut row, tip, -direction);
                cost.add(&row, direction.dot(points[tip] - points[control]), HELD);
            }
            // A curvature times the square of the first leg is about a movement of the third point.
            let weight = HELD * points[tip].distance_squared(points[next]).powi(2);
            let [own, second, third] = [0, 1, 2].map(|step| if side == 0 { step } else { samples.len() - 1 - step });
            if let Some(curvature) = end.curvature {
                cost.add(self.curvatures.get(own), curvature - samples[own].curvature, weight);
            }
            if end.level {
                let slope = [(own, -1.5), (second, 2.0), (third, -0.5)];
                row = self.sum_of_curvatures(slope.into_iter());
                cost.add(
                    &row,
                    -slope.iter().map(|&(sample, factor)| factor * samples[sample].curvature).sum::<f64>(),
                    weight,
                );
            }
        }
    }

    /// The row of a weighted sum of samples of the curvature, with each unknown once.
    pub(super) fn sum_of_curvatures(&self, terms: impl Iterator<Item = (usize, f64)>) -> Vec<(usize, f64)> {
        let mut row: Vec<(usize, f64)> = Vec::with_capacity(16);
        for (sample, weight) in terms {
            for &(unknown, factor) in self.curvatures.get(sample) {
                match row.iter_mut().find(|entry| entry.0 == unknown) {
                    Some(entry) => entry.1 += weight * factor,
                    None => row.push((unknown, weight * factor)),
                }
            }
        }
        row
    }
}
