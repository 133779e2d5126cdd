use fairline_spline::{Curve, Frame, Side, extent};
use glam::DVec3;

use super::runs::{LocalScale, NOTICEABLE, STRAIGHT_SHARE, crossings, turns};

/// Control points within this share of their extent from a plane are in it. CAD files round to about this.
const PLANAR: f64 = 1e-6;
/// Control points within this share of their coordinates from a line are on it, and any curvature is rounding.
const STRAIGHT: f64 = 1e-13;
/// Enough that the peak of a swing within one span is missed by far less than the 2% that counts.
const SAMPLES_PER_SPAN: usize = 40;
const MIN_SAMPLES: usize = 320;

/// A place on a curve, and the curvature there.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurvatureSample {
    /// The curve's parameter.
    pub parameter: f64,
    /// The arc length from the start.
    pub length: f64,
    /// The point.
    pub point: DVec3,
    /// The vector towards the centre of curvature whose length is the curvature.
    pub bend: DVec3,
    /// Positive anticlockwise about [`CurvatureProfile::normal`]; the magnitude for a curve in space.
    pub curvature: f64,
    /// Positive on a right-handed helix. Zero for a planar curve, and where there is no curvature.
    pub torsion: f64,
}

/// Finds turns or changes of sign, as [`turns`] and [`crossings`] do.
type Changes = fn(&[f64], f64, bool) -> Vec<(usize, bool)>;

/// The curvature along a curve, sampled on both sides of every knot and at least 40 times a span.
#[derive(Clone, Debug)]
pub struct CurvatureProfile {
    samples: Vec<CurvatureSample>,
    normal: Option<DVec3>,
    mean_magnitude: f64,
    /// Closed without a corner, so that the curvature runs on across the seam.
    wraps: bool,
}

impl CurvatureProfile {
    /// Samples a curve.
    pub fn of(curve: &Curve) -> Self {
        let (frame, size) = (Frame::principal(curve.points()), extent(curve.points()));
        let spread = curve.points().iter().fold(DVec3::ZERO, |spread, &point| spread.max(frame.to_local(point).abs()));
        let normal = (spread.z <= PLANAR * size).then_some(frame.axes[2]);
        let is_straight = spread.y.max(spread.z) <= STRAIGHT * (size + frame.origin.length());
        let breaks = curve.breaks();
        let steps = SAMPLES_PER_SPAN.max(MIN_SAMPLES / (breaks.len() - 1));
        let mut samples: Vec<CurvatureSample> = Vec::with_capacity(breaks.len() * (steps + 1));
        let mut turning = 0.0;
        for (span, step) in breaks.windows(2).flat_map(|span| (0..=steps).map(move |step| (span, step))) {
            let inner = span[0] + (span[1] - span[0]) * step as f64 / steps as f64;
            let (parameter, side) = if step == steps { (span[1], Side::Before) } else { (inner, Side::After) };
            let [point, velocity, acceleration] = curve.derivatives_from(parameter, side);
            let bend = acceleration.reject_from(velocity) / velocity.length_squared();
            let bend = if is_straight || !bend.is_finite() { DVec3::ZERO } else { bend };
            let curvature = normal.map_or(bend.length(), |normal| normal.cross(velocity).normalize_or_zero().dot(bend));
            let torsion = if normal.is_some() { 0.0 } else { torsion(curve.derivatives_from(parameter, side)) };
            let mut length = 0.0;
            if let Some(last) = samples.last() {
                length = last.length + last.point.distance(point);
                turning += (length - last.length) * last.curvature.abs().midpoint(curvature.abs());
            }
            samples.push(CurvatureSample { parameter, length, point, bend, curvature, torsion });
        }
        let (start, end) = curve.domain();
        let wraps = curve.is_closed() && curve.tangent(start).distance(curve.tangent(end)) < PLANAR;
        let mean_magnitude = turning / samples[samples.len() - 1].length.max(f64::MIN_POSITIVE);
        Self { samples, normal, mean_magnitude, wraps }
    }

    /// The samples in order. Their lengths are sums of chords, so short by up to about 1e-4.
    pub fn samples(&self) -> &[CurvatureSample] {
        &self.samples
    }

    /// The unit normal of the curve's plane with its largest component positive, or `None` for a curve in space.
    pub fn normal(&self) -> Option<DVec3> {
        self.normal
    }

    /// The mean of the curvature's magnitude over the arc length.
    pub fn mean_magnitude(&self) -> f64 {
        self.mean_magnitude
    }

    /// The samples at which the curvature turns by more than 2% of its mean magnitude.
    pub fn extrema(&self) -> Vec<CurvatureSample> {
        self.find(turns)
    }

    /// The samples at which the curvature changes sign, ignoring magnitudes under 2% of the mean.
    pub fn inflections(&self) -> Vec<CurvatureSample> {
        self.find(crossings)
    }

    /// The samples at which the curvature turns by more than 2% of its own size there, so that a tight bend elsewhere
    /// hides no ripple. That size is at least the mean magnitude or the inverse of the length, whichever is less.
    pub fn local_extrema(&self) -> Vec<CurvatureSample> {
        self.find_locally(turns)
    }

    /// The samples at which the curvature changes sign, ignoring magnitudes under 2% of that least size.
    pub fn local_inflections(&self) -> Vec<CurvatureSample> {
        self.find_locally(crossings)
    }

    /// Whether the curve bends enough at a sample for its torsion to count: by a fifth of its mean curvature.
    #[doc(hidden)]
    pub fn has_torsion_at(&self, sample: &CurvatureSample) -> bool {
        self.normal.is_none() && sample.curvature >= STRAIGHT_SHARE * self.mean_magnitude
    }

    /// The samples at which the torsion turns by more than 2% of its own size, among those where it counts. That size is
    /// at least the torsion's mean magnitude, and a tenth of the mean curvature.
    pub fn torsion_extrema(&self) -> Vec<CurvatureSample> {
        self.find_in_torsion(turns)
    }

    /// The samples at which the torsion changes sign, ignoring magnitudes under 2% of that least size.
    pub fn torsion_sign_changes(&self) -> Vec<CurvatureSample> {
        self.find_in_torsion(crossings)
    }

    pub(crate) fn length(&self) -> f64 {
        self.samples[self.samples.len() - 1].length
    }

    fn find(&self, changes: Changes) -> Vec<CurvatureSample> {
        let values: Vec<f64> = self.samples.iter().map(|sample| sample.curvature).collect();
        let found = changes(&values, NOTICEABLE * self.mean_magnitude, self.wraps);
        found.into_iter().map(|(index, _)| self.samples[index]).collect()
    }

    fn find_locally(&self, changes: Changes) -> Vec<CurvatureSample> {
        let scale = LocalScale::of_curvature(self.mean_magnitude, self.length());
        let levels: Vec<f64> = self.samples.iter().map(|sample| scale.level(sample.curvature)).collect();
        changes(&levels, NOTICEABLE, self.wraps).into_iter().map(|(index, _)| self.samples[index]).collect()
    }

    fn find_in_torsion(&self, changes: Changes) -> Vec<CurvatureSample> {
        let bent: Vec<&CurvatureSample> = self.samples.iter().filter(|sample| self.has_torsion_at(sample)).collect();
        if bent.is_empty() {
            return Vec::new();
        }
        let scale = LocalScale::of_torsion(self.mean_torsion(), self.mean_magnitude);
        let levels: Vec<f64> = bent.iter().map(|sample| scale.level(sample.torsion)).collect();
        changes(&levels, NOTICEABLE, self.wraps).into_iter().map(|(index, _)| *bent[index]).collect()
    }

    /// The mean of the torsion's magnitude over the arc length where it counts.
    fn mean_torsion(&self) -> f64 {
        let mut twist = 0.0;
        let mut length = 0.0;
        for pair in self.samples.windows(2).filter(|pair| pair.iter().all(|sample| self.has_torsion_at(sample))) {
            let step = pair[1].length - pair[0].length;
            twist += step * pair[0].torsion.abs().midpoint(pair[1].torsion.abs());
            length += step;
        }
        twist / f64::max(length, f64::MIN_POSITIVE)
    }
}

fn torsion([_, velocity, acceleration, jerk]: [DVec3; 4]) -> f64 {
    let binormal = velocity.cross(acceleration);
    let torsion = binormal.dot(jerk) / binormal.length_squared();
    if torsion.is_finite() { torsion } else { 0.0 }
}
