//! The fairest fit between and beyond few points, on seeded families at any spacing.

mod common;

use std::f64::consts::{PI, TAU};

use common::*;
use fairline_curves::{Corners, Deviation, Fit, FitOptions, fit, measure};
use fairline_spline::{Curve, nearest_on_segment};
use fastrand::Rng;
use glam::DVec3;

const DRAWS: u64 = 40;

fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

/// So many parameters from 0 to 1, whose steps differ by up to a factor of ten.
fn spaced(rng: &mut Rng, count: usize) -> Vec<f64> {
    let unevenness = rng.f64();
    let mut sums = vec![0.0];
    (1..count).for_each(|index| sums.push(sums[index - 1] + 10f64.powf(unevenness * rng.f64())));
    sums.iter().map(|sum| sum / sums[count - 1]).collect()
}

#[track_caller]
fn flawless(points: &[DVec3], tolerance: f64, seed: u64) -> Fit {
    let fit = within(points, tolerance);
    assert_eq!(fit.flaws, [], "seed {seed}");
    fit
}

/// How far a curve lies from a shape, as a share of how far the polygon through its points at `places` does.
fn error_beside_polygon(curve: &Curve, shape: impl Fn(f64) -> DVec3, places: &[f64], tolerance: f64) -> f64 {
    let sagitta = |step: &[f64]| nearest_on_segment(shape(step[0]), shape(step[1]), shape(step[0].midpoint(step[1]))).1;
    let truth = Curve::polyline(&sampled(3000, &shape)).unwrap();
    Deviation::between(&truth, &along(curve, 300)).max
        / (places.windows(2).map(sagitta).fold(0.0, f64::max) + tolerance)
}

#[test]
fn a_convex_polygon_gives_a_convex_curve_that_keeps_near_it() {
    for seed in 0..DRAWS {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(4..=40);
        let (turn, unevenness) = (between(&mut rng, 0.3, 5.0).min(0.5 * count as f64), 4.0 * rng.f64());
        let mut headings: Vec<f64> = (1..count).map(|_| turn * rng.f64()).collect();
        headings.sort_by(f64::total_cmp);
        let mut points = vec![DVec3::ZERO];
        for heading in headings {
            points.push(points[points.len() - 1] + 20.0 * (unevenness * rng.f64()).exp() * DVec3::X.rotate_z(heading));
        }
        let tolerance = 10f64.powf(between(&mut rng, -3.0, 0.3));
        let fit = flawless(&points, tolerance, seed);
        let traced: Vec<DVec3> = fit.curves.iter().flat_map(|fitted| along(&fitted.curve, 400).split_off(1)).collect();
        let (mut heading, mut furthest) = (0.0, 0.0);
        for three in traced.windows(3) {
            let (before, after) = (three[1] - three[0], three[2] - three[1]);
            heading += before.cross(after).z.atan2(before.dot(after));
            furthest = heading.max(furthest);
            assert!(furthest - heading < 2e-3, "seed {seed} bends the wrong way");
        }
        let path: f64 = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        let length: f64 = fit.curves.iter().map(|fitted| fitted.curve.length()).sum();
        assert!(length < 1.1 * path && furthest < turn + 1.5, "seed {seed} has an excursion or a hook");
    }
}

#[test]
fn a_foil_table_has_a_round_nose_and_ends_at_its_tail() {
    for seed in 0..DRAWS {
        let mut rng = Rng::with_seed(seed);
        let (thickness, camber) = (between(&mut rng, 0.05, 0.2), between(&mut rng, 0.0, 0.06));
        // NACA's four-digit thickness on a parabola. The root of x runs from 1 over the nose to -1.
        let foil = |root: f64| {
            let x = root * root;
            let half = 0.2969 * root.abs() - 0.126 * x - 0.3516 * x * x + 0.2843 * x.powi(3) - 0.1036 * x.powi(4);
            xy(x, 4.0 * camber * x * (1.0 - x) + (5.0 * thickness * half).copysign(root))
        };
        let side = rng.usize(10..20) as i32;
        let rounded = |step: i32| (foil(f64::from(step) / f64::from(side)) * 1e4).round() / 1e4;
        let table: Vec<DVec3> = (-side..=side).rev().map(rounded).collect();
        let fit = flawless(&table, 2e-4, seed);
        let (traced, measures) = (along(only(&fit), 2000), measure(only(&fit)));
        assert!(traced.iter().all(|point| point.x < 1.0 + 1e-9), "seed {seed} runs past its tail");
        let truth = Curve::polyline(&sampled(4001, |t| foil(1.0 - 2.0 * t))).unwrap();
        assert!(Deviation::between(&truth, &traced).max < 1e-3, "seed {seed}");
        let nose = measures.min_radius.unwrap() / (1.1019 * thickness * thickness);
        assert!((0.5..2.0).contains(&nose) && measures.local_inflections <= 2, "seed {seed}: {nose}");
    }
}

#[test]
fn a_spiral_comes_back_with_a_monotone_curvature() {
    for seed in 0..DRAWS {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(4..=40);
        let turn = between(&mut rng, 0.3, 8f64.min(0.25 * count as f64));
        let growth = between(&mut rng, -2.0, 2.0);
        let spiral = |t: f64| 300.0 * (growth * t * turn.min(1.0)).exp() * DVec3::X.rotate_z(turn * t);
        let (places, tolerance) = (spaced(&mut rng, count), 10f64.powf(between(&mut rng, -3.0, -0.5)));
        let fit = flawless(&places.iter().map(|&t| spiral(t)).collect::<Vec<_>>(), tolerance, seed);
        let measures = measure(only(&fit));
        assert_eq!((measures.local_extrema, measures.local_inflections), (0, 0), "seed {seed}");
        assert!(error_beside_polygon(only(&fit), spiral, &places, tolerance) < 0.5, "seed {seed}");
    }
}

#[test]
fn a_helix_comes_back_with_a_level_curvature_and_torsion() {
    for seed in 0..DRAWS {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(4..=40);
        let (turn, pitch) = (between(&mut rng, 0.15, 0.5) * (count - 1) as f64, between(&mut rng, 10.0, 120.0));
        let helix = |t: f64| (100.0 * DVec3::X.rotate_z(turn * t)).with_z(pitch * turn * t);
        let (places, tolerance) = (spaced(&mut rng, count), 10f64.powf(between(&mut rng, -3.0, -1.0)));
        let fit = flawless(&places.iter().map(|&t| helix(t)).collect::<Vec<_>>(), tolerance, seed);
        let (curve, measures) = (only(&fit), measure(only(&fit)));
        assert_eq!([measures.local_extrema, measures.torsion_extrema, measures.torsion_sign_changes], [0; 3], "{seed}");
        assert!(error_beside_polygon(curve, helix, &places, tolerance) < 0.2, "seed {seed}");
        assert!(
            count < 8 || (curve.torsion(0.5) * (100f64.powi(2) + pitch * pitch) / pitch - 1.0).abs() < 0.05,
            "{seed}"
        );
    }
}

#[test]
fn a_noisy_curve_in_space_keeps_the_sign_of_its_torsion() {
    // A twisted cubic, whose torsion is positive and falls all along.
    let truth = sampled(400, |t| DVec3::new(800.0 * t, 300.0 * t * t, 15.0 * t.powi(3)));
    for seed in 0..6 {
        let mut rng = Rng::with_seed(seed);
        let scan: Vec<DVec3> =
            noisy(&truth, 0.1, seed).iter().map(|point| point + DVec3::Z * 0.2 * (rng.f64() - 0.5)).collect();
        let measures = measure(only(&flawless(&scan, 0.2, seed)));
        assert_eq!([measures.torsion_extrema, measures.torsion_sign_changes], [0; 2], "seed {seed}");
    }
}

#[test]
fn few_points_of_a_circle_give_the_circle_in_any_pose() {
    for seed in 0..12 {
        let places = spaced(&mut Rng::with_seed(seed), 7 + seed as usize);
        let points: Vec<DVec3> = places.iter().map(|t| posed(50.0 * DVec3::X.rotate_z(TAU * t), 1.0)).collect();
        let fit = flawless(&points, 0.01, seed);
        let radius = |point: &DVec3| point.distance(posed(DVec3::ZERO, 1.0));
        assert!(along(only(&fit), 200).iter().all(|point| (radius(point) - 50.0).abs() < 0.1), "seed {seed}");
    }
}

#[test]
fn a_regular_polygon_gives_a_level_curvature() {
    for sides in 3..9 {
        let fit = flawless(&sampled(sides + 1, |t| 5.0 * DVec3::X.rotate_z(TAU * t)), 0.01, 0);
        assert_eq!(measure(only(&fit)).local_extrema, 0, "{sides} sides");
    }
}

#[test]
fn a_long_side_between_fillets_stays_flat() {
    let fillet = |centre: DVec3, from: f64| sampled(5, |t| centre + 20.0 * DVec3::X.rotate_z(from + t * PI / 2.0));
    let points = [vec![xy(520.0, -400.0)], fillet(xy(500.0, 0.0), 0.0), fillet(xy(-500.0, 0.0), PI / 2.0)].concat();
    let traced = along(only(&flawless(&points, 0.01, 0)), 500);
    assert!(traced.iter().all(|point| point.y < 21.0 && point.x < 521.0));
}

#[test]
fn each_panel_of_an_outline_is_calm_between_its_bends() {
    // Arcs of 3 m radius, parted by bends of 15 mm that turn to the left and right in turn.
    let (mut place, mut heading, mut points) = (DVec3::ZERO, 0.0, Vec::new());
    for step in 0..5800 {
        let (panel, along) = (step / 600, step % 600);
        heading += if along < 588 { 1.0 / 3000.0 } else { [1.0, -1.0][panel % 2] / 15.0 };
        place += DVec3::X.rotate_z(heading);
        points.extend((step % 3 == 0).then_some(place));
    }
    let measures = measure(only(&flawless(&noisy(&points, 0.1, 1), 0.25, 1)));
    // Each of the nine bends is an extremum, and those to the right have an inflection on each side.
    assert_eq!((measures.local_extrema, measures.local_inflections), (9, 8));
}

/// A hull station with a chine at its fourth point.
fn station() -> Vec<DVec3> {
    [(0, 0), (300, 30), (600, 66), (900, 108), (960, 400), (1010, 700), (1050, 1000)]
        .map(|(x, y)| xy(x.into(), y.into()))
        .to_vec()
}

#[test]
fn corners_are_found_or_given_or_rounded() {
    let ends = |corners: Corners| {
        let fit = fitted(&station(), |options| (options.tolerance, options.corners) = (Some(1.0), corners));
        assert!(fit.within_tolerance() && fit.flaws.is_empty());
        fit.curves[1..].iter().map(|fitted| fitted.curve.point(0.0).round()).collect::<Vec<DVec3>>()
    };
    assert_eq!(ends(Corners::Auto), [station()[3]]);
    assert_eq!(ends(Corners::At(vec![5, 1])), [station()[1], station()[5]]);
    assert_eq!(ends(Corners::None), []);
}

#[test]
fn named_points_are_hit_exactly() {
    let scan = noisy(&sampled(300, |t| xy(900.0 * t, 70.0 * (2.0 * t).sin())), 0.1, 1);
    for (points, through) in [(scan, vec![0, 140, 299]), (station(), (0..7).collect())] {
        let fit = fitted(&points, |options| (options.tolerance, options.through) = (Some(0.3), through.clone()));
        assert!(fit.within_tolerance() && fit.flaws.is_empty());
        assert!(through.iter().all(|&index| fit.offsets[index].distance < 1e-9));
        assert!(fit.curves.iter().all(|fitted| measure(&fitted.curve).local_inflections == 0));
    }
}

#[test]
fn few_points_meet_held_ends_a_mirror_and_a_given_form() {
    let points = sampled(6, |t| xy(500.0 * t, 200.0 * t * t + 100.0 * t.powi(4)));
    let held = fitted(&points, |options| {
        (options.tolerance, options.start.tangent, options.end.curvature) = (Some(0.1), Some(DVec3::X), Some(0.0))
    });
    assert!(only(&held).tangent(0.0).distance(DVec3::X) < 1e-10 && only(&held).curvature(1.0).length() < 1e-10);
    let mirrored = fitted(&points, |options| (options.tolerance, options.mirror) = (Some(0.1), "x=0".parse().ok()));
    assert!(only(&mirrored).point(0.0).distance(xy(-500.0, 300.0)) < 0.1);
    let formed = fitted(&points, |options| {
        (options.tolerance, options.degree, options.segments) = (Some(0.1), Some(3), Some(5))
    });
    assert_eq!((only(&formed).degree(), only(&formed).breaks().len()), (3, 6));
    for fit in [held, mirrored, formed] {
        assert!(fit.within_tolerance() && fit.flaws.is_empty() && turns(only(&fit)).1 == 0);
    }
}

#[test]
fn no_tolerance_is_missed_on_a_ragged_line() {
    for seed in 0..DRAWS {
        let mut rng = Rng::with_seed(seed);
        let mut points = vec![DVec3::ZERO];
        for index in 0..rng.usize(3..14) {
            let step = DVec3::new(rng.f64(), rng.f64() - 0.5, f64::from(seed % 4 == 0) * rng.f64());
            points.push(points[index] + step * 10f64.powf(2.0 * rng.f64()));
        }
        let mut options = FitOptions::within([1e-6, 1e-3, 0.3][seed as usize % 3]);
        options.corners = if seed % 2 == 0 { Corners::Auto } else { Corners::None };
        assert!(fit(&points, &options).unwrap().within_tolerance(), "seed {seed}");
    }
}
