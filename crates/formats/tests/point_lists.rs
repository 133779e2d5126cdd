//! Point lists in every ordinary spelling, and damaged ones.

mod lists;

use fairline_formats::{Decimal, PointList, PointOptions, Units};
use glam::DVec3;
use lists::{assert_refused, read};

const POINTS: [[f64; 2]; 5] = [[-1250.5, 0.25], [10.125, 2.5], [20.75, -3.125], [31.0, 4.0], [1042.5, 0.001]];

fn rows(row: impl Fn(usize, f64, f64) -> String) -> String {
    POINTS.iter().enumerate().map(|(index, [x, y])| row(index + 1, *x, *y)).collect()
}

#[track_caller]
fn assert_reads(bytes: impl AsRef<[u8]>) -> PointList {
    let list = read(bytes).unwrap();
    assert_eq!(list.points, POINTS.map(|[x, y]| DVec3::new(x, y, 0.0)));
    list
}

#[test]
fn separators_and_decimal_marks() {
    for (separator, end) in [(",", "\n"), (", ", "\r\n"), ("\t", "\r"), ("   ", "\n\n"), (";", ";\r\n"), (" | ", "\n")]
    {
        assert_reads(rows(|_, x, y| format!("{x}{separator}{y}{end}")));
        assert_reads(rows(|_, x, y| format!("\"{x:e}\"{separator}\"{y:+}\"{end}")));
        assert_reads(rows(|_, x, y| format!("\"{x}\"{separator}\"{y}\"{end}")).replace('.', ","));
    }
    for separator in [";", "\t", " "] {
        assert_reads(rows(|_, x, y| format!("{x:.3}{separator}{y:.3}\n")).replace('.', ","));
    }
    assert_reads(rows(|_, x, y| format!("({x}, {y}),\n")));
    assert_reads(rows(|_, x, y| format!("{x:E} {y} # measured\n")).replace('E', "D").replace('-', "−"));
    assert_reads("-1.250,5;0,25\n10,125;2,5\n20,75;-3,125\n31;4\n1.042,5;0,001");
    assert_reads("\"-1,250.5\",0.25\n10.125,2.5\n20.75,-3.125\n31,4\n\"1,042.5\",.001");
}

#[test]
fn encodings() {
    let text = format!("ルーフ断面\r\nY座標,X座標\r\n{}", rows(|_, x, y| format!("{y},{x}\r\n")));
    assert_reads(format!("\u{feff}{text}"));
    assert_reads(encoding_rs::SHIFT_JIS.encode(&text).0);
    for mark in ["", "\u{feff}"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_reads(format!("{mark}{text}").encode_utf16().flat_map(order).collect::<Vec<u8>>());
        }
    }
    let western = format!("Höhe über Maß\n{}", rows(|_, x, y| format!("{x} {y}\n")));
    assert_reads(encoding_rs::WINDOWS_1252.encode(&western).0);
}

#[test]
fn titles_counts_and_footers() {
    let body = rows(|_, x, y| format!("{x} {y}\n"));
    for header in ["NACA 0012\n 5 Data Points\n", "5\n", "Ref=0.0, 0.0\nColumnDef=X,Y\n", "\" 32.5 37.1 14.7\n(a/b)\n"]
    {
        assert_eq!(assert_reads(format!("{header}{body}")).lines[0] as usize, header.lines().count() + 1);
    }
    assert!(assert_reads(format!("{body}END\n")).notes[0].contains("line 6"));
}

#[test]
fn other_columns() {
    assert!(assert_reads(rows(|i, x, y| format!("{i},{x},{y}\n"))).notes[0].contains("2,3"));
    assert_reads(rows(|i, x, y| format!("P{i};{x};{y};ok\n")));
    assert_reads(rows(|i, x, y| format!("{x} {y} 0 {i} 200 30\n")));
    assert_reads(rows(|i, x, y| format!("{x} {y} {i} 200 30\n")));
    assert_reads(rows(|_, x, y| format!("{x} {y} 0.6 -0.8\n")));
    assert_reads(format!("nx,Y,No,pos_x\n{}", rows(|i, x, y| format!("NaN,{y},{i},{x}\n"))));
    assert_eq!(read("X;Z\n1;2\n3;4").unwrap().points[1], DVec3::new(3.0, 0.0, 4.0));
    assert_eq!(read("0 0 0\n1 0.5 0\n2 0.7 0\n3 0.8 0").unwrap().points[3], DVec3::new(3.0, 0.8, 0.0));
}

#[test]
fn options_settle_what_is_ambiguous() {
    let mut options = PointOptions::default();
    (options.columns, options.decimal) = (Some("3,1".parse().unwrap()), Some(Decimal::Point));
    let list = PointList::from_bytes(b"1,250;7;2,500\n3,000;8;4,125", &options).unwrap();
    assert_eq!(list.points[0], DVec3::new(2500.0, 1250.0, 0.0));
    assert!(read("1,000;135.781\n2,000;246.875").unwrap().notes[0].contains("--decimal"));
    assert!(PointList::from_bytes(b"1 2\n3 4", &options).unwrap_err().cause.contains("no column 3"));
}

#[test]
fn stated_units() {
    for (header, units) in [
        ("x [in] y [in]", Some(Units::Inches)),
        ("x y\n(m) (m)", Some(Units::Metres)),
        ("# Units: cm", Some(Units::Centimetres)),
        ("x y", None),
    ] {
        assert_eq!(assert_reads(format!("{header}\n{}", rows(|_, x, y| format!("{x} {y}\n")))).units, units);
    }
    assert_eq!(read("x in mm,y in cm\n1,2\n3,4").unwrap().points[1], DVec3::new(3.0, 40.0, 0.0));
}

#[test]
fn airfoil_layouts() {
    let lednicer = read("foil\n3. 3.\n\n0 0\n.5 .1\n1 0\n\n0 0\n.5 -.1\n1 0").unwrap();
    assert_eq!(lednicer.points.iter().map(|point| point.x).collect::<Vec<_>>(), [1.0, 0.5, 0.0, 0.0, 0.5, 1.0]);
    assert_eq!(lednicer.lines, [6, 5, 4, 8, 9, 10]);
    assert_eq!(read("foil\n100 0\n50 8\n0 0\n50 -4\n100 0").unwrap().points.len(), 5);
    assert_eq!(read("2 2\n3 3\n4 5\n5 8\n6 12").unwrap().points.len(), 5);
}

#[test]
fn damage_is_named_with_its_line() {
    assert_refused("x,y\n1,2\n3,NaN\n5,6", 3, "\"NaN\" in column 2");
    assert_refused("1,2\n3,1e999\n5,6", 2, "1e999");
    assert_refused("1,2\n,4\n5,6", 2, "column 1 is empty");
    assert_refused("1 2 3\n4 5\n6 7 8", 2, "2 numbers, where the others have 3");
    assert_refused("1 2 3\n4 5\n6 7", 1, "3 numbers");
    assert_refused("1 2\n3 4\n5", 3, "1 number,");
    assert_refused("foil\n1.0 ......\n0.9 0.1\n0.8 0.2", 2, "......");
    assert_refused("1.o,2\n3,4\n5,6", 1, "1.o");
    assert_refused("1 2\n3 4\nsecond part\n5 6", 3, "between points");
    assert_refused("x,y\nn/a,2.5\n3,4\n5,6", 2, "n/a");
    assert_refused("1,2\n#VALUE!,4\n5,6", 2, "#VALUE!");
    assert_refused("just\nwords", 1, "two or three numbers");
    assert_refused("1 2\n\u{0}\u{1}", 2, "binary");
    assert!(read(" \n# nothing\n").unwrap_err().cause.contains("empty"));
}

#[test]
fn corrupted_bytes_give_finite_points_or_an_error() {
    let clean = format!("\u{feff}断面\nNo;\"x [mm]\";y\n{}", rows(|i, x, y| format!("{i};\"{x}\";{y}\r\n")));
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..3000 {
        let mut bytes = clean.as_bytes()[..rng.usize(1..=clean.len())].to_vec();
        for _ in 0..rng.usize(0..6) {
            let at = rng.usize(..bytes.len());
            bytes[at] = if rng.bool() { rng.u8(..) } else { *rng.choice(b"\",; \n.e-(#").unwrap() };
        }
        assert!(read(bytes).iter().flat_map(|list| &list.points).all(|point| point.is_finite()));
    }
}
