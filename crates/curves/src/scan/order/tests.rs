//! Shuffled points whose order is known, and ordered ones that must stay so.

use std::f64::consts::TAU;

use fairline_spline::nearest_on_segment;
use fastrand::Rng;
use glam::DVec3;

use crate::CurveError;
use crate::scan::Scan;
use crate::scan::fixtures::{Shape, airfoil, airfoil_table, along_sides, gaussian, polar, posed, sampled, xy};

const DRAWS: u64 = 6;
const EIGHT: Shape = |t| xy(45.0 * (TAU * t).sin(), 25.0 * (2.0 * TAU * t).sin());
const LIMACON: Shape = |t| polar(18.0 + 32.0 * (TAU * t).cos(), t);
const LOOP: Shape = |t| xy(90.0 * t, 0.0) + polar(28.0, t + 0.75);
const OVAL: Shape = |t| polar(40.0, t) * xy(1.0, 0.6);
const FOIL: Shape = |t| 100.0 * airfoil(0.5 + (TAU * t).cos() / 2.0, (TAU * t).sin().signum(), 0.07);

/// The parameters of shuffled points of a shape, in the order that they are put in.
fn restored(shape: Shape, count: usize, noise: f64, seed: u64) -> Result<Vec<f64>, CurveError> {
    let mut rng = Rng::with_seed(seed);
    let phase = rng.f64();
    let mut parameters: Vec<f64> = (0..count).map(|index| (index as f64 + phase) / count as f64).collect();
    rng.shuffle(&mut parameters);
    let points: Vec<DVec3> =
        parameters.iter().map(|&t| posed(shape(t) + noise * gaussian(&mut rng, false), 1.0)).collect();
    Ok(Scan::new(&points, None)?.points.iter().map(|point| parameters[point.source]).collect())
}

/// The order goes once along the shape, but for points that the noise may have carried to another strand.
#[track_caller]
fn assert_follows(shape: Shape, order: &[f64], noise: f64) {
    let count = order.len() as f64;
    let follows_from = |start: f64, direction: f64| {
        let is_in_place = |(rank, &t): (usize, &f64)| {
            let expected = start + direction * rank as f64 / count;
            if (t - expected + 0.04).rem_euclid(1.0) < 0.08 {
                return true;
            }
            let near = sampled(60, |share| shape((expected + 0.08 * (share - 0.5)).rem_euclid(1.0)));
            near.windows(2).any(|side| nearest_on_segment(side[0], side[1], shape(t)).1 < 0.1 + 8.0 * noise)
        };
        order.iter().enumerate().all(is_in_place)
    };
    let quarter = order.len() / 4;
    let follows = |direction: f64| follows_from(order[quarter] - direction * quarter as f64 / count, direction);
    assert!(follows(1.0) || follows(-1.0), "{count} points with noise {noise}");
}

#[test]
fn crossings_loops_and_thin_edges_are_untangled() {
    for shape in [EIGHT, LIMACON, LOOP, OVAL, FOIL] {
        let mut refused = 0;
        for (count, noise) in [(120, 0.0), (300, 0.03), (2000, 0.1)] {
            for seed in 0..DRAWS {
                match restored(shape, count, noise, seed) {
                    Ok(order) => assert_follows(shape, &order, noise),
                    Err(_) => refused += 1,
                }
            }
        }
        assert!(refused <= 2, "{refused} refused");
    }
}

#[test]
fn a_shuffled_loop_closes_on_its_repeated_point() {
    for ordered in [sampled(50, OVAL), sampled(81, FOIL)] {
        let mut points = ordered.clone();
        *points.last_mut().unwrap() = ordered[0];
        Rng::with_seed(2).shuffle(&mut points);
        let scan = Scan::new(&points, None).unwrap();
        let ends = [scan.points[0], scan.points[scan.points.len() - 1]].map(|end| points[end.source]);
        assert_eq!((ends, scan.points.len()), ([ordered[0]; 2], ordered.len()));
    }
}

#[test]
fn branches_are_refused() {
    let tee: Shape = |t| if t < 0.7 { xy(140.0 * t, 0.0) } else { xy(50.0, 140.0 * (t - 0.7)) };
    let wye: Shape = |t| polar(50.0 * (3.0 * t).fract(), 0.3 * (3.0 * t).floor());
    for shape in [tee, wye] {
        for (count, noise) in [(40, 0.0), (200, 0.05), (2000, 0.3)] {
            for seed in 0..DRAWS {
                let outcome = restored(shape, count, noise, seed);
                assert!(matches!(outcome, Err(CurveError::Tangled { .. })), "{count} points, seed {seed}");
            }
        }
    }
}

#[test]
fn strays_do_not_stop_the_ordering() {
    for seed in 0..DRAWS {
        let mut rng = Rng::with_seed(seed);
        let mut points = sampled(400, |t| xy(200.0 * t, 30.0 * t * t));
        points.iter_mut().step_by(57).skip(1).for_each(|point| point.y += 1.0 + 20.0 * rng.f64());
        rng.shuffle(&mut points);
        let scan = Scan::new(&points, None).unwrap();
        let on_curve = scan.points.iter().map(|point| points[point.source]).filter(|p| p.y < 7.5e-4 * p.x * p.x + 0.5);
        let along: Vec<f64> = on_curve.map(|point| point.x).collect();
        assert!(along.is_sorted() || along.iter().rev().is_sorted(), "seed {seed}");
    }
}

#[test]
fn an_outline_sorted_by_a_coordinate_is_put_in_order() {
    let mut points = sampled(300, |t| OVAL(0.997 * t + 0.001));
    points.sort_by(|a, b| a.x.total_cmp(&b.x));
    let scan = Scan::new(&points, None).unwrap();
    assert!(scan.points.windows(2).all(|pair| points[pair[0].source].distance(points[pair[1].source]) < 1.0));
}

#[test]
fn sparse_points_in_order_stay_so() {
    let mut lists = vec![airfoil_table(0.03), airfoil_table(0.12)[1..].to_vec()];
    for count in [9, 16, 41, 200] {
        let numbers = || (0..count).map(f64::from);
        for height in [1.5, 4.0, 12.0, 40.0] {
            lists.push(numbers().map(|index| xy(index, height * (index % 2.0))).collect());
        }
        for (per_turn, pitch) in [(4.0, 2.0), (4.0, 15.0), (3.7, 5.0), (5.0, 1.0), (8.0, 3.0)] {
            lists.push(
                numbers().map(|index| polar(20.0, index / per_turn) + pitch * index / per_turn * DVec3::Z).collect(),
            );
        }
    }
    // A narrow slot with a single step down each wall, between finely sampled panels.
    let panels = [[xy(0.0, 0.0), xy(50.0, 0.0)], [xy(49.0, -30.0), xy(53.0, -30.0)], [xy(52.0, 0.0), xy(100.0, 0.0)]];
    lists.push(panels.iter().flat_map(|panel| along_sides(panel, 40)).collect());
    for (index, points) in lists.iter().enumerate() {
        assert!(!Scan::new(points, None).unwrap().reordered, "list {index}");
    }
}

#[test]
fn any_heap_of_points_is_ordered_or_refused_without_losing_one() {
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let height = [0.0, 0.02, 1.0][rng.usize(..3)];
        let points: Vec<DVec3> = (0..rng.usize(8..50)).map(|_| xy(rng.f64(), height * rng.f64())).collect();
        match Scan::new(&points, None) {
            Ok(scan) => assert_eq!(scan.points.len(), points.len()),
            Err(error) => assert!(height > 0.0, "seed {seed}: {error}"),
        }
    }
}
