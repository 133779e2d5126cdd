//! Sections that blank lines, comments and titles part, and gaps that part nothing.

mod lists;

use std::f64::consts::{PI, TAU};

use glam::{DQuat, DVec3};
use lists::{assert_refused, read};

fn row(point: &DVec3) -> String {
    format!("{:.4},{:.4},{:.4}\n", point.x, point.y, point.z)
}

fn rows(points: &[DVec3]) -> String {
    points.iter().map(row).collect()
}

/// `count` points, from 0 to 1.
fn sampled(count: usize, curve: impl Fn(f64) -> DVec3) -> Vec<DVec3> {
    (0..count).map(|index| curve(index as f64 / (count - 1) as f64)).collect()
}

/// Five sections of each kind.
fn families(count: usize) -> Vec<(&'static str, Vec<Vec<DVec3>>)> {
    let family = |curve: &dyn Fn(f64, f64) -> DVec3| -> Vec<Vec<DVec3>> {
        (0..5).map(|station| sampled(count, |t| curve(f64::from(station), t))).collect()
    };
    let hull = |s: f64, t: f64| DVec3::new(1000.0 * s, (150.0 + 300.0 * s - 40.0 * s * s) * t * (2.0 - t), 600.0 * t);
    let circle = |radius: f64, angle: f64| radius * DVec3::new(angle.cos(), angle.sin(), 0.0);
    let open = TAU * (count - 1) as f64 / count as f64;
    let tilt = DQuat::from_scaled_axis(DVec3::new(0.3, 0.5, 0.7));
    let mut families = vec![
        ("stations", family(&hull)),
        ("tilted stations", family(&|s, t| tilt * hull(s, t) + 5e6)),
        ("close stations", family(&|s, t| hull(s, t).with_x(20.0 * s))),
        ("body plan", family(&|s, t| DVec3::new(hull(s, t).y, hull(s, t).z, 0.0))),
        ("fan", family(&|s, t| circle(500.0 * t, 0.6 * s).with_z(200.0 * t * t))),
        ("roofs", family(&|s, t| DVec3::new(900.0 * t, 30.0 * s + 60.0 * (PI * t).sin(), 0.0))),
    ];
    if count >= 6 {
        families.push(("closed rings", family(&|s, t| circle(50.0 + s, TAU * t))));
        families.push(("open rings", family(&|s, t| circle(50.0 + s, open * t))));
        families.push(("stacked rings", family(&|s, t| circle(50.0, open * t).with_z(4.0 * s))));
    }
    families
}

#[test]
fn blank_lines_part_sections_of_every_kind_in_either_direction() {
    let mut faults = Vec::new();
    for count in [3, 4, 5, 7, 10, 60] {
        for (name, mut sections) in families(count) {
            for direction in ["same", "alternating"] {
                let text = sections.iter().map(|section| rows(section)).collect::<Vec<String>>().join("\n");
                let breaks = read(&text).unwrap().breaks;
                if breaks != [count, 2 * count, 3 * count, 4 * count] {
                    faults.push(format!("{name}, {count}, {direction}: {breaks:?}"));
                }
                sections.iter_mut().step_by(2).for_each(|section| section.reverse());
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_stray_blank_line_anywhere_among_sections_parts_nothing() {
    let mut faults = Vec::new();
    for count in [4, 7, 10, 20] {
        for (name, sections) in families(count) {
            for stray in (count..3 * count).filter(|row| row % count != 0) {
                let line = |(index, point)| {
                    if index % count == 0 || index == stray { "\n" } else { "" }.to_owned() + &row(point)
                };
                let breaks = read(sections.concat().iter().enumerate().map(line).collect::<String>()).unwrap().breaks;
                if breaks != [count, 2 * count, 3 * count, 4 * count] {
                    faults.push(format!("{name}, {count}, {stray}: {breaks:?}"));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn one_run_stays_one_wherever_its_gaps_are() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut noise = |size: DVec3| size * DVec3::from([(); 3].map(|()| rng.f64() - 0.5));
    let arc = sampled(400, |t| DVec3::new(100.0 * t, 20.0 * (PI * t).sin(), 0.0));
    let foil = |t: f64| {
        let x = (PI * t).cos().powi(2);
        DVec3::new(x, 0.1 * (PI * t).cos() * (1.0 - x), 0.0)
    };
    let chines = [(0, 0), (4, 0), (8, 0), (8, 3), (8, 6), (5, 6), (2, 6)];
    let runs = [
        ("noisy", arc.iter().map(|&point| point + noise(DVec3::splat(0.2))).collect()),
        ("very noisy", arc.iter().map(|&point| point + noise(DVec3::new(1.0, 1.0, 0.0))).collect()),
        ("cloud", (0..400).map(|_| noise(DVec3::splat(50.0))).collect()),
        ("helix", sampled(49, |t| DVec3::new((6.0 * TAU * t).cos(), (6.0 * TAU * t).sin(), 2.0 * t))),
        ("airfoil", sampled(35, foil)),
        ("ring", sampled(9, |t| DVec3::new((TAU * t).cos(), (TAU * t).sin(), 0.0))),
        ("chines", chines.map(|(x, y)| DVec3::new(x.into(), y.into(), 0.0)).to_vec()),
    ];
    let mut faults = Vec::new();
    for (name, points) in runs {
        for (period, gap) in (1..points.len().min(40)).zip(["\n", "# checked\n"].iter().cycle()) {
            let list = read(points.chunks(period).map(rows).collect::<Vec<String>>().join(gap)).unwrap();
            if !list.breaks.is_empty() || list.points.len() != points.len() {
                faults.push(format!("{name}, {period}: {:?}", list.breaks));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn titles_comments_counts_and_headers_part_and_name() {
    let sections = &families(4)[0].1[..3];
    let names = |title: &dyn Fn(usize) -> String| {
        let text: String = (1..).zip(sections).map(|(number, section)| title(number) + &rows(section)).collect();
        let list = read(&text).unwrap();
        assert!(list.breaks == [4, 8] && list.notes[0].contains("3 sections"), "{text}");
        list.sections().map(|section| section.0).collect::<Vec<String>>().join("/")
    };
    assert_eq!(names(&|n| format!("Station {n}\nx,y,z\n")), "Station 1/Station 2/Station 3");
    assert_eq!(names(&|n| format!("\n# --- rib {n} ---\n")), "rib 1/rib 2/rib 3");
    assert_eq!(names(&|n| format!("{},,\n", ["Bow", "Midship", "Stern"][n - 1])), "Bow/Midship/Stern");
    for unnamed in ["x,y,z\n", "4\n", "# next\n", ",,\n"] {
        assert_eq!(names(&|_| unnamed.to_owned()), "section 1/section 2/section 3");
    }
    let double_spaced: Vec<String> = sections.iter().map(|section| rows(section).replace('\n', "\n\n")).collect();
    assert_eq!(read(double_spaced.join("\n")).unwrap().breaks, [4, 8]);
    assert_eq!(read("y z\nSpant 1\n0 0\n2 1\n3 3\nSpant 2\n0 0\n4 1\n5 3").unwrap().breaks, [3]);
}

#[test]
fn the_two_surfaces_of_an_airfoil_are_one_section() {
    for header in ["foil\n4 4\n\n", "foil\n"] {
        let list = read(format!("{header}0 0\n.1 .05\n.5 .1\n1 0\n\n0 0\n.1 -.05\n.5 -.1\n1 0")).unwrap();
        assert!(list.breaks.is_empty() && list.points[0] == DVec3::X && list.points[7] == DVec3::X);
    }
}

#[test]
fn a_damaged_row_passes_for_no_title_or_footer() {
    let body = "1,2\n2,3\n3,5\n";
    for damaged in ["n/a,0", "0,n/a", "n/a,n/a", "abc,0", "?,1", "0", "#N/A,2"] {
        for separator in [",", " "] {
            for (text, line) in [
                (format!("x,y\n{damaged}\n{body}"), 2),
                (format!("x,y\n{body}{damaged}\n"), 5),
                (format!("x,y\n{body}\n{damaged}\n{body}"), 6),
            ] {
                let text = text.replace(',', separator);
                assert_eq!(read(&text).map(|list| list.notes).map_err(|error| error.line), Err(Some(line)), "{text}");
            }
        }
    }
    assert_eq!(read(format!("n/a,0\n{body}")).unwrap_err().line, Some(1));
    assert_eq!(read("id,x,y\nA,0,n/a\nB,1,2\nC,2,5").unwrap_err().line, Some(2));
    assert!(read(format!("Roof,2\n{body}")).unwrap().notes[0].contains("line 1 is taken as a title"));
    assert!(read(format!("x,y\n{body}Total,10")).unwrap().notes[0].contains("footer"));
    assert!(read("AG 34\n1 0\n0 0.1\n1 0.2").unwrap().notes.is_empty());
}

#[test]
fn airfoil_tables_as_they_are_printed() {
    let body = "1 0.01\n0.5 0.1\n0 0\n0.5 -0.1\n1 -0.01\n";
    let points = read(body).unwrap().points;
    for (text, note) in [
        ("foil\n1 ......\n1 (0.01)\n0.5 0.1\n0 ......\n0 0\n0.5 -0.1\n1 (-0.01)".to_owned(), "brackets"),
        (format!("foil\n-2.0 3.0 -2.5 3.5\n{body}"), "domain"),
        (format!("{body}\n20 nov 2005\nchanged:\n0.99 0.01 -> 1 0.01\n25 - flap chord"), "footer"),
    ] {
        let list = read(&text).unwrap();
        assert!(list.points == points && list.breaks.is_empty() && list.notes[0].contains(note), "{text}");
    }
    assert_refused("1 2.5\n2 (3.5)\n3 4.5", 2, "minus");
    assert_eq!(read(format!("foil\n0.2 0.3 0.4 0.5\n{body}")).unwrap_err().line, Some(2));
}
