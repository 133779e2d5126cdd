//! The fairest fit on sections whose true curvature is known.

mod common;

use std::f64::consts::TAU;
use std::ops::ControlFlow;

use common::*;
use fairline_curves::example::Example;
use fairline_curves::{Continuity, CurveError, FitOptions, Method, Offset, fit, fit_with_progress, measure, trade_off};
use fairline_spline::{Plane, Progress, Projector};
use glam::DVec3;

#[test]
fn the_designed_curvature_comes_back() {
    let counts = [(0, 0), (0, 0), (1, 0), (0, 1)];
    for ((&example, counts), seed) in
        Example::ALL.iter().zip(counts).flat_map(|case| (1..4).map(move |seed| (case, seed)))
    {
        let (truth, fit) = (example.scan(0.0, 0), within(&example.scan(0.2, seed), 0.33));
        let (curve, mut sums) = (only(&fit), [0.0; 2]);
        for (index, offset) in Offset::of_points([curve], &truth).iter().enumerate() {
            let expected = example.curvature(index as f64 / (truth.len() - 1) as f64);
            sums = [
                sums[0] + (signed_curvature(curve, offset.parameter) - expected).powi(2),
                sums[1] + expected * expected,
            ];
        }
        assert!((sums[0] / sums[1]).sqrt() < 0.025 && distance(curve, &truth) < 0.1, "{example:?} {seed}");
        assert!(turns(curve) == counts && curve.points().len() <= 10, "{example:?} {seed}");
    }
}

#[test]
fn the_result_does_not_depend_on_pose_unit_or_order() {
    let scan = Example::Roof.scan(0.2, 4);
    let expected = along(only(&within(&scan, 0.33)), 50);
    let moved: Vec<DVec3> = scan.iter().map(|&point| posed(point, 1e-3)).collect();
    assert!(
        distance(only(&within(&moved, 0.33e-3)), &expected.iter().map(|&p| posed(p, 1e-3)).collect::<Vec<_>>()) < 1e-6
    );
    let mut shuffled = scan;
    for seed in 1..7 {
        fastrand::Rng::with_seed(seed).shuffle(&mut shuffled);
        let fit = within(&shuffled, 0.33);
        assert!(distance(only(&fit), &expected) < 0.03 && only(&fit).point(0.0).distance(expected[0]) < 1.0, "{seed}");
    }
}

/// A parabola with a ripple of amplitude 0.3, which a curve without extrema of its own can ignore at that cost.
fn rippled() -> Vec<DVec3> {
    sampled(600, |t| xy(1000.0 * t, -60.0 * t * t + 0.3 * (5.0 * TAU * t).sin()))
}

#[test]
fn a_ripple_is_followed_only_when_the_tolerance_demands_it() {
    assert_eq!(turns(only(&within(&rippled(), 0.31))), (0, 0));
    assert!(turns(only(&within(&rippled(), 0.1))).0 >= 7);
}

#[test]
fn each_step_of_the_trade_off_can_be_had() {
    let steps = trade_off(&rippled(), &FitOptions::within(0.5), Progress::default()).unwrap();
    assert!(steps[0].extrema == 0 && (0.25..0.31).contains(&steps[0].tolerance), "{steps:?}");
    for step in steps {
        assert_eq!(turns(only(&within(&rippled(), step.tolerance))), (step.extrema, step.inflections));
    }
}

#[test]
fn a_tolerance_inside_the_noise_is_met_unless_the_points_are_a_band() {
    assert!(within(&Example::Hood.scan(0.2, 1), 0.02).flaws.is_empty());
    let band = noisy(&sampled(4000, |t| xy(400.0 * t, 40.0 * t * t)), 0.2, 1);
    let fit = fit(&band, &FitOptions::within(0.02)).unwrap();
    assert!(!fit.within_tolerance() && fit.deviation.max < 0.3 && turns(only(&fit)) == (0, 0));
}

#[test]
fn strays_are_listed_and_nothing_else() {
    let (mut scan, strays) = (Example::Roof.scan(0.2, 2), [0, 300, 301, 302, 303, 700]);
    strays.iter().for_each(|&index| scan[index] += DVec3::new(0.0, 1.0, 2.0) * if index == 700 { 400.0 } else { 1.0 });
    let fit = fitted(&scan, |options| (options.tolerance, options.outliers) = (Some(0.33), 0.02));
    assert!(fit.within_tolerance() && measure(only(&fit)).planar && turns(only(&fit)) == (1, 0));
    assert_eq!(fit.outliers, strays);
}

#[test]
fn end_conditions_are_met_exactly() {
    let (scan, tangent) = (Example::Roof.scan(0.2, 3), DVec3::X.rotate_z(0.27));
    let fit = fitted(&scan, |options| {
        (options.start.position, options.start.tangent, options.start.curvature) =
            (Some(xy(-30.0, -8.0)), Some(2.0 * tangent), Some(-6e-4));
        (options.tolerance, options.end.curvature) = (Some(0.33), Some(0.0));
    });
    let curve = only(&fit);
    assert!(
        fit.within_tolerance()
            && curve.point(0.0).distance(xy(-30.0, -8.0)) < 1e-9
            && curve.tangent(0.0).distance(tangent) < 1e-10
    );
    assert!((signed_curvature(curve, 0.0) + 6e-4).abs() < 1e-11 && signed_curvature(curve, 1.0).abs() < 1e-11);
}

#[test]
fn a_mirrored_fit_is_symmetric_and_g2_from_both_halves_or_one() {
    let (plane, truth) =
        ("x=20".parse::<Plane>().unwrap(), sampled(801, |t| xy(1400.0 * t - 680.0, -60.0 * (4.0 * t - 2.0).cosh())));
    let scan = noisy(&truth, 0.1, 1);
    for part in [&scan[..], &scan[..400], &scan[440..]] {
        let fit = fitted(part, |options| (options.tolerance, options.mirror) = (Some(0.2), Some(plane)));
        let curve = only(&fit);
        assert!(
            curve.points().iter().zip(curve.points().iter().rev()).all(|(a, b)| plane.reflect(*a).distance(*b) < 1e-9)
        );
        assert!(fit.within_tolerance() && distance(curve, &truth) < 0.1 && curve.point(0.0).x < 0.0);
        assert!(measure(curve).continuity() >= Some(Continuity::G2));
    }
}

#[test]
fn the_degree_and_the_spans_can_be_fixed() {
    let scan = Example::Roof.scan(0.2, 1);
    for (degree, segments, is_met) in
        [(Some(3), None, true), (Some(3), Some(6), true), (None, Some(1), true), (Some(3), Some(1), false)]
    {
        let fit = fitted(&scan, |options| {
            (options.tolerance, options.degree, options.segments) = (Some(0.33), degree, segments)
        });
        let curve = only(&fit);
        assert!(
            degree.is_none_or(|degree| degree == curve.degree())
                && segments.is_none_or(|spans| spans + 1 == curve.breaks().len())
        );
        assert_eq!(fit.within_tolerance(), is_met);
    }
}

#[test]
fn the_comparison_methods_are_g2_and_near() {
    let truth = Example::Hood.scan(0.0, 0);
    for (method, degree) in [(Method::Uniform, 2), (Method::Cubic, 3)] {
        let fit =
            fitted(&truth, |options| (options.method, options.segments, options.pin_ends) = (method, Some(4), true));
        let curve = only(&fit);
        assert!(curve.degree() == degree && curve.breaks() == [0.0, 0.25, 0.5, 0.75, 1.0] && fit.deviation.max < 0.1);
        assert!(measure(curve).continuity() >= Some(Continuity::G2) && curve.point(1.0).distance(truth[260]) < 1e-9);
    }
}

#[test]
fn smoothing_turns_the_cubic_fit_into_a_clothoid() {
    let fit = fitted(&Example::Hood.scan(0.2, 1), |options| {
        (options.method, options.segments, options.smoothing) = (Method::Cubic, Some(8), 1e4)
    });
    let [start, middle, end] = [0.0, 0.5, 1.0].map(|u| signed_curvature(only(&fit), u));
    assert!((start.midpoint(end) / middle - 1.0).abs() < 0.01);
}

#[test]
fn options_that_cannot_be_are_refused_by_name() {
    type Spoil = fn(&mut FitOptions);
    let wrong: [(&str, Spoil); 7] = [
        ("degree", |options| options.degree = Some(2)),
        ("outliers", |options| options.outliers = f64::NAN),
        ("closed", |options| (options.closed, options.pin_ends) = (true, true)),
        ("closed", |options| (options.closed, options.method) = (true, Method::Cubic)),
        ("end", |options| options.end.tangent = Some(DVec3::ZERO)),
        ("start", |options| options.start.position = Some(Example::Hood.scan(0.0, 0)[40])),
        ("mirror", |options| options.mirror = "z=0".parse().ok()),
    ];
    for (expected, adjust) in wrong {
        let mut options = FitOptions::default();
        adjust(&mut options);
        let outcome = fit(&Example::Hood.scan(0.2, 1), &options);
        assert!(matches!(outcome, Err(CurveError::Option { name, .. }) if name == expected), "{expected}");
    }
}

#[test]
fn a_fit_can_be_cancelled() {
    let outcome = fit_with_progress(&rippled(), &FitOptions::within(0.1), Progress::new(&|_| ControlFlow::Break(())));
    assert_eq!(outcome.err(), Some(CurveError::Cancelled));
}

#[test]
fn a_gap_is_bridged_along_the_true_curve() {
    let (mut scan, truth) = (Example::Roof.scan(0.2, 1), Example::Roof.scan(0.0, 0));
    scan.drain(300..600);
    assert!(Projector::new(only(&within(&scan, 0.33))).nearest(truth[450]).distance < 0.3);
}
