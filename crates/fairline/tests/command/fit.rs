use fairline::{Deviation, PointOptions, Units};

use crate::Folder;

#[test]
fn the_report_is_true_of_the_written_curve() {
    let folder = Folder::new();
    let report = folder.report("fit roof.csv --method quadratic --tol 0.3 -o out.json");
    let curve = fairline::open(folder.path("out.json")).unwrap().curves.remove(0).curve;
    let points = fairline::open_points(folder.path("roof.csv"), &PointOptions::default()).unwrap().points;
    let entry = &report["curves"][0];
    assert_eq!(entry["max_deviation"], Deviation::between(&curve, &points).max);
    assert_eq!((&entry["continuity"], entry["stages"].as_array().unwrap().len()), (&"G2".into(), 4));
    assert!(folder.run("fit roof.csv -o out.json", 0).0.contains("chosen for a noise of about 0.1"));
}

#[test]
fn several_inputs_make_one_output_in_the_first_one_s_unit_at_any_thread_count() {
    let folder = Folder::new();
    let in_centimetres = folder.read("roof.csv").replace("[mm]", "[cm]");
    let outputs = ["1", "4"].map(|threads| {
        let mut command = folder.command("fit roof.csv - --segments 4 -o out.json");
        command.env("RAYON_NUM_THREADS", threads).write_stdin(in_centimetres.clone()).assert().success();
        folder.read("out.json")
    });
    let document = fairline::open(folder.path("out.json")).unwrap();
    assert_eq!(
        (&outputs[0], document.units, document.curves[1].name.as_str()),
        (&outputs[1], Units::Millimetres, "stdin")
    );
    assert!((document.curves[1].curve.length() / document.curves[0].curve.length() - 10.0).abs() < 1e-6);
}

#[test]
fn a_missed_tolerance_writes_the_curve_and_says_by_how_much() {
    let folder = Folder::new();
    let (_, message) = folder.run("fit roof.csv --tol 0.01 --segments 4 -o out.json", 3);
    assert!(message.contains("roof.csv:") && message.contains("0.01 mm is missed by 0.2"), "{message}");
    assert!(fairline::open(folder.path("out.json")).unwrap().curves[0].curve.points().len() <= 12);
}

#[test]
fn bad_input_is_refused_and_touches_nothing() {
    let folder = Folder::new();
    for (content, cause) in [
        (&b""[..], "bad.csv: the file is empty"),
        (b"1,2\n3,NaN\n5,6", "bad.csv:2: \"NaN\""),
        (b"1,2\n1,2\n", "bad.csv: only 1 distinct point"),
        (b"1,2\n3,4,5\n6,7", "bad.csv:2: the row has 3"),
        (b"1,2\n1e200,4\n6,7", "bad.csv:2:"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
    ] {
        folder.write("bad.csv", content);
        folder.assert_refused("fit roof.csv bad.csv", cause);
    }
    folder.assert_refused("fit missing.csv", "missing.csv: cannot be read");
    folder.assert_refused("fit roof.csv --tol -1", "(--tol) must be a number above zero");
    folder.assert_refused("fit roof.csv --plot nowhere/sheet.svg", "nowhere/sheet.svg: cannot be written");
    folder.assert_refused("fit roof.csv --plot sheet.gif", ".png, .svg or .html");
    folder.report("example fender -o fender.csv");
    folder.assert_refused("fit fender.csv --method quadratic", "inflection near (3");
}

#[test]
fn pictures_keep_a_name_as_text_and_load_nothing() {
    let folder = Folder::new();
    folder.write("a&b'c.csv", folder.read("roof.csv"));
    for picture in ["sheet.svg", "sheet.html", "sheet.png"] {
        folder.report(&format!("fit a&b'c.csv -o out.json --plot {picture}"));
    }
    let page = folder.read("sheet.html");
    assert!(page.contains(&folder.read("sheet.svg")) && page.contains("a&#38;b&#39;c") && !page.contains("a&b"));
    assert!(!["NaN", "inf ", "href", "src="].iter().any(|word| page.contains(word)));
    assert!(std::fs::read(folder.path("sheet.png")).unwrap().starts_with(b"\x89PNG"));
}

#[cfg(unix)]
#[test]
fn an_output_keeps_its_link_and_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    folder.write("real.json", "previous");
    std::fs::set_permissions(folder.path("real.json"), std::fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.json", folder.path("link.json")).unwrap();
    folder.report("fit roof.csv -o link.json");
    assert!(folder.path("link.json").is_symlink() && folder.read("real.json").contains("knots"));
    assert_eq!(std::fs::metadata(folder.path("real.json")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn outliers_and_the_trade_off_reach_the_summary_the_report_and_the_plot() {
    let folder = Folder::new();
    let mut lines: Vec<String> = folder.read("roof.csv").lines().map(str::to_owned).collect();
    lines[499] = "830,500".to_owned();
    folder.write("stray.csv", lines.join("\n"));
    let arguments = "fit stray.csv --tol 0.33 --outliers 0.01 --trade-off -o out.json --plot out.svg";
    let (summary, input) = (folder.run(arguments, 0).0, folder.report(arguments)["inputs"][0].take());
    assert!(
        summary.contains("outlier    line 500, (830.0, 500.0, 0.0)") && summary.contains("0 extrema, 0 inflections")
    );
    assert_eq!((&input["outliers"][0]["line"], &input["trade_off"][1]["extrema"]), (&500.into(), &1.into()));
    assert!(folder.read("out.svg").contains("Least tolerance"));
}

const STATION: &str = "0,0\n900,150\n1400,500\n1600,1000\n1650,1500\n1660,2000\n";

#[test]
fn corners_and_exact_points_are_named_by_number() {
    let folder = Folder::new();
    folder.write("station.csv", STATION);
    let report = folder.report("fit station.csv --tol 20 --corners 3 --through 2,5 -o out.json");
    assert_eq!(
        (report["curves"].as_array().unwrap().len(), &report["inputs"][0]["flaws"]),
        (2, &serde_json::json!([]))
    );
    let curves = fairline::open(folder.path("out.json")).unwrap().curves;
    assert!(curves[1].curve.point(0.0).distance(fairline::DVec3::new(1400.0, 500.0, 0.0)) < 1e-9);
    assert!(fairline::Deviation::between(&curves[1].curve, &[fairline::DVec3::new(1650.0, 1500.0, 0.0)]).max < 1e-9);
    folder.assert_refused(
        "fit station.csv --through 7",
        "station.csv: --through names a point past the last: there are 6",
    );
    assert!(folder.run("fit station.csv --corners 0 -o out.json", 2).1.contains("counted from 1"));
}

#[test]
fn a_flaw_is_said_and_is_no_success() {
    let folder = Folder::new();
    folder.write("fold.csv", "0,0\n100,0\n200,0\n300,0\n200,1\n100,2\n0,3\n");
    let (report, message) = folder.run("fit fold.csv --tol 0.001 --corners none -o out.json --json", 3);
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    assert!(report["within_tolerance"] == true && report["inputs"][0]["flaws"][0]["kind"].is_string());
    assert!(message.contains("fold.csv:4"), "{message}");
}

#[test]
fn a_tolerance_within_the_noise_is_met_with_a_note() {
    let folder = Folder::new();
    folder.write("part.csv", folder.read("roof.csv").lines().take(100).collect::<Vec<_>>().join("\n"));
    assert!(folder.run("fit part.csv --tol 0.05 -o out.json", 0).1.contains("within the noise"));
}
