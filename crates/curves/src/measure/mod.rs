//! What a stylist judges a curve by.

mod deviation;
mod joint;
mod profile;
pub(crate) mod runs;

use fairline_spline::{Curve, Side};

pub use self::deviation::{Deviation, Offset};
pub(crate) use self::joint::by_arc_length;
pub use self::joint::{Continuity, Joint};
pub use self::profile::{CurvatureProfile, CurvatureSample};

/// The figures of one curve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurveMeasures {
    /// The arc length.
    pub length: f64,
    /// How often the curvature turns, counting swings of more than 2% of its mean magnitude.
    pub extrema: usize,
    /// How often the curvature changes sign, ignoring magnitudes under that 2%. Zero for a curve in space.
    pub inflections: usize,
    /// How often the curvature turns by more than 2% of its own size there, which a tight bend elsewhere does not hide.
    pub local_extrema: usize,
    /// How often the curvature changes sign, judged likewise. Zero for a curve in space.
    pub local_inflections: usize,
    /// How often the torsion turns by more than 2% of its own size, where the curve bends. Zero for a planar curve.
    pub torsion_extrema: usize,
    /// How often the torsion changes sign, judged likewise. Zero for a planar curve.
    pub torsion_sign_changes: usize,
    /// Whether the curve lies in one plane.
    pub planar: bool,
    /// Whether it ends where it starts.
    pub closed: bool,
    /// The least radius of curvature, or `None` for a straight line.
    pub min_radius: Option<f64>,
    /// Each inner knot, and last the seam of a closed curve.
    pub joints: Vec<Joint>,
}

impl CurveMeasures {
    /// The continuity of the worst joint, or `None` if there is no joint.
    pub fn continuity(&self) -> Option<Continuity> {
        self.joints.iter().map(|joint| joint.continuity).min()
    }

    /// The largest jump of curvature at a joint, as a share of the mean magnitude.
    pub fn curvature_gap(&self) -> f64 {
        self.joints.iter().map(|joint| joint.curvature_gap).fold(0.0, f64::max)
    }
}

/// Measures a curve.
pub fn measure(curve: &Curve) -> CurveMeasures {
    let profile = CurvatureProfile::of(curve);
    let (breaks, (start, end)) = (curve.breaks(), curve.domain());
    let inner = breaks[1..breaks.len() - 1].iter().map(|&knot| (knot, knot));
    let joint = |(before, after): (f64, f64)| {
        let sides = [curve.derivatives_from(before, Side::Before), curve.derivatives(after)];
        Joint::from_sides(before, sides, profile.mean_magnitude(), profile.length())
    };
    let greatest = profile.samples().iter().map(|sample| sample.curvature.abs()).fold(0.0, f64::max);
    CurveMeasures {
        length: curve.length(),
        extrema: profile.extrema().len(),
        inflections: profile.inflections().len(),
        local_extrema: profile.local_extrema().len(),
        local_inflections: profile.local_inflections().len(),
        torsion_extrema: profile.torsion_extrema().len(),
        torsion_sign_changes: profile.torsion_sign_changes().len(),
        planar: profile.normal().is_some(),
        closed: curve.is_closed(),
        min_radius: (greatest > 0.0).then(|| 1.0 / greatest),
        joints: inner.chain(curve.is_closed().then_some((end, start))).map(joint).collect(),
    }
}
