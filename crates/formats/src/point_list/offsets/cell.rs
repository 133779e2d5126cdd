//! The cells of a table of offsets: lengths as lofts write them, and the labels of stations and waterlines.

use crate::Units;
use crate::point_list::asides::is_ellipsis;
use crate::point_list::columns::unit_in;
use crate::point_list::dialect::{Dialect, half_width};

const WATERLINE_WORDS: [&str; 8] = ["wl", "waterline", "waterlines", "z", "height", "heights", "dwl", "lwl"];
const STATION_WORDS: [&str; 10] = ["station", "stations", "sta", "stn", "st", "x", "frame", "fr", "section", "spant"];
const INCHES_PER_FOOT: f64 = 12.0;
const EIGHTHS_PER_INCH: f64 = 8.0;

#[derive(Clone, Copy)]
pub(super) struct Length {
    pub value: f64,
    /// The unit, if the cell itself shows it.
    pub units: Option<Units>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Station,
    Waterline,
}

/// A cell of the first row or column.
#[derive(Clone, Copy, Default)]
pub(super) struct Label {
    pub kind: Option<Kind>,
    pub place: Option<Length>,
}

/// Whether a cell says that the hull does not reach there.
pub(super) fn is_void(cell: &str) -> bool {
    cell.chars().all(|c| matches!(c, '-' | '–' | '—' | '−')) || is_ellipsis(cell)
}

/// What a word such as `WL` or `Sta.` labels.
pub(super) fn kind_of(word: &str) -> Option<Kind> {
    let word: String = word.chars().filter(|c| !matches!(c, '.' | ' ' | '=' | '_' | ':')).collect();
    let is_among = |words: &[&str]| words.iter().any(|known| word.eq_ignore_ascii_case(known));
    if is_among(&WATERLINE_WORDS) { Some(Kind::Waterline) } else { is_among(&STATION_WORDS).then_some(Kind::Station) }
}

/// `3-4-5` is 3 feet, 4 inches and 5 eighths. A trailing sign adds or takes a sixteenth.
fn feet_inches_eighths(cell: &str) -> Option<f64> {
    let cell = cell.replace(['–', '−'], "-");
    let sixteenth = f64::from(cell.ends_with('+')) - f64::from(cell.ends_with('-'));
    let whole = |part: &str| part.trim().parse::<u16>().ok().map(f64::from);
    let parts: Vec<f64> =
        cell.strip_suffix(['+', '-']).unwrap_or(&cell).split('-').map(whole).collect::<Option<_>>()?;
    let [feet, inches, eighths] = parts.try_into().ok()?;
    let is_valid = inches < INCHES_PER_FOOT && eighths < EIGHTHS_PER_INCH;
    is_valid.then(|| feet + (inches + (eighths + sixteenth / 2.0) / EIGHTHS_PER_INCH) / INCHES_PER_FOOT)
}

/// A number, perhaps with a unit: `12.5`, `100 mm`, `6"`, `2'-6"` or `3-4-5`.
pub(super) fn length(cell: &str, dialect: Dialect) -> Option<Length> {
    let number = |text: &str| dialect.number(text.trim()).filter(|value| value.is_finite());
    let with_units = |value: f64, units: Units| Length { value, units: Some(units) };
    if let Some(value) = number(cell) {
        return Some(Length { value, units: None });
    }
    if let Some(feet) = feet_inches_eighths(cell) {
        return Some(with_units(feet, Units::Feet));
    }
    if let Some((feet, inches)) = cell.split_once(['\'', '′']) {
        let inches = inches.trim_matches(['-', ' ', '"', '″']);
        let inches = if inches.is_empty() { 0.0 } else { number(inches)? };
        let feet = number(feet)?;
        return Some(with_units(feet + (inches / INCHES_PER_FOOT).copysign(feet), Units::Feet));
    }
    if let Some(inches) = cell.strip_suffix(['"', '″']) {
        return Some(with_units(number(inches)?, Units::Inches));
    }
    let digits = cell.trim_end_matches(|c: char| c.is_alphabetic() || "[]() ".contains(c));
    Some(with_units(number(digits)?, unit_in(&cell[digits.len()..])?))
}

/// Reads `100`, `WL100`, `z = 0.5 m`, `12" WL` or `Sta. 3`. `WL A` has a kind but no place, and `Sheer` has neither.
pub(super) fn label(cell: &str, dialect: Dialect) -> Label {
    let cell: String = cell.chars().map(half_width).collect();
    // A spreadsheet saves 12" as "12""".
    let quoted = cell.strip_prefix('"').and_then(|inner| inner.strip_suffix('"'));
    let cell = quoted.map_or(cell.clone(), |inner| inner.replace("\"\"", "\""));
    if let Some(place) = length(&cell, dialect) {
        return Label { kind: None, place: Some(place) };
    }
    let is_wordy = |c: char| c.is_alphabetic() || " .=_:".contains(c);
    let (word, rest) = cell.split_at(cell.find(|c| !is_wordy(c)).unwrap_or(cell.len()));
    // In `z=.5` the point is the number's.
    let rest = if word.ends_with("=.") || word.ends_with(" .") { &cell[word.len() - 1..] } else { rest };
    if let Some(kind) = kind_of(word) {
        return Label { kind: Some(kind), place: length(rest, dialect) };
    }
    let trailing = cell.char_indices().rev().take_while(|entry| is_wordy(entry.1)).find_map(|(start, _)| {
        Some(Label { kind: Some(kind_of(&cell[start..])?), place: Some(length(cell[..start].trim(), dialect)?) })
    });
    let first_word = cell.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    trailing.unwrap_or(Label { kind: kind_of(first_word), place: None })
}
