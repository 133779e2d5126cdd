//! Finds a table of offsets in a text, by its header.

use super::cell::{Kind, Label, is_void, kind_of, label, length};
use crate::FormatError;
use crate::point_list::asides::is_missing;
use crate::point_list::dialect::{Decimal, Dialect};
use crate::point_list::table::{comment, is_blank};
use crate::text;

/// In the order in which they are tried. Spaces come last, since they also pad the others.
const SEPARATORS: [char; 5] = [';', '\t', '|', ',', ' '];
/// The header is looked for within this many lines, and judged by the rest of them.
const SEARCHED_LINES: usize = 60;
/// A header of plain numbers needs this many. With fewer, it is as likely a row of points with a damaged first cell,
const MIN_PLAIN_COLUMNS: usize = 3;
/// and with just that many too, unless its corner is empty or speaks of stations or waterlines.
const MIN_UNNAMED_COLUMNS: usize = MIN_PLAIN_COLUMNS + 1;

pub(super) struct Row {
    pub number: usize,
    pub cells: Vec<String>,
}

pub(super) struct Grid {
    pub dialect: Dialect,
    /// With the corner as its first cell.
    pub header: Row,
    pub rows: Vec<Row>,
    /// Whether the stations run across, and the waterlines down.
    pub is_transposed: bool,
}

fn cells(line: &str, dialect: Dialect) -> Vec<String> {
    let mut fields = Vec::new();
    dialect.split(line, &mut fields);
    if dialect.separator != ' ' {
        return fields.into_iter().map(str::to_owned).collect();
    }
    // `WL 100`, `z = 0.5` and `x [mm]` are one cell each, though spaces part them.
    let mut cells: Vec<String> = Vec::new();
    let is_named_throughout = fields.iter().filter(|field| kind_of(field).is_some()).count() > 1;
    for field in fields {
        let is_place = length(field, dialect).is_some();
        let is_first = cells.len() == 1;
        match cells.last_mut() {
            Some(last) if field.starts_with(['=', '[']) => *last += field,
            Some(last) if is_place && kind_of(last).is_some() && (is_named_throughout || !is_first) => {
                *last += &format!(" {field}");
            }
            _ => cells.push(field.to_owned()),
        }
    }
    cells
}

pub(super) fn is_monotone(values: &[f64]) -> bool {
    values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b)
}

/// Whether the values are 0, 1, 2, … or 1, 2, 3, …, in either direction.
pub(super) fn are_ordinals(values: &[f64]) -> bool {
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    (least == 0.0 || least == 1.0)
        && is_monotone(values)
        && values.windows(2).all(|pair| (pair[1] - pair[0]).abs() == 1.0)
}

fn places(labels: &[Label]) -> Vec<f64> {
    labels.iter().filter_map(|label| Some(label.place?.value)).collect()
}

impl Grid {
    /// The table, if the text holds one.
    pub fn find(text: &str, decimal: Option<Decimal>) -> Result<Option<Self>, FormatError> {
        let filled = text::lines(text).filter(|(_, line)| !is_blank(line));
        let head: Vec<(usize, &str)> = filled.clone().take(SEARCHED_LINES).collect();
        for separator in SEPARATORS.into_iter().filter(|&mark| head.iter().any(|entry| entry.1.contains(mark))) {
            let dialect = with_decimal(separator, decimal, &head);
            let is_numbers = |line: &str| {
                let cells = cells(line, dialect);
                cells.len() > 1 && cells.iter().all(|cell| dialect.number(cell).is_some())
            };
            let first_row = head.iter().position(|entry| is_numbers(entry.1)).unwrap_or(head.len());
            // Of two header lines, such as the waterlines' names above their heights, the lower counts.
            for start in (0..head.len().min(first_row + 1)).rev() {
                let Some(sample) = Self::starting(head[start..].iter().copied(), dialect) else { continue };
                let is_under_axes = head[..start].iter().any(|entry| names_axes(&cells(entry.1, dialect)));
                if let Some(is_transposed) = sample.orientation(is_under_axes)? {
                    return Ok(Self::starting(filled.skip(start), dialect).map(|grid| Self { is_transposed, ..grid }));
                }
            }
        }
        Ok(None)
    }

    /// The cells of the lines, without the empty columns to the left of a table in a spreadsheet.
    fn starting<'a>(mut lines: impl Iterator<Item = (usize, &'a str)>, dialect: Dialect) -> Option<Self> {
        let (number, line) = lines.next()?;
        let mut header = Row { number, cells: cells(comment(line).unwrap_or(line), dialect) };
        let has_digit = |cell: &String| cell.contains(|c: char| c.is_ascii_digit());
        let is_plain = header.cells.iter().skip(1).all(|cell| cell.is_empty() || has_digit(cell));
        let is_named = header.cells.iter().any(|cell| label(cell, dialect).kind.is_some());
        if header.cells.len() < MIN_PLAIN_COLUMNS || !is_named && (!is_plain || comment(line).is_some()) {
            return None;
        }
        let lines: Vec<(usize, &str)> = lines.filter(|entry| comment(entry.1).is_none()).collect();
        let mut rows: Vec<Row> =
            lines.iter().map(|&(number, line)| Row { number, cells: cells(line, dialect) }).collect();
        if dialect.separator == ' ' {
            for row in rows.iter_mut().filter(|row| row.cells.len() > 1 && kind_of(&row.cells[0]).is_some()) {
                let word = row.cells.remove(0);
                row.cells[0].insert_str(0, &(word + " "));
            }
            // An empty corner shows only as an indent.
            let first = lines.first()?.1.trim_end();
            let first_cell_end =
                first.len() - first.trim_start().trim_start_matches(|c: char| !c.is_whitespace()).len();
            let is_indented = line.len() - line.trim_start().len() >= first_cell_end;
            let corner = label(&header.cells[0], dialect);
            if corner.place.is_some()
                && (is_indented || corner.kind.is_some())
                && rows[0].cells.len() > header.cells.len()
            {
                header.cells.insert(0, String::new());
            }
        }
        let margin = rows.iter().filter_map(|row| row.cells.iter().position(|cell| !cell.is_empty())).min()?;
        for row in rows.iter_mut().chain([&mut header]) {
            row.cells.drain(..margin.min(row.cells.len()));
        }
        rows.retain(|row| !row.cells.is_empty() && row.cells != header.cells);
        let mut grid = Self { dialect, header, rows, is_transposed: false };
        grid.put_stations_first();
        (grid.header.cells.len() >= MIN_PLAIN_COLUMNS).then_some(grid)
    }

    /// Moves the last column that is headed `station` or `x` to the front, as where one numbers and one places them.
    fn put_stations_first(&mut self) {
        let labels: Vec<Label> = self.header.cells.iter().map(|cell| label(cell, self.dialect)).collect();
        let has_heights = labels.iter().any(|label| label.kind == Some(Kind::Waterline) && label.place.is_some());
        let column = labels.iter().rposition(|label| label.kind == Some(Kind::Station) && label.place.is_none());
        let Some(column) = column.filter(|_| has_heights) else { return };
        for row in self.rows.iter_mut().chain([&mut self.header]).filter(|row| row.cells.len() > column) {
            row.cells[..=column].rotate_right(1);
        }
    }

    pub fn labels_across(&self) -> Vec<Label> {
        self.header.cells[1..].iter().map(|cell| label(cell, self.dialect)).collect()
    }

    /// Whether a row has any offset, which a title or a footer has not.
    pub fn has_offsets(&self, row: &Row) -> bool {
        row.cells[1..].iter().any(|cell| length(cell, self.dialect).is_some())
    }

    /// Whether the stations run across, or `None` if this is no table of offsets.
    fn orientation(&self, is_under_axes: bool) -> Result<Option<bool>, FormatError> {
        let corner_text = &self.header.cells[0];
        let corner = label(corner_text, self.dialect);
        let rows: Vec<&Row> = self.rows.iter().filter(|row| self.has_offsets(row)).collect();
        if corner.place.is_some() || rows.is_empty() || names_axes(&self.header.cells) {
            return Ok(None);
        }
        let across = self.labels_across();
        let down: Vec<Label> = rows.iter().map(|row| label(&row.cells[0], self.dialect)).collect();
        let are_mostly = |labels: &[Label], kind: Kind| {
            let count = labels.iter().filter(|label| label.kind == Some(kind)).count();
            count > 1 && 2 * count >= labels.len()
        };
        // `x,z1,z2`, `x,z_upper,z_lower` and `id,x1,z1,x2,z2` head several curves side by side.
        let heights = places(&across);
        let cells = &self.header.cells[1..];
        let is_series = |cell: &String| cell.starts_with(['x', 'z', 'X', 'Z']) && !cell.contains('=');
        let names_waterlines = cells.iter().any(|cell| cell.starts_with(['w', 'W']));
        if cells.iter().all(is_series) && (are_ordinals(&heights) || !is_monotone(&heights))
            || heights.is_empty() && !names_waterlines
        {
            return Ok(None);
        }
        if are_mostly(&across, Kind::Waterline) || are_mostly(&across, Kind::Station) {
            return Ok(Some(are_mostly(&across, Kind::Station)));
        }

        let is_transposed = are_mostly(&down, Kind::Waterline);
        let is_named = corner.kind.is_some() || is_transposed || are_mostly(&down, Kind::Station);
        let least = if is_named || corner_text.is_empty() { MIN_PLAIN_COLUMNS } else { MIN_UNNAMED_COLUMNS };
        let is_header = heights.len() >= least && 2 * heights.len() > across.len() && is_monotone(&heights);
        let fills_header = rows.iter().any(|row| row.cells.len() > heights.len());
        let stations = places(&down);
        let has_stations =
            2 * stations.len() > down.len() && (is_named || stations.len() > 1 && is_monotone(&stations));
        let is_damaged_row =
            is_under_axes || is_missing(corner_text) || !corner_text.is_empty() && is_void(corner_text);
        if !is_header || !fills_header || !has_stations || is_damaged_row {
            return Ok(None);
        }
        if !is_named && are_ordinals(&heights) && are_ordinals(&stations) {
            let cause = "these numbers may count the columns or be the heights of waterlines; remove the line, or write station in its first cell";
            return Err(FormatError::at(self.header.number, cause));
        }
        Ok(Some(is_transposed))
    }
}

/// Whether cells head a list of points: a table of offsets has no column for y.
fn names_axes(cells: &[String]) -> bool {
    let is_axis = |cell: &String, axis: char| {
        let rest =
            cell.to_lowercase().strip_prefix(axis).map(|rest| rest.trim_start_matches(char::is_numeric).to_owned());
        rest.is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
    };
    cells.iter().skip(1).any(|cell| is_axis(cell, 'y'))
}

/// The dialect whose decimal mark reads most cells, and then takes fewest marks for those of thousands.
fn with_decimal(separator: char, decimal: Option<Decimal>, lines: &[(usize, &str)]) -> Dialect {
    let faults = |dialect: Dialect| {
        let cells: Vec<String> = lines.iter().flat_map(|entry| cells(entry.1, dialect)).collect();
        let read = cells.iter().filter(|cell| label(cell, dialect).place.is_some());
        (cells.len() - read.clone().count(), read.filter(|cell| cell.contains(dialect.marks().1)).count())
    };
    let [point, comma] = [Decimal::Point, Decimal::Comma].map(|decimal| Dialect { separator, decimal });
    let has_commas = lines.iter().any(|entry| entry.1.contains(if separator == ',' { '"' } else { ',' }));
    match decimal {
        Some(decimal) => Dialect { separator, decimal },
        None if has_commas && faults(comma) < faults(point) => comma,
        None => point,
    }
}
