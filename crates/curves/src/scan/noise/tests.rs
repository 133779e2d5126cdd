//! The estimate against noise that is known.

use std::f64::consts::TAU;

use fastrand::Rng;
use glam::DVec3;

use super::{MIN_TOLERANCE, Noise};
use crate::scan::fixtures::{Shape, airfoil_table, along_sides, gaussian, polar, posed, sampled, xy};
use crate::scan::{Scan, median};

const DRAWS: u64 = 60;
const CATENARY: Shape = |t| xy(200.0 * t, 150.0 * (1.3 * t - 0.5).cosh());
const SPIRAL: Shape = |t| polar(60.0 * (0.8 * t).exp(), 0.6 * t);
const EGG: Shape = |t| polar(70.0 + 6.0 * (TAU * t).cos(), t);
const TWISTED: Shape = |t| 150.0 * DVec3::new(t, 0.6 * t * t, 0.4 * t * t * t);

/// The chosen tolerance in the unit of the points.
fn tolerance(points: &[DVec3]) -> f64 {
    let scan = Scan::new(points, None).unwrap();
    Noise::of(&scan, points).tolerance * scan.placement.size
}

#[track_caller]
fn assert_exact(points: &[DVec3]) {
    assert_eq!(Noise::of(&Scan::new(points, None).unwrap(), points).tolerance, MIN_TOLERANCE);
}

/// The tolerance covers the largest error across the curve in most draws, and is seldom over twice that.
#[track_caller]
fn assert_covers(shape: Shape, count: usize, deviation: impl Fn(f64) -> f64) {
    let width = |seed: u64| {
        let mut rng = Rng::with_seed(seed);
        let mut largest: f64 = 0.0;
        let mut points = Vec::new();
        for index in 0..count {
            let t = (index as f64 + 0.5 * rng.f64()) / count as f64;
            let error = deviation(t) * gaussian(&mut rng, shape(1.0).z != 0.0);
            largest = largest.max(error.reject_from(shape(t + 1e-6) - shape(t)).length());
            points.push(shape(t) + error);
        }
        tolerance(&points) / largest
    };
    let widths: Vec<f64> = (0..DRAWS).map(width).collect();
    let covered = widths.iter().filter(|&&width| width >= 1.0).count() as f64 / DRAWS as f64;
    let width = median(widths);
    assert!(covered >= 0.85 && width <= 2.4, "{count} points: {covered} covered, {width} times as wide");
}

#[test]
fn gaussian_noise_is_covered_on_few_points_and_many() {
    for shape in [CATENARY, SPIRAL, EGG, TWISTED] {
        for count in [14, 20, 30, 70, 500] {
            assert_covers(shape, count, |_| 0.1);
        }
    }
    assert_covers(CATENARY, 9, |_| 0.1);
}

#[test]
fn noise_wider_than_the_steps_is_covered() {
    assert_covers(SPIRAL, 3000, |_| 0.3);
}

#[test]
fn the_noisiest_stretch_is_covered() {
    assert_covers(CATENARY, 300, |t| 0.01 + 0.1 * t * t);
    assert_covers(SPIRAL, 300, |t| if t < 0.2 { 0.1 } else { 0.005 });
    assert_covers(TWISTED, 800, |t| if (0.5..0.65).contains(&t) { 0.05 } else { 0.01 });
}

#[test]
fn corners_tight_bends_and_strays_are_no_noise() {
    let bumpy = sampled(400, |t| xy(400.0 * t, 6.0 * (-(150.0 * (t - 0.3)).powi(2)).exp() + 90.0 * (t - 0.7).abs()));
    for seed in 0..DRAWS {
        let mut rng = Rng::with_seed(seed);
        let mut points: Vec<DVec3> = bumpy.iter().map(|point| point + 0.02 * gaussian(&mut rng, false)).collect();
        for _ in 0..4 {
            points[rng.usize(..400)].y += 3.0;
        }
        assert!((0.05..0.16).contains(&tolerance(&points)), "seed {seed}: {}", tolerance(&points));
    }
}

#[test]
fn the_shape_of_a_few_exact_points_is_no_noise() {
    assert_exact(&sampled(9, |t| xy(TAU * t, 3.0 * (TAU * t).sin())));
    assert_exact(&sampled(13, |t| polar(20.0, t)));
    assert_exact(&sampled(30, |t| xy(70.0 * t, 9.0 * ((29.0 * t).round() % 2.0))));
    assert_exact(&sampled(33, |t| polar(20.0, 8.0 * t) + 50.0 * t * DVec3::Z));
    let corners = [xy(0.0, 0.0), xy(120.0, 0.0), xy(120.0, 60.0), xy(60.0, 60.0), xy(60.0, 120.0), xy(0.0, 120.0)];
    for steps in [1, 2, 3, 6, 12, 60] {
        assert_exact(&along_sides(&corners, steps));
    }
}

#[test]
fn rounded_tables_get_their_rounding() {
    let offsets = [0.0, 1873.0, 2291.0, 2452.0, 2511.0, 2548.0, 2560.0];
    let station: Vec<DVec3> = (0..).zip(offsets).map(|(index, x)| xy(x, 500.0 * f64::from(index))).collect();
    let stairs = sampled(201, |t| xy(1000.0 * t, 12.0 * t * t).round());
    for points in [station, stairs] {
        assert!((0.7..1.0).contains(&tolerance(&points)), "{}", tolerance(&points));
    }
    for thickness in [0.04, 0.09, 0.15] {
        let table: Vec<DVec3> = airfoil_table(thickness).iter().map(|point| (point * 1e4).round() / 1e4).collect();
        assert!((0.7e-4..2e-4).contains(&tolerance(&table)), "{thickness}: {}", tolerance(&table));
    }
}

#[test]
fn pixels_are_found_in_any_pose_and_scale() {
    for shape in [CATENARY, SPIRAL, EGG] {
        let mut pixels = sampled(5000, |t| shape(t).round());
        pixels.dedup();
        for scale in [0.0847, 25.4] {
            let points: Vec<DVec3> = pixels.iter().map(|&pixel| posed(pixel, scale)).collect();
            assert!((0.71..1.0).contains(&(tolerance(&points) / scale)), "{}", tolerance(&points) / scale);
        }
    }
}

#[test]
fn a_tessellation_has_its_chord_error_and_a_polygon_has_none() {
    for (sides, steps) in [(12, 2), (24, 5), (90, 2), (40, 20)] {
        let points = along_sides(&sampled(sides + 1, |t| polar(50.0, t)), steps);
        let sagitta = 50.0 * (1.0 - (TAU / 2.0 / sides as f64).cos());
        assert!((1.0..2.2).contains(&(tolerance(&points) / sagitta)), "{sides}: {}", tolerance(&points) / sagitta);
    }
    for sides in [4, 6, 8] {
        assert_exact(&along_sides(&sampled(sides + 1, |t| polar(50.0, t)), 7));
    }
}

#[test]
fn a_cut_through_triangles_has_its_chord_error() {
    let width = |seed: u64| {
        // The cut meets the chords of a circle at any place, two or so to each.
        let mut rng = Rng::with_seed(seed);
        let sagitta = 50.0 * (1.0 - (TAU / 80.0).cos());
        let mut points = Vec::new();
        for side in 0..40 {
            let [from, to] = [side, side + 1].map(|corner| polar(50.0, f64::from(corner) / 40.0));
            let share = 0.1 + 0.8 * rng.f64();
            let bulge = 4.0 * share * (1.0 - share) * sagitta * 0.5 * rng.f64();
            points.extend([from, from.lerp(to, share) * (1.0 + bulge / 50.0)]);
        }
        tolerance(&points) / sagitta
    };
    let widths: Vec<f64> = (0..DRAWS).map(width).collect();
    assert!(widths.iter().all(|&width| width >= 0.7) && median(widths.clone()) <= 2.0, "{widths:?}");
}

#[test]
fn the_estimate_does_not_depend_on_pose_or_unit() {
    let mut rng = Rng::with_seed(1);
    for count in [10, 40, 600] {
        let points: Vec<DVec3> = sampled(count, TWISTED).iter().map(|p| p + 0.05 * gaussian(&mut rng, true)).collect();
        let moved: Vec<DVec3> = points.iter().map(|&point| posed(point, 1e-3)).collect();
        assert!((1e3 * tolerance(&moved) / tolerance(&points) - 1.0).abs() < 1e-6);
    }
}

#[test]
fn points_that_step_to_and_fro_give_finite_figures() {
    for seed in 0..2000 {
        let mut rng = Rng::with_seed(seed);
        let mut points = vec![xy(0.0, 0.0), xy(1.0, 0.0)];
        let rows = rng.u8(1..4);
        points.extend((0..rng.usize(..60)).map(|_| xy(rng.u8(..4).into(), rng.u8(..rows).into())));
        let Ok(scan) = Scan::new(&points, None) else { continue };
        let noise = Noise::of(&scan, &points);
        assert!((noise.white + noise.white_bound + noise.deviation + noise.tolerance).is_finite(), "seed {seed}");
    }
}
