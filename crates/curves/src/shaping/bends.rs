use fairline_spline::Basis;
use glam::DVec3;

use super::{Piece, Window};
use crate::draft::Draft;

/// Within a quintic span the curvature is nearly a cubic, which these many samples hold well.
const SAMPLES_PER_SPAN: usize = 8;
const MIN_SAMPLES: usize = 32;
/// The mean magnitude is taken to turn a curve by at least this many radians, so that rounding on a line is no swing.
const LEAST_TURN: f64 = 1e-7;
/// The parameter is close to the station, so a speed outside these multiples of the guide's is a cusp or a detour.
const MIN_SPEED: f64 = 0.2;
const MAX_SPEED: f64 = 2.2;
/// No radius is under this share of the tolerance.
const MIN_RADIUS: f64 = 0.7;
/// For that, the tolerance counts as at most this share of the length.
const MAX_TOLERANCE_FOR_RADIUS: f64 = 2e-3;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bend {
    pub u: f64,
    /// Signed about z in the plane; a magnitude in space.
    pub curvature: f64,
    pub speed: f64,
    /// The arc length from the start.
    pub length: f64,
}

/// The curvature of a draft at equal steps within each span. A closed draft has no second sample at its seam.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bends {
    pub samples: Vec<Bend>,
    pub closed: bool,
    pub per_span: usize,
    /// How often the usual number of samples is doubled.
    pub doublings: u32,
    pub length: f64,
    pub mean_magnitude: f64,
}

/// The curvature at one place, and how it changes with the first and second derivative there.
pub(super) struct Gradient {
    pub basis: Basis<3>,
    pub by_velocity: DVec3,
    pub by_acceleration: DVec3,
}

impl Bends {
    /// Samples the draft anew within the window, and hands on each of those samples' index and gradient.
    pub(super) fn update(
        &mut self,
        draft: &Draft,
        piece: &Piece,
        window: Window,
        mut visit: impl FnMut(usize, &Gradient),
    ) {
        let spans = draft.spans();
        (self.closed, self.per_span) = (draft.is_closed(), SAMPLES_PER_SPAN.max(MIN_SAMPLES / spans) << self.doublings);
        let old = std::mem::replace(&mut self.samples, Vec::with_capacity(spans * self.per_span + 1));
        let mut next = 0;
        for (span, start, end) in draft.knots.spans() {
            let count = self.per_span + usize::from(end == 1.0 && !self.closed);
            while old.get(next).is_some_and(|bend| bend.u < start) {
                next += self.per_span;
            }
            let at = |step: usize| {
                if step == self.per_span { end } else { start + (end - start) * step as f64 / self.per_span as f64 }
            };
            match old.get(next..next + count) {
                Some(kept) if kept[0].u == start && kept[1].u == at(1) && !window.reaches(at(1)) => {
                    self.samples.extend_from_slice(kept)
                }
                _ => (0..count).for_each(|step| {
                    let (bend, gradient) = measure(draft, piece, span, at(step));
                    visit(self.samples.len(), &gradient);
                    self.samples.push(bend);
                }),
            }
        }
        let (mut length, mut turning, mut last) = (0.0, 0.0, self.samples[0]);
        let mut seam = Bend { u: 1.0, ..last };
        for bend in self.samples.iter_mut().chain([&mut seam]) {
            let step = (bend.u - last.u) * (bend.speed + last.speed) / 2.0;
            (length, turning) = (length + step, turning + step * (bend.curvature.abs() + last.curvature.abs()) / 2.0);
            (bend.length, last) = (length, *bend);
        }
        (self.length, self.mean_magnitude) = (length, turning.max(LEAST_TURN) / length);
    }

    /// The places at which the draft nearly stops, runs off, or has a corner in all but name.
    pub fn irregularities(&self, piece: &Piece) -> impl Iterator<Item = f64> {
        let least_radius = MIN_RADIUS * piece.tolerance.min(MAX_TOLERANCE_FOR_RADIUS * piece.section.length);
        let is_regular = move |bend: &&Bend| {
            let keeps_pace =
                bend.speed > MIN_SPEED * piece.section.length && bend.speed < MAX_SPEED * piece.section.length;
            keeps_pace && bend.curvature.abs() * least_radius <= 1.0
        };
        self.samples.iter().filter(move |bend| !is_regular(bend)).map(|bend| bend.u)
    }

    /// The sample at an index that may have run on around a closed draft, with its parameter and length run on too.
    #[inline]
    pub fn at(&self, index: usize) -> Bend {
        let Some(beyond) = index.checked_sub(self.samples.len()) else { return self.samples[index] };
        let bend = self.at(beyond);
        Bend { u: bend.u + 1.0, length: bend.length + self.length, ..bend }
    }

    /// The index of the sample nearest to a parameter from 0 up, running on in the same way.
    pub fn nearest(&self, u: f64) -> usize {
        if self.closed && u >= 1.0 {
            return self.samples.len() + self.nearest(u - 1.0);
        }
        let above =
            self.samples.partition_point(|bend| bend.u < u).clamp(1, self.samples.len() - usize::from(!self.closed));
        above - usize::from(u - self.at(above - 1).u < self.at(above).u - u)
    }
}

#[inline]
fn measure(draft: &Draft, piece: &Piece, span: usize, u: f64) -> (Bend, Gradient) {
    let basis = draft.knots.basis_in::<3>(span, u);
    let [_, velocity, acceleration] = draft.combine(&basis);
    let (speed, turn) = (velocity.length().max(f64::EPSILON), velocity.cross(acceleration));
    let binormal = if piece.planar { DVec3::Z } else { turn.normalize_or_zero() };
    let inverse_cube = speed.powi(-3);
    let curvature = turn.dot(binormal) * inverse_cube;
    let by_velocity = (acceleration.cross(binormal) - 3.0 * curvature * speed * velocity) * inverse_cube;
    let by_acceleration = binormal.cross(velocity) * inverse_cube;
    (Bend { u, curvature, speed, length: 0.0 }, Gradient { basis, by_velocity, by_acceleration })
}
