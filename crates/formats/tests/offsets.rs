//! Tables of offsets, and lists that only look like them.

mod lists;

use fairline_formats::{PointList, Units};
use glam::DVec3;
use lists::{assert_refused, read};

const BODY: &str = "0,-,27.5,50\n1000,10,135,246\n2000,,,8\n3000,20,213,\n";
const POINTS: [[f64; 3]; 7] = [
    [0.0, 27.5, 100.0],
    [0.0, 50.0, 200.0],
    [1000.0, 10.0, 0.0],
    [1000.0, 135.0, 100.0],
    [1000.0, 246.0, 200.0],
    [3000.0, 20.0, 0.0],
    [3000.0, 213.0, 100.0],
];

#[track_caller]
fn assert_reads(text: &str) -> PointList {
    let list = read(text).unwrap_or_else(|error| panic!("{error}: {text}"));
    assert!(list.points == POINTS.map(DVec3::from) && list.breaks == [2, 5], "{text}: {list:?}");
    assert!(list.notes.iter().any(|note| note.contains("fewer than two") && note.contains("2000")));
    list
}

#[test]
fn headers_and_separators() {
    for header in [
        "station,WL0,WL100,WL200",
        "Half-breadths of hull 12\nSta.,WL 0,WL 100,WL 200",
        "x,z=0,z=100,z = 200",
        ",0,100,200",
        "x\\z,0,100,200",
        "station,0 WL,100 WL,200 WL",
        ",WL A,WL B,WL C\nheight,0,100,200",
    ] {
        let text = format!("{header}\n{BODY}");
        assert_reads(&text);
        assert_reads(&text.replace(',', ", "));
        assert_reads(&text.replace(',', ";").replace("27.5", "27,5"));
        assert_reads(&text.lines().map(|line| format!("\t\t{}\r\n", line.replace(',', "\t"))).collect::<String>());
    }
    for header in ["station WL 0 WL 100 WL 200", "station 0 100 200", "     0 100 200", "# x z=0 z=100 z=200"] {
        assert_reads(&format!("{header}\n0 - 27.5 50\n1000 10 135 246\n2000 - - 8\n3000 20 213 -\nend"));
    }
    assert_reads("Sta,x,WL0,WL100,WL200\nAP,0,-,27.5,50\n1,1000,10,135,246\n2,2000,,,8\nFP,3000,20,213");
    assert_reads("WL200,WL100,WL0,station\n50,27.5,-,0\n246,135,10,1000\n8,,,2000\n,213,20,3000");
    let list = assert_reads("WL,St 0,St 1000,St 2000,St 3000\n200,50,246,8,\n100,27.5,135,,213\n0,-,10,,20");
    assert_eq!(list.sections().nth(1), Some(("St 1000".to_owned(), 2..5)));
    assert_eq!(assert_reads(&format!("station [cm],WL0,WL100,WL200\n{BODY}")).units, Some(Units::Centimetres));
}

#[test]
fn feet_inches_and_eighths() {
    let list = read("Sta,WL 6\",WL 1-0-0,WL 1'-6\"\n0-0-0,0,3-4-5,3-4-5+\n2-6-0,0-11-7-,1-0-0,-").unwrap();
    let inches = [[0.0, 0.0, 6.0], [0.0, 40.625, 12.0], [0.0, 40.6875, 18.0], [30.0, 11.8125, 6.0], [30.0, 12.0, 12.0]];
    assert_eq!((list.units, list.points.len()), (Some(Units::Feet), inches.len()));
    assert!(list.points.iter().zip(inches).all(|(&point, inches)| (12.0 * point).distance(inches.into()) < 1e-12));
    let bare = "Sta,WL 6,WL 12\n0,1-0-0,2-0-0\n30,1-6-0,2-6-0";
    assert!(read(bare).unwrap().notes[1].contains("taken in ft"));
    assert!(read(format!("# units: in\n{bare}")).unwrap().points[3].distance(DVec3::new(30.0, 30.0, 12.0)) < 1e-12);
}

#[test]
fn what_is_unclear_is_refused_or_noted() {
    assert_refused(&format!("station,WL A,WL B,WL C\n{BODY}"), 1, "gives no height");
    assert_refused(&format!("station,WL1,WL2,WL3\n{BODY}"), 1, "only numbered");
    assert_refused(&format!("station,WL0,WL100,WL100\n{BODY}"), 1, "twice");
    assert_refused(",0,1,2\n0,5,6,7\n1,6,7,9\n2,7,8,9", 1, "count the columns");
    let table = format!("station,WL0,WL100,WL200\n{BODY}");
    assert_refused(&table.replace("135", "1e5x"), 3, "column 3");
    assert_refused(&table.replace("135", "1-12-0"), 3, "feet-inches-eighths");
    assert_refused(&table.replace("3000", "n/a"), 5, "no position");
    assert_refused(&table.replace("246", "246,7"), 3, "5 cells");
    assert_refused(&table.replace(',', " "), 4, "write - for each missing");
    assert!(read(table.replace("WL200", "Sheer")).unwrap().notes[1].contains("Sheer"));
    assert!(read("station,WL1,WL2\n0,1,2\n10,2,3").unwrap().notes[1].contains("count up by 1"));
}

#[test]
fn lists_of_points_are_no_tables() {
    let body = "0,1,2,3,4,5\n10,11,12,13,14,15\n20,21,22,23,24,25\n";
    for header in [
        "",
        "x,y,z,nx,ny,nz\n",
        "x1,y1,z1,x2,y2,z2\n",
        "x,z1,z2,z3,z4,z5\n",
        "x,z,height,z_min,z_max,c\n",
        "Scan 1 2 3\n",
    ] {
        let list = read(format!("{header}{body}")).unwrap();
        assert!(list.points.len() == 3 && list.breaks.is_empty(), "{header}");
    }
    assert_eq!(read(format!("n/a,1,2,3,4,5\n{body}")).unwrap_err().line, Some(1));
    assert_eq!(read(format!("x,y,z,a,b,c\n,1,2,3,4,5\n{body}")).unwrap_err().line, Some(2));
}
