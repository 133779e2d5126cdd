//! Points along each curve, or those of meshes and clouds, as rows of text.

use std::fmt::Write;

use fairline_spline::ArcLength;

use crate::{Document, FormatError};

const MAX_SAMPLES: usize = 10_000_000;

/// Curves are numbered and not named, because a spreadsheet would run a name that looks like a formula.
pub(crate) fn write(document: &Document, samples: usize, is_table: bool) -> Result<String, FormatError> {
    if !(2..=MAX_SAMPLES).contains(&samples) {
        return Err(FormatError::new(format!("the number of samples is {samples}; give 2 to {MAX_SAMPLES}")));
    }
    let (unit, mark) = (document.units, if is_table { ',' } else { ' ' });
    let is_sections = document.is_sections();
    let last_name = if is_sections { ",section" } else { "" };
    let mut text = match is_table {
        true if document.curves.is_empty() && document.units_are_assumed => format!("x,y,z{last_name}\n"),
        true if document.curves.is_empty() => format!("x [{unit}],y [{unit}],z [{unit}]{last_name}\n"),
        true => format!("x [{unit}],y [{unit}],z [{unit}],length [{unit}],curvature [1/{unit}],curve\n"),
        false if document.units_are_assumed => String::new(),
        false => format!("# units: {unit}\n"),
    };
    for (number, curve) in (1..).zip(document.curves.iter().map(|entry| &entry.curve)) {
        let lengths = ArcLength::new(curve);
        for u in
            if curve.degree() == 1 && curve.points().len() > 2 { curve.breaks() } else { lengths.divide(samples - 1) }
        {
            let [x, y, z] = curve.point(u).to_array();
            let more = is_table.then(|| format!(",{:?},{:?},{number}", lengths.at(u), curve.curvature(u).length()));
            writeln!(text, "{x:?}{mark}{y:?}{mark}{z:?}{}", more.unwrap_or_default()).ok();
        }
    }
    for (number, entry) in (1..).zip(&document.meshes).filter(|_| document.curves.is_empty()) {
        if is_sections && !is_table {
            writeln!(text, "{}# section {number}", if number > 1 { "\n" } else { "" }).ok();
        }
        let last = if is_sections && is_table { format!(",{number}") } else { String::new() };
        for point in entry.mesh.vertices() {
            writeln!(text, "{:?}{mark}{:?}{mark}{:?}{last}", point.x, point.y, point.z).ok();
        }
    }
    Ok(text)
}
