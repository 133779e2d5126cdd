//! Sections of clouds whose surface is known.

use std::f64::consts::TAU;

use fairline_mesh::example::{ball, cube};
use fairline_mesh::{Mesh, Polyline, SectionOptions, section};
use fairline_spline::Plane;
use glam::DVec3;

/// Points of a surface over the unit square, nine times as dense at one side, with even noise up to `noise` in each axis.
fn cloud(count: usize, noise: f64, surface: impl Fn(f64, f64) -> DVec3) -> Vec<DVec3> {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut points = Vec::new();
    while points.len() < count {
        let [u, v, chance] = [(); 3].map(|()| rng.f64());
        if 9.0 * chance < 5.0 + 4.0 * (TAU * u).cos() {
            points.push(surface(u, v) + noise * DVec3::from([(); 3].map(|()| 2.0 * rng.f64() - 1.0)));
        }
    }
    points
}

fn round(u: f64, radius: f64, z: f64) -> DVec3 {
    DVec3::new(radius * (TAU * u).cos(), radius * (TAU * u).sin(), z)
}

fn sphere(u: f64, v: f64) -> DVec3 {
    let z = 100.0 * v - 50.0;
    round(u, (2500.0 - z * z).sqrt(), z)
}

fn cylinder(u: f64, v: f64) -> DVec3 {
    round(u, 30.0, 200.0 * v - 100.0)
}

fn cone(u: f64, v: f64) -> DVec3 {
    round(u, 10.0 + 40.0 * v, 100.0 * v - 50.0)
}

fn cut(points: &[DVec3], plane: &str, options: &SectionOptions) -> Vec<Polyline> {
    section(&Mesh::new(points.to_vec(), Vec::new()).unwrap(), &[plane.parse().unwrap()], options).unwrap()
}

fn is_closed(piece: &Polyline) -> bool {
    piece.points.first() == piece.points.last()
}

/// The mean and the root mean square of the distances from the true surface.
fn errors(piece: &Polyline, distance: impl Fn(DVec3) -> f64) -> [f64; 2] {
    let mean = |power: i32| piece.points.iter().map(|&point| distance(point).powi(power)).sum::<f64>();
    [mean(1) / piece.points.len() as f64, (mean(2) / piece.points.len() as f64).sqrt()]
}

/// The angle that a piece sweeps about the z axis, with steps back counted as steps forward.
fn sweep(piece: &Polyline) -> f64 {
    piece.points.windows(2).map(|pair| pair[0].truncate().angle_to(pair[1].truncate()).abs()).sum()
}

#[test]
fn oblique_cuts_are_unbiased_loops_with_the_noise_of_the_cloud() {
    type Case = (fn(f64, f64) -> DVec3, fn(DVec3) -> f64, &'static str);
    let cases: [Case; 3] = [
        (sphere, |point| point.length() - 50.0, "0.2,0.1,1=40"),
        (cylinder, |point| point.truncate().length() - 30.0, "1.5,0.5,1=5"),
        (cone, |point| (point.truncate().length() - 30.0 - 0.4 * point.z) / 0.4_f64.hypot(1.0), "-0.5,0.3,1=0"),
    ];
    for (surface, distance, text) in cases {
        for noise in [0.0, 0.1, 0.4] {
            let pieces = cut(&cloud(30_000, noise, surface), text, &SectionOptions::default());
            assert!(pieces.len() == 1 && is_closed(&pieces[0]), "{text}, {noise}: {} pieces", pieces.len());
            let plane: Plane = text.parse().unwrap();
            assert!(pieces[0].points.iter().all(|&point| plane.height(point).abs() < 1e-12));
            let [bias, scatter] = errors(&pieces[0], distance);
            let deviation = noise / 3_f64.sqrt();
            assert!(bias.abs() < 5e-4 + 0.15 * deviation, "{text}, {noise}: {bias}");
            assert!((scatter - deviation).abs() < 2e-3 + 0.15 * deviation, "{text}, {noise}: {scatter}");
            assert!(sweep(&pieces[0]) < TAU * (1.001 + noise), "{text}, {noise}: {}", sweep(&pieces[0]));
            assert_eq!(pieces[0].points_to_fit(), pieces[0].points);
        }
    }
}

#[test]
fn noise_above_the_spacing_still_gives_one_loop() {
    let pieces = cut(&cloud(40_000, 0.6, |u, v| round(u, 30.0, 20.0 * v)), "0.1,0,1=10", &SectionOptions::default());
    assert!(pieces.len() == 1 && is_closed(&pieces[0]));
    assert!(errors(&pieces[0], |point| point.truncate().length() - 30.0)[0].abs() < 0.05);
}

#[test]
fn a_cut_between_scan_lines_follows_the_surface() {
    let rings =
        (0..=25).flat_map(|ring| (0..400).map(move |step| cone(f64::from(step) / 400.0, f64::from(ring) / 25.0)));
    let pieces = cut(&rings.collect::<Vec<DVec3>>(), "z=0", &SectionOptions::default());
    assert!(pieces.len() == 1 && is_closed(&pieces[0]));
    assert!(errors(&pieces[0], |point| point.truncate().length() - 30.0)[1] < 0.01);
}

#[test]
fn pieces_gaps_and_boxes() {
    let mut points = cloud(30_000, 0.05, cylinder);
    let mut options = SectionOptions::default();
    let sides = cut(&points, "y=10", &options);
    assert!(sides.len() == 2 && sides.iter().all(|side| side.points[0].distance(*side.points.last().unwrap()) > 195.0));

    points.retain(|point| point.x < 0.0 || point.y.abs() > 6.0);
    let open = cut(&points, "z=0", &options);
    assert!(open.len() == 1 && !is_closed(&open[0]));
    options.gap = Some(16.0);
    assert!(is_closed(&cut(&points, "z=0", &options)[0]));

    options.clip = Some([DVec3::new(-15.0, -99.0, -99.0), DVec3::new(15.0, 99.0, 99.0)]);
    let arcs = cut(&points, "z=0", &options);
    assert!(arcs.len() == 2 && arcs.iter().all(|arc| (sweep(arc) - TAU / 6.0).abs() < 0.1));
}

#[test]
fn a_given_slab_takes_its_points() {
    let points = cloud(30_000, 0.0, cone);
    for slab in [0.5, 3.0, 8.0] {
        let mut options = SectionOptions::default();
        options.slab = Some(slab);
        let pieces = cut(&points, "z=0", &options);
        assert!(pieces.len() == 1 && is_closed(&pieces[0]), "{slab}");
        assert_eq!(pieces[0].points.len() - 1, points.iter().filter(|point| point.z.abs() <= slab / 2.0).count());
        assert!(errors(&pieces[0], |point| point.truncate().length() - 30.0)[1] < 0.005);
    }
}

#[test]
fn a_tangent_stretch_and_strays_are_left_out() {
    // The plane runs along the flat floor of a trough, which rises beyond x = 20 on a slant.
    let floor = |point: DVec3| 0.5 * (point.x - 20.0).max(0.0) * (point.y / 25.0 - 1.0);
    let trough = |u: f64, v: f64| DVec3::new(50.0 * u, 50.0 * v, floor(DVec3::new(50.0 * u, 50.0 * v, 0.0)));
    let mut points = cloud(20_000, 0.02, trough);
    points.extend((0..10).map(|step| DVec3::new(55.0 + 9.0 * f64::from(step), 25.0, 0.0)));
    let pieces = cut(&points, "z=0", &SectionOptions::default());
    assert!(pieces.iter().flat_map(|piece| &piece.points).all(|point| (19.0..50.5).contains(&point.x)));
    assert!(pieces[0].points.len() > 50 && errors(&pieces[0], |point| point.y - 25.0)[1] < 0.1);
}

#[test]
fn a_face_beside_the_plane_leaves_no_trace_at_sharp_edges() {
    let cube = cube(40, |point| point).vertices().to_vec();
    let pieces = cut(&cube, "z=0.94", &SectionOptions::default());
    assert!(pieces.len() == 1 && is_closed(&pieces[0]));
    assert!(pieces[0].points.iter().all(|point| (point.truncate().abs().max_element() - 1.0).abs() < 0.01));
    let above = ["z=1.03".parse().unwrap()];
    assert!(section(&Mesh::new(cube, Vec::new()).unwrap(), &above, &SectionOptions::default()).is_err());
}

#[test]
fn what_cannot_be_cut_is_refused_with_the_cause() {
    let refusal = |mesh: &Mesh, plane: &str, slab: Option<f64>| {
        let mut options = SectionOptions::default();
        options.slab = slab;
        section(mesh, &[plane.parse().unwrap()], &options).unwrap_err().to_string()
    };
    let of = |points: Vec<DVec3>| Mesh::new(points, Vec::new()).unwrap();
    let flat = of(cloud(2000, 0.001, |u, v| DVec3::new(u, v, 0.0)));
    assert!(refusal(&flat, "z=0", None).contains("tangent"));
    assert!(refusal(&flat, "x=3", None).contains("misses the cloud"));
    assert!(refusal(&flat, "x=0.5", Some(f64::NAN)).contains("above zero"));
    assert!(refusal(&of(cloud(200, 0.0, |u, _| DVec3::splat(u))), "x=0.5", None).contains("no surface"));
    assert!(refusal(&of(vec![DVec3::ONE; 99]), "x=1", None).contains("has 1"));
    assert!(refusal(&ball(4, 10.0), "x=0", Some(1.0)).contains("for a cloud"));
}
