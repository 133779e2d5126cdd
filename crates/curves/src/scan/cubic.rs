//! A cubic through a short run of points.

use glam::{DMat4, DVec3};

/// Points whose moments have a smaller determinant, as a share of the greatest possible, determine no cubic.
const SINGULAR: f64 = 1e-13;

/// The least-squares cubic for how far some points lie to the side of a chord.
pub(super) struct LocalCubic {
    start: DVec3,
    chord: DVec3,
    coefficients: [DVec3; 4],
}

impl LocalCubic {
    pub fn through(start: DVec3, chord: DVec3, places: &[DVec3]) -> Option<Self> {
        let mut cubic = Self { start, chord, coefficients: [DVec3::ZERO; 4] };
        let (mut moments, mut right) = ([0.0; 7], [DVec3::ZERO; 4]);
        for &place in places {
            let (x, aside) = cubic.split(place);
            let powers = [1.0, x, x * x, x * x * x, x.powi(4), x.powi(5), x.powi(6)];
            moments.iter_mut().zip(powers).for_each(|(sum, power)| *sum += power);
            right.iter_mut().zip(powers).for_each(|(sum, power)| *sum += power * aside);
        }
        let matrix = DMat4::from_cols_array(&std::array::from_fn(|index| moments[index / 4 + index % 4]));
        let inverse =
            (matrix.determinant() > SINGULAR * moments.iter().step_by(2).product::<f64>()).then(|| matrix.inverse())?;
        cubic.coefficients =
            std::array::from_fn(|power| (0..4).map(|other| inverse.col(power)[other] * right[other]).sum());
        Some(cubic)
    }

    pub fn distance(&self, place: DVec3) -> f64 {
        let (x, aside) = self.split(place);
        self.coefficients.iter().rev().fold(DVec3::ZERO, |sum, term| sum * x + term).distance(aside)
    }

    /// The place along the chord from -1 to 1, and the offset from it.
    #[inline]
    fn split(&self, place: DVec3) -> (f64, DVec3) {
        let share = (place - self.start).dot(self.chord) / self.chord.length_squared();
        (2.0 * share - 1.0, place - self.start - share * self.chord)
    }
}
