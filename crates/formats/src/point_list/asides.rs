//! The lines of a list that are no rows. Each is a title, a gap or a footer, or else a damaged row, which is refused.

use rustc_hash::FxHashSet;

use super::columns::names_axes;
use super::table::{Table, comment, is_blank};
use crate::FormatError;
use crate::text::quote;

/// What programs and people write for a value that they lack. A spreadsheet's errors start with `#`.
const MISSING: [&str; 12] =
    ["n/a", "na", "n.a.", "null", "none", "nil", "missing", "err", "error", "invalid", "undefined", "nodata"];
/// Words that a number follows in a title or a footer.
const LABELS: [&str; 24] = [
    "station",
    "sta",
    "stn",
    "st",
    "section",
    "frame",
    "rib",
    "curve",
    "profile",
    "slice",
    "ring",
    "waterline",
    "wl",
    "buttock",
    "naca",
    "points",
    "count",
    "total",
    "sum",
    "mean",
    "average",
    "min",
    "max",
    "end",
];

/// A line that is no row.
#[derive(Clone, Copy)]
pub(super) struct Aside<'a> {
    /// The index of the next row.
    pub row: usize,
    pub number: usize,
    pub line: &'a str,
}

/// All that stands before one row.
#[derive(Default)]
pub(super) struct Gap {
    pub row: usize,
    pub blank_lines: usize,
    pub has_text: bool,
    /// The titles and comments that could name a section.
    pub names: Vec<String>,
    /// Whether it holds a title or a count like the one that the first section has.
    pub is_break: bool,
    /// The error if no section starts here, since its text may then be a damaged row.
    pub unless_break: Option<FormatError>,
}

/// What a line of text looks like.
#[derive(Clone, Copy, PartialEq)]
enum Look {
    Title,
    /// Text that starts with a number, but has not the shape of a row.
    Prose,
    /// A whole number, alone or before words.
    Count(usize),
    /// A row with a word in this column, or a title such as `AG 34`.
    Doubtful(usize),
    /// A row with the mark of a missing value in this column.
    Damaged(usize),
    /// A row with dots for a value that a neighbouring row gives, as at the ends of NACA's tables.
    Placeholder,
    /// The bounds of the flow round an airfoil, which MSES puts above the points.
    Domain,
}

struct Text<'a> {
    aside: Aside<'a>,
    numbers: Vec<Option<f64>>,
    look: Look,
}

pub(super) fn is_ellipsis(field: &str) -> bool {
    field == "…" || field.len() >= 3 && field.chars().all(|c| c == '.')
}

pub(super) fn is_missing(field: &str) -> bool {
    field.starts_with(['#', '?']) || MISSING.iter().any(|mark| field.eq_ignore_ascii_case(mark))
}

pub(super) fn is_label(field: &str) -> bool {
    field.contains(['=', ':']) || LABELS.iter().any(|label| field.trim_end_matches('.').eq_ignore_ascii_case(label))
}

/// The letters of a title, which are the same for `Station 1` and `Station 2`.
pub(super) fn stem(line: &str) -> String {
    line.chars().filter(|c| c.is_alphabetic()).collect()
}

impl<'a> Text<'a> {
    /// `None` for a blank line or a comment.
    fn of(table: &Table, aside: Aside<'a>) -> Option<Self> {
        if is_blank(aside.line) || comment(aside.line).is_some() {
            return None;
        }
        let mut fields = Vec::new();
        table.dialect.split(aside.line, &mut fields);
        let numbers: Vec<Option<f64>> = fields.iter().map(|field| table.dialect.number(field)).collect();
        let look = look(table, aside.row, &fields, &numbers);
        Some(Self { aside, numbers, look })
    }

    /// Whether its numbers could be coordinates: none is further from those of its column than they are spread.
    fn is_in_range(&self, table: &Table) -> bool {
        table.numeric_columns().all(|column| {
            let Some(&Some(value)) = self.numbers.get(column) else { return true };
            let [low, high] = range(table, column);
            (2.0 * low - high..=2.0 * high - low).contains(&value)
        })
    }

    fn refusal(&self, table: &Table) -> FormatError {
        let Aside { number, line, .. } = self.aside;
        let found = self.numbers.iter().flatten().count();
        match self.look {
            Look::Doubtful(column) | Look::Damaged(column) => table.fault(number, column),
            _ if found == self.numbers.len() => table.miscount(number, found),
            Look::Count(_) if self.aside.row == 0 => table.fault(number, 1),
            _ => {
                FormatError::at(number, format!("{} stands between points; remove it, or start it with #", quote(line)))
            }
        }
    }
}

fn range(table: &Table, column: usize) -> [f64; 2] {
    table
        .rows()
        .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], row| [low.min(row[column]), high.max(row[column])])
}

fn look(table: &Table, next_row: usize, fields: &[&str], numbers: &[Option<f64>]) -> Look {
    let width = table.numeric.len();
    let cells: Vec<usize> = table.numeric_columns().filter(|&column| column < fields.len()).collect();
    let unread: Vec<usize> = cells.iter().copied().filter(|&column| numbers[column].is_none()).collect();
    let has_number = unread.len() < cells.len();
    let is_row_shaped = has_number && fields.len() == width;
    let is_mark =
        |column: usize| is_missing(fields[column]) || has_number && !fields[column].contains(char::is_alphanumeric);
    match (numbers, &unread[..]) {
        (_, &[column]) if is_row_shaped && is_ellipsis(fields[column]) => {
            let agrees = |row: &[f64]| cells.iter().all(|&cell| numbers[cell].is_none_or(|value| value == row[cell]));
            let mut neighbours = table.values.chunks_exact(width).take(next_row + 1).skip(next_row.saturating_sub(1));
            if neighbours.any(agrees) { Look::Placeholder } else { Look::Damaged(column) }
        }
        (_, &[column, ..]) if fields.len() <= width && unread.iter().all(|&column| is_mark(column)) => {
            Look::Damaged(column)
        }
        (&[Some(left), Some(right), Some(bottom), Some(top)], []) if width == 2 => {
            let [x, y] = [0, 1].map(|column| range(table, column));
            if left < x[0] && x[1] < right && bottom < y[0] && y[1] < top { Look::Domain } else { Look::Prose }
        }
        _ if fields.first().is_none_or(|first| is_label(first)) => Look::Title,
        ([Some(count), rest @ ..], _) if count.fract() == 0.0 && rest.iter().all(Option::is_none) => {
            Look::Count(*count as usize)
        }
        (_, &[column, ..]) if is_row_shaped => Look::Doubtful(column),
        ([Some(_), ..], _) => Look::Prose,
        _ => Look::Title,
    }
}

/// Refuses the damaged rows among the asides, and returns the header and each gap between two rows.
pub(super) fn review(table: &Table, notes: &mut Vec<String>) -> Result<Vec<Gap>, FormatError> {
    let texts: Vec<Text> = table.asides.iter().filter_map(|&aside| Text::of(table, aside)).collect();
    let (placeholders, texts): (Vec<Text>, Vec<Text>) =
        texts.into_iter().partition(|text| text.look == Look::Placeholder);
    let (header, rest) = texts.split_at(texts.partition_point(|text| text.aside.row == 0));
    let (between, footer) = rest.split_at(rest.partition_point(|text| text.aside.row < table.lines.len()));
    if table.lines.is_empty() {
        let cause = "no line from here on holds a point, as two or three numbers";
        return Err(FormatError::at(header.first().map_or(1, |text| text.aside.number), cause));
    }
    review_header(table, header, between, notes)?;
    let mut gaps = gaps(table, &placeholders);
    review_titles(table, header, between, &mut gaps)?;
    review_footer(table, footer, notes)?;
    notes.extend(placeholders.first().map(|first| {
        format!(
            "rows with dots for a value, as on line {}, are left out: a row beside each gives it",
            first.aside.number
        )
    }));
    Ok(gaps)
}

/// Whether a line is the number of the rows from it to the end, or to another aside.
fn counts_rows(table: &Table, text: &Text) -> bool {
    let Look::Count(count @ 1..) = text.look else { return false };
    let end = text.aside.row.saturating_add(count);
    end == table.lines.len() || table.asides.binary_search_by_key(&end, |aside| aside.row).is_ok()
}

/// Looks at the lines between the last plain title and the first row.
fn review_header(table: &Table, header: &[Text], between: &[Text], notes: &mut Vec<String>) -> Result<(), FormatError> {
    let first = header.iter().rposition(|text| text.look == Look::Title).map_or(0, |index| index + 1);
    let heading = table.asides.iter().take_while(|aside| aside.row == 0).find(|aside| names_axes(table, aside.line));
    let later: FxHashSet<String> = between.iter().map(|text| stem(text.aside.line)).collect();
    let is_spaced = table.dialect.separator == ' ';
    let is_box = |text: &&Text| text.look == Look::Prose && text.numbers.iter().all(Option::is_some);
    if let Some(text) = header.iter().find(is_box) {
        return Err(text.refusal(table));
    }
    for text in &header[first..] {
        let Aside { number, line, .. } = text.aside;
        let is_under_heading = heading.is_some_and(|heading| heading.number < number);
        let has_fraction = text.numbers.iter().flatten().any(|value| value.fract() != 0.0);
        match text.look {
            Look::Damaged(_) => return Err(text.refusal(table)),
            Look::Domain => notes.push(format!("line {number} is taken as the bounds of an airfoil's flow domain")),
            Look::Count(_) if counts_rows(table, text) => {}
            Look::Doubtful(_) if later.contains(&stem(line)) => {}
            Look::Doubtful(_) | Look::Count(_) if is_under_heading => return Err(text.refusal(table)),
            Look::Doubtful(0) if has_fraction && !is_spaced => return Err(text.refusal(table)),
            _ if has_fraction || !is_spaced || text.is_in_range(table) => {
                notes.push(format!("line {number} is taken as a title"));
            }
            _ => {}
        }
    }
    Ok(())
}

fn gaps(table: &Table, placeholders: &[Text]) -> Vec<Gap> {
    let is_placeholder =
        |aside: &Aside| placeholders.binary_search_by_key(&aside.number, |text| text.aside.number).is_ok();
    let mut gaps = vec![Gap::default()];
    for aside in table.asides.iter().filter(|aside| aside.row < table.lines.len() && !is_placeholder(aside)) {
        let mut gap = gaps.pop_if(|gap| gap.row == aside.row).unwrap_or(Gap { row: aside.row, ..Gap::default() });
        if is_blank(aside.line) {
            gap.blank_lines += 1;
        } else {
            gap.has_text = true;
            let text = comment(aside.line).unwrap_or(aside.line);
            let words = text.split(|c: char| c.is_whitespace() || ";|\"".contains(c)).filter(|word| !word.is_empty());
            let name = words.collect::<Vec<&str>>().join(" ");
            let name = name.trim_matches([' ', ',', ':', '#', '-', '=', '*']);
            if name.contains(char::is_alphabetic) && !names_axes(table, aside.line) {
                gap.names.push(name.to_owned());
            }
        }
        gaps.push(gap);
    }
    gaps
}

fn review_titles(table: &Table, header: &[Text], between: &[Text], gaps: &mut [Gap]) -> Result<(), FormatError> {
    let repeated: FxHashSet<&str> = header.iter().map(|text| text.aside.line.trim()).collect();
    let stems: FxHashSet<String> = header.iter().map(|text| stem(text.aside.line)).collect();
    let is_counted = header.iter().any(|text| counts_rows(table, text));
    for text in between {
        let line = text.aside.line.trim();
        let gap = &mut gaps[gaps.partition_point(|gap| gap.row < text.aside.row)];
        let is_in_series = stems.contains(&stem(line)) && line.contains(char::is_alphabetic);
        match text.look {
            Look::Count(_) if is_counted && counts_rows(table, text) => gap.is_break = true,
            Look::Title if repeated.contains(line) => {}
            Look::Title if is_in_series && !stem(line).eq_ignore_ascii_case("page") => gap.is_break = true,
            Look::Title if is_in_series => {}
            Look::Doubtful(0) if !is_in_series => return Err(text.refusal(table)),
            Look::Title | Look::Doubtful(0) => {
                let cause = format!(
                    "{} stands between points of one section; remove it, or start it with #",
                    quote(text.aside.line)
                );
                gap.unless_break.get_or_insert(FormatError::at(text.aside.number, cause));
            }
            _ => return Err(text.refusal(table)),
        }
    }
    Ok(())
}

fn review_footer(table: &Table, footer: &[Text], notes: &mut Vec<String>) -> Result<(), FormatError> {
    let Some(first) = footer.iter().find(|text| !table.header.contains(&text.aside.line)) else { return Ok(()) };
    let is_damaged = |text: &&Text| match text.look {
        Look::Damaged(_) => true,
        _ if text.aside.number != first.aside.number => false,
        Look::Count(_) => text.numbers.len() == 1,
        Look::Doubtful(_) => table.dialect.separator != ' ' || text.is_in_range(table),
        _ => false,
    };
    if let Some(text) = footer.iter().find(is_damaged) {
        return Err(text.refusal(table));
    }
    notes.push(format!("the text from line {} on is taken as a footer", first.aside.number));
    Ok(())
}
