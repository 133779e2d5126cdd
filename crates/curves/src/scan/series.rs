//! A section as a function of one variable, which polynomials can follow however far the section turns.

use glam::DVec3;

/// Up to this many radians a rational formula gives an angle to 6e-7 of itself, in a tenth of the time.
const SLIGHT_TURN: f64 = 0.1;

/// Values over rising stations. An error of a point across the curve is the same error of its value.
pub(super) struct Series {
    stations: Vec<f64>,
    values: Vec<DVec3>,
    /// The direction at each station in which an error only moves the point along the curve, or zero.
    tangents: Vec<DVec3>,
}

impl Series {
    /// The integral of the heading over the arc length, in a frame that does not twist.
    ///
    /// Its second derivative is the curvature, so a circle is a parabola and a clothoid a cubic, at any spacing. It takes
    /// three or more points, whose steps are long beside their noise.
    pub fn unrolled(points: &[DVec3]) -> Self {
        let chords: Vec<f64> = points.windows(2).map(|pair| pair[0].distance(pair[1])).collect();
        let mut direction = (points[1] - points[0]) / chords[0];
        let mut side = direction.any_orthonormal_vector();
        let mut headings = vec![DVec3::ZERO; chords.len()];
        let mut curvatures = Vec::with_capacity(points.len());
        for index in 1..chords.len() {
            let next = (points[index + 1] - points[index]) / chords[index];
            let aside = DVec3::new(next.dot(side), next.dot(direction.cross(side)), 0.0);
            let sine = aside.length();
            let cosine = next.dot(direction);
            let is_slight = sine < SLIGHT_TURN && cosine > 0.0;
            let angle_per_sine =
                if is_slight { 3.0 / (2.0 + cosine) } else { sine.atan2(cosine) / sine.max(f64::MIN_POSITIVE) };
            headings[index] = headings[index - 1] + aside * angle_per_sine;
            curvatures.push(2.0 * sine / points[index - 1].distance(points[index + 1]).max(f64::MIN_POSITIVE));
            // Reflection in the bisecting plane carries the frame on by the least rotation.
            let bisector = direction + next;
            side -= side.dot(bisector) * (2.0 / bisector.length_squared().max(f64::MIN_POSITIVE) * bisector);
            direction = next;
        }
        let mut stations = vec![0.0; points.len()];
        let mut values = vec![DVec3::ZERO; points.len()];
        for (index, chord) in chords.iter().enumerate() {
            let curvature = curvatures[index.saturating_sub(1)].min(curvatures[index.min(curvatures.len() - 1)]);
            // The series of the arcsine, which is quicker and stays finite at a corner.
            let square = (chord * curvature / 2.0).min(1.0).powi(2);
            let arc = chord * (1.0 + square * (1.0 / 6.0 + square * (3.0 / 40.0 + square * 5.0 / 112.0)));
            stations[index + 1] = stations[index] + arc;
            values[index + 1] = values[index] + arc * headings[index];
        }
        Self { stations, values, tangents: vec![DVec3::ZERO; points.len()] }
    }

    /// The points over their numbers, which is smoother where they were taken at even steps of some parameter.
    pub fn numbered(points: &[DVec3]) -> Self {
        let last = points.len() - 1;
        let tangent = |index: usize| points[last.min(index + 1)] - points[index.saturating_sub(1)];
        Self {
            stations: (0..=last).map(|index| index as f64).collect(),
            values: points.to_vec(),
            tangents: (0..=last).map(|index| tangent(index).normalize_or_zero()).collect(),
        }
    }

    /// The size of the divided difference of each `WINDOW` values in a row, scaled to pass white noise unchanged.
    pub fn differences<const WINDOW: usize>(&self) -> Vec<f64> {
        let difference = |(first, stations): (usize, &[f64])| {
            let mut products = [1.0; WINDOW];
            for other in 0..WINDOW {
                let mut gaps: [f64; WINDOW] = std::array::from_fn(|node| stations[node] - stations[other]);
                gaps[other] = 1.0;
                products = std::array::from_fn(|node| products[node] * gaps[node]);
            }
            let weights = products.map(f64::recip);
            let values = &self.values[first..first + WINDOW];
            let sum = (1..WINDOW).map(|node| weights[node] * (values[node] - values[0])).sum();
            (self.across(first + WINDOW / 2, sum).length_squared() / dot(&weights, &weights)).sqrt()
        };
        self.stations.windows(WINDOW).enumerate().map(difference).collect()
    }

    /// The sum of squares that the best polynomial leaves, for each degree from zero. It takes cubic time.
    pub fn residual_squares(&self) -> Vec<f64> {
        let count = self.stations.len();
        let middle = self.stations[count - 1] / 2.0;
        let mut residuals = self.values.clone();
        let mut basis: Vec<Vec<f64>> = Vec::new();
        let mut polynomial = vec![1.0; count];
        let mut squares = Vec::new();
        for _ in 0..count {
            for lower in &basis {
                let overlap = dot(&polynomial, lower);
                polynomial.iter_mut().zip(lower).for_each(|(value, lower)| *value -= overlap * lower);
            }
            let norm = dot(&polynomial, &polynomial).sqrt().max(f64::MIN_POSITIVE);
            let unit: Vec<f64> = polynomial.iter().map(|value| value / norm).collect();
            let coefficient: DVec3 = residuals.iter().zip(&unit).map(|(residual, value)| residual * value).sum();
            residuals.iter_mut().zip(&unit).for_each(|(residual, value)| *residual -= coefficient * value);
            squares.push((0..count).map(|index| self.across(index, residuals[index]).length_squared()).sum());
            polynomial = unit.iter().zip(&self.stations).map(|(value, station)| value * (station - middle)).collect();
            basis.push(unit);
        }
        squares
    }

    fn across(&self, index: usize, error: DVec3) -> DVec3 {
        error - error.dot(self.tangents[index]) * self.tangents[index]
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
