//! Lists in sections, tables of offsets and clouds, through the commands that take them.

use std::f64::consts::TAU;

use crate::Folder;

/// Five stations, 1000 apart, on four waterlines.
fn table() -> String {
    let row = |station: i32| {
        let breadth = f64::from(400 - 50 * (station - 2).pow(2));
        let cells = [0.2, 0.6, 0.87, 1.0].map(|share| format!("{:.1}", share * breadth));
        format!("{},{}\n", 1000 * station, cells.join(","))
    };
    "station,WL0,WL100,WL200,WL300\n".to_owned() + &(0..5).map(row).collect::<String>()
}

#[test]
fn stations_survive_conversion_and_are_lofted() {
    let folder = Folder::new();
    folder.write("hull.csv", table());
    for name in ["a.csv", "a.xyz", "a.json", "a.dxf"] {
        folder.report(&format!("convert hull.csv -o {name}"));
        folder.report(&format!("fit {name} --tol 1 -o curves.json"));
        let curves = fairline::open(folder.path("curves.json")).unwrap().curves;
        let mut places: Vec<f64> = curves.iter().map(|entry| entry.curve.points()[0].x.round()).collect();
        if name == "a.dxf" {
            // The corners of a polyline may part its fit.
            places.dedup();
        }
        assert_eq!(places, [0.0, 1000.0, 2000.0, 3000.0, 4000.0], "{name}");
    }
    let report = folder.report("fit hull.csv --box 1500,,:2500,, --tol 1 -o one.json");
    assert_eq!(report["curves"][0]["name"], "hull station 2000");
    folder.report("loft hull.csv --tol 0.5 -o hull.json");
    let surface = fairline::open(folder.path("hull.json")).unwrap().surfaces.remove(0).face.surface;
    let [low, high] = fairline_spline::bounds(surface.points().iter().copied());
    assert!(low.x.abs() < 1.0 && (high.x - 4000.0).abs() < 1.0 && (high.z - 300.0).abs() < 1.0);
}

#[test]
fn a_cloud_in_scan_lines_is_cut_as_one() {
    let folder = Folder::new();
    let ring = |z: i32| {
        let radius = 20.0 + 0.5 * f64::from(z);
        let angles = (0..150).map(|step| TAU * f64::from(step) / 150.0);
        angles.map(|angle| format!("{} {} {z}\n", radius * angle.cos(), radius * angle.sin())).collect::<String>()
    };
    folder.write("cone.xyz", (0..20).map(ring).collect::<Vec<String>>().join("\n"));
    for command in ["section", "section --slab 1", "fit --tol 0.01"] {
        let report = folder.report(&format!("{command} cone.xyz --plane z=10.4 -o cut.json"));
        assert_eq!(report["curves"].as_array().unwrap().len(), 1);
        assert!((report["curves"][0]["length"].as_f64().unwrap() / TAU - 25.2).abs() < 0.02, "{report}");
    }
    folder.assert_refused("section cone.xyz --plane z=30", "misses the cloud");
}
