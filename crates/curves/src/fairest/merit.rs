//! An information criterion for noise that is partly independent and partly not.

use glam::DVec3;

use crate::shaping::{Probe, Shape, Window};

/// What is not independent noise counts as at least this many independent errors: about the lobes of a slow ripple.
const MIN_SYSTEMATIC_ERRORS: f64 = 8.0;
/// By chance alone, independent noise reaches this many times its expected mean square.
const CHANCE: f64 = 1.5;
/// What one more degree of freedom has to gain. Akaike's criterion has 2; curvature is more easily spoilt than position.
pub(super) const PRICE: f64 = 4.0;

/// Turns a mean squared distance into about twice its negative log-likelihood.
///
/// Up to what independent noise explains that is χ². Past it, it is the logarithm for errors of unknown size. The
/// slower they vary the fewer they count as, so that a scanner's slow ripple buys no control points. Gains under a
/// floor buy none either.
#[derive(Clone, Copy)]
pub(super) struct Merit {
    window: Window,
    independent: f64,
    floor: f64,
    unit: f64,
    systematic_errors: f64,
}

impl Merit {
    pub fn new(shape: &Shape, window: Window, floor: f64) -> Self {
        let averaging = || shape.probes.iter().filter(|probe| probe.weight > 0.0 && window.reaches(probe.u));
        let variances: f64 = averaging().map(|probe| probe.weight * probe.variance).sum();
        let independent = variances / shape.weight(window).max(f64::MIN_POSITIVE);
        let unit = (independent / averaging().count().max(1) as f64).max(floor * floor / MIN_SYSTEMATIC_ERRORS);
        let offsets: Vec<DVec3> = averaging().map(|probe| offset(shape, probe)).collect();
        let systematic_errors = effective_count(&offsets).max(MIN_SYSTEMATIC_ERRORS);
        Self { window, independent, floor, unit, systematic_errors }
    }

    pub fn of_mean_square(&self, mean_square: f64) -> f64 {
        let explained = mean_square.min(CHANCE * self.independent);
        let systematic = (mean_square - explained) / (self.systematic_errors * self.unit);
        explained / self.unit + self.systematic_errors * systematic.ln_1p()
    }

    pub fn leaves_only_noise(&self, shape: &Shape) -> bool {
        self.independent > self.floor * self.floor && shape.mean_square(self.window) < CHANCE * self.independent
    }

    /// Less is better.
    pub fn of(&self, shape: &Shape, freedoms: f64) -> f64 {
        self.of_mean_square(shape.mean_square(self.window)) + PRICE * freedoms
    }
}

/// From the curve to a probe, square to the curve.
fn offset(shape: &Shape, probe: &Probe) -> DVec3 {
    let [point, velocity] = shape.draft.derivatives(probe.u);
    (probe.place - point).reject_from_normalized(velocity.normalize_or_zero())
}

/// How many independent errors would give a mean square as steady as that of these successive ones.
///
/// Method: Bartlett's formula for a first-order autoregression.
fn effective_count(offsets: &[DVec3]) -> f64 {
    let squares: f64 = offsets.iter().map(|offset| offset.length_squared()).sum();
    let products: f64 = offsets.windows(2).map(|pair| pair[0].dot(pair[1])).sum();
    let correlation = (products / squares.max(f64::MIN_POSITIVE)).max(0.0);
    offsets.len() as f64 * (1.0 - correlation.powi(2)) / (1.0 + correlation.powi(2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_ripple_counts_as_few_errors_and_a_quick_one_as_many() {
        let ripple = |step: f64| (0..50).map(|index| DVec3::Y * (step * f64::from(index)).sin()).collect::<Vec<_>>();
        assert!(effective_count(&ripple(0.2)) < MIN_SYSTEMATIC_ERRORS);
        assert_eq!(effective_count(&ripple(2.0)), 50.0);
        assert_eq!(effective_count(&ripple(0.0)), 50.0);
    }
}
