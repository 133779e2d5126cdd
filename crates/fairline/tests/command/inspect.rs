use crate::Folder;

#[test]
fn joints_and_deviation_are_reported_before_and_after_fairing() {
    let folder = Folder::new();
    let fitted = folder.report("fit roof.csv --method quadratic --segments 3 -o fit.json");
    let before = folder.report("inspect fit.json --against roof.csv --plot sheet.svg");
    assert_eq!(before["against"]["max_deviation"], fitted["curves"][0]["max_deviation"]);
    let continuities = |report: &serde_json::Value| {
        report["curves"][0]["joints"]
            .as_array()
            .unwrap()
            .iter()
            .map(|joint| joint["continuity"].to_string())
            .collect::<Vec<_>>()
    };
    assert_eq!(continuities(&before), [r#""G2""#; 2]);
    assert!(folder.read("sheet.svg").contains("Logarithmic curvature graph"));
    assert!(folder.run("inspect fit.json --against roof.csv --tol 0.1", 3).1.contains("0.1 mm is missed by"));

    let faired = folder.report("fair fit.json --tol 0.05 -o faired.json --plot faired.svg");
    assert!(faired["curves"][0]["max_deviation"].as_f64().unwrap() <= 0.05);
    assert!(continuities(&folder.report("inspect faired.json")).iter().all(|continuity| continuity == r#""G3""#));
    folder.assert_refused("fair fit.json --tol 0", "above zero");
}

#[test]
fn curves_that_meet_at_a_corner_say_so() {
    let folder = Folder::new();
    folder.write("corner.txt", "0 0\n1 0\n2 0\n2 1\n2 2\n");
    folder.report("fit corner.txt --tol 0.01 -o corner.json");
    assert!(folder.run("inspect corner.json", 0).0.contains("G0 at (2.0000, 0.0000, 0.0000), a corner of 90°"));
}

#[test]
fn a_curve_in_space_has_its_torsion_reported_and_drawn() {
    let folder = Folder::new();
    // (t, t², t³) from -1 to 1, three times as large.
    let points = [[-3, 3, -3], [-1, -1, 3], [1, -1, -3], [3, 3, 3]];
    let cubic = serde_json::json!({"name": "cubic", "degree": 3, "knots": [0, 0, 0, 0, 1, 1, 1, 1], "points": points});
    let document = serde_json::json!({"format": "fairline", "version": 1, "units": "mm", "curves": [cubic]});
    folder.write("twisted.json", document.to_string());
    let report = folder.report("inspect twisted.json --plot twisted.svg");
    let counts = ["torsion_extrema", "torsion_sign_changes", "local_extrema", "local_inflections"];
    assert_eq!(counts.map(|key| report["curves"][0][key].as_u64()), [1, 0, 1, 0].map(Some));
    assert!(folder.run("inspect twisted.json", 0).0.contains("torsion    1 extremum, 0 sign changes"));
    assert!(folder.read("twisted.svg").contains("Torsion, 1/mm"));

    assert!(!folder.run("fit roof.csv --tol 0.3 -o roof.json --plot roof.svg", 0).0.contains("torsion"));
    assert!(!folder.read("roof.svg").contains("Torsion"));
}
