//! Seeded points of known shapes, for the tests of this module.

use std::f64::consts::TAU;

use fastrand::Rng;
use glam::{DQuat, DVec3};

/// A curve over parameters from 0 to 1.
pub type Shape = fn(f64) -> DVec3;

pub fn xy(x: f64, y: f64) -> DVec3 {
    DVec3::new(x, y, 0.0)
}

pub fn polar(radius: f64, turns: f64) -> DVec3 {
    radius * xy((TAU * turns).cos(), (TAU * turns).sin())
}

pub fn sampled(count: usize, shape: impl Fn(f64) -> DVec3) -> Vec<DVec3> {
    (0..count).map(|index| shape(index as f64 / (count - 1) as f64)).collect()
}

/// A standard Gaussian error in x and y, and in z if it is `in_space`.
pub fn gaussian(rng: &mut Rng, in_space: bool) -> DVec3 {
    let mut pair = || polar((-2.0 * (1.0 - rng.f64()).ln()).sqrt(), rng.f64());
    pair() + f64::from(in_space) * pair().x * DVec3::Z
}

pub fn posed(point: DVec3, scale: f64) -> DVec3 {
    (DQuat::from_scaled_axis(DVec3::new(0.9, -2.1, 0.4)) * point + DVec3::new(5e3, -300.0, 40.0)) * scale
}

/// A cambered four-digit airfoil of chord 1 at `x`, on the upper side for a `side` of 1 and the lower for -1.
pub fn airfoil(x: f64, side: f64, thickness: f64) -> DVec3 {
    let half = 5.0 * thickness * (0.2969 * x.sqrt() + x * (-0.126 + x * (-0.3516 + x * (0.2843 - 0.1036 * x))));
    xy(x, 0.16 * x * (1.0 - x) + side * half)
}

/// The airfoil at the stations of the classic tables, from the tail around the nose and back.
pub fn airfoil_table(thickness: f64) -> Vec<DVec3> {
    let percents = [0., 1.25, 2.5, 5., 7.5, 10., 15., 20., 30., 40., 50., 60., 70., 80., 90., 95., 100.];
    let side = |side: f64| percents.map(|percent| airfoil(percent / 100.0, side, thickness));
    side(1.0).into_iter().rev().chain(side(-1.0).into_iter().skip(1)).collect()
}

/// So many even steps along each side of a polyline.
pub fn along_sides(corners: &[DVec3], steps: usize) -> Vec<DVec3> {
    let sides =
        corners.windows(2).flat_map(|side| sampled(steps + 1, |t| side[0].lerp(side[1], t)).into_iter().skip(1));
    corners[..1].iter().copied().chain(sides).collect()
}
