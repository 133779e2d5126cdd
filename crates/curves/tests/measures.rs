//! Extrema, inflections and continuity of curves whose answers are known.

mod common;

use std::f64::consts::TAU;

use common::{only, posed, sampled, within, xy};
use fairline_curves::{Continuity, CurvatureProfile, Joint, measure};
use fairline_spline::Curve;
use glam::DVec3;

#[test]
fn the_cubic_parabola_has_one_inflection_between_two_extrema() {
    // y = x³ from -1 to 1, whose curvature peaks at x⁴ = 1/45.
    let curve = Curve::bezier(vec![xy(-1.0, -1.0), xy(-1.0 / 3.0, 1.0), xy(1.0 / 3.0, -1.0), xy(1.0, 1.0)]).unwrap();
    let (measures, x) = (measure(&curve), 45f64.powf(-0.25));
    assert_eq!((measures.extrema, measures.inflections, measures.continuity()), (2, 1, None));
    assert!((measures.min_radius.unwrap() - (1.0 + 9.0 * x.powi(4)).powf(1.5) / (6.0 * x)).abs() < 1e-4);
}

#[test]
fn a_closed_ellipse_has_four_extrema_wherever_its_seam_is() {
    let corners = [(2., 0.), (2., 1.), (0., 1.), (-2., 1.), (-2., 0.), (-2., -1.), (0., -1.), (2., -1.), (2., 0.)];
    let weights = (0..9).map(|index| if index % 2 == 0 { 1.0 } else { 0.5f64.sqrt() }).collect();
    let knots = vec![0., 0., 0., 1., 1., 2., 2., 3., 3., 4., 4., 4.];
    let measures = measure(&Curve::rational(2, knots, corners.map(|(x, y)| xy(x, y)).to_vec(), weights).unwrap());
    assert_eq!((measures.extrema, measures.inflections, measures.closed, measures.joints.len()), (4, 0, true, 4));
    assert_eq!(measures.continuity(), Some(Continuity::G3));
}

#[test]
fn joints_are_graded_by_geometry_and_not_by_parameter() {
    let points = vec![xy(0.0, 0.0), xy(1.0, 2.0), DVec3::new(3.0, 2.0, 1.0), xy(4.0, 0.0), xy(6.0, 1.0)];
    let curve = Curve::bezier(points).unwrap();
    let (first, second) = (curve.over(0.0, 0.3).unwrap(), curve.over(0.3, 1.0).unwrap());
    let grades = [Continuity::Apart, Continuity::G0, Continuity::G1, Continuity::G2, Continuity::G3];
    for (moved, expected) in grades.into_iter().enumerate() {
        let mut points = second.points().to_vec();
        points[moved].y += 0.01;
        assert_eq!(Joint::between(&first, &Curve::bezier(points).unwrap()).continuity, expected);
    }
    assert!(!measure(&curve).planar);
}

/// The polynomial curve with these coefficients of the powers of its parameter, which runs from 0 to 1.
fn polynomial(coefficients: &[DVec3]) -> Curve {
    let degree = coefficients.len() - 1;
    let weight =
        |point: usize, power: usize| (0..power).map(|k| (point - k) as f64 / (degree - k) as f64).product::<f64>();
    let point = |point: usize| (0..=point).map(|power| weight(point, power) * coefficients[power]).sum();
    Curve::bezier((0..=degree).map(point).collect()).unwrap()
}

#[test]
fn a_tight_bend_hides_no_ripple_from_the_local_counts() {
    // Where a uniform cubic is flat, its curvature follows the turns of its polygon: here a wave with three changes of
    // sign, and then a coil two hundred times as tight.
    let wave = [1.0, 2.0, 1.0, -1.0, -2.0, -1.0, 1.0, 2.0, 1.0, -1.0, -2.0].map(|turn| 0.0025 * turn);
    let mut points = vec![xy(0.0, 0.0), xy(10.0, 0.0)];
    let mut heading: f64 = 0.0;
    for turn in wave.into_iter().chain([-1.0; 14]) {
        heading += turn;
        points.push(points[points.len() - 1] + 10.0 * xy(heading.cos(), heading.sin()));
    }
    let knots = (0..points.len() + 4).map(|knot| knot as f64).collect();
    let curve = Curve::new(3, knots, points).unwrap();
    let measures = measure(&curve);
    assert_eq!((measures.inflections, measures.local_inflections), (0, 3));
    let profile = CurvatureProfile::of(&curve);
    let on_wave =
        [profile.extrema(), profile.local_extrema()].map(|all| all.iter().filter(|at| at.length < 90.0).count());
    assert_eq!(on_wave, [0, 3]);
    assert_eq!((measures.torsion_extrema, measures.torsion_sign_changes), (0, 0));
}

#[test]
fn the_torsion_of_the_twisted_cubic_peaks_once() {
    let cubic = polynomial(&[DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z]).over(-1.0, 1.0).unwrap();
    for sample in CurvatureProfile::of(&cubic).samples() {
        let t = sample.point.x;
        assert!((sample.torsion - 3.0 / (9.0 * t.powi(4) + 9.0 * t * t + 1.0)).abs() < 1e-12);
    }
    for scale in [1e-3, 1.0, -50.0] {
        let measures = measure(&cubic.mapped(|point| posed(point, scale)).unwrap());
        assert_eq!((measures.torsion_extrema, measures.torsion_sign_changes, measures.local_extrema), (1, 0, 1));
    }
}

#[test]
fn a_helix_has_constant_torsion() {
    let helix = sampled(400, |t| DVec3::new(20.0 * (TAU * t).cos(), 20.0 * (TAU * t).sin(), 10.0 * TAU * t));
    let profile = CurvatureProfile::of(only(&within(&helix, 1e-5)));
    assert!(profile.samples().iter().all(|sample| (sample.torsion / 0.02 - 1.0).abs() < 0.01));
    assert!(profile.torsion_extrema().is_empty() && profile.torsion_sign_changes().is_empty());
}

#[test]
fn the_torsion_of_a_loop_on_a_saddle_changes_sign_four_times() {
    // On z = 0.2 (x² − y²) over the unit circle, the torsion has the sign of sin 2θ.
    let on_saddle = |angle: f64| DVec3::new(angle.cos(), angle.sin(), 0.2 * (2.0 * angle).cos());
    let fit = within(&sampled(400, |t| on_saddle(TAU * t + 0.3)), 1e-6);
    let profile = CurvatureProfile::of(only(&fit));
    let changes = profile.torsion_sign_changes();
    assert_eq!((changes.len(), profile.torsion_extrema().len()), (4, 4));
    assert!(changes.iter().all(|sample| (sample.point.x * sample.point.y).abs() < 0.02));
}

#[test]
fn torsion_does_not_count_where_the_curve_is_nearly_straight() {
    // The torsion of (t, εt², t³) has a spike of 3 / ε where its curvature falls to 2ε.
    let curve = polynomial(&[DVec3::ZERO, DVec3::X, 1e-4 * DVec3::Y, DVec3::Z]).over(-1.0, 1.0).unwrap();
    let profile = CurvatureProfile::of(&curve);
    assert!(profile.samples().iter().any(|sample| sample.torsion > 1e4));
    let extrema = profile.torsion_extrema();
    assert!(extrema.len() == 1 && extrema[0].torsion < 0.1, "{extrema:?}");
}
