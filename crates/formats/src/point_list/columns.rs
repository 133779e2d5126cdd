//! Which columns of a table are the coordinates, and in which unit.

use std::str::FromStr;

use super::dialect::{Dialect, half_width};
use super::table::{Table, comment};
use crate::{FormatError, Units};

/// A column of normals has length one to this accuracy, as files round them.
const UNIT_LENGTH: f64 = 2e-3;
/// Fewer rows than this can count up by chance.
const MIN_COUNTED_ROWS: usize = 4;

/// The columns that hold x, y and perhaps z. As text they are counted from 1: `2,3` or `4,2,3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Columns(pub(super) [Option<usize>; 3]);

impl FromStr for Columns {
    type Err = FormatError;

    fn from_str(text: &str) -> Result<Self, FormatError> {
        let columns: Option<Vec<usize>> =
            text.split(',').map(|n| n.trim().parse::<usize>().ok()?.checked_sub(1)).collect();
        match columns.as_deref() {
            Some(&[x, y]) if x != y => Ok(Self([Some(x), Some(y), None])),
            Some(&[x, y, z]) if x != y && y != z && x != z => Ok(Self([x, y, z].map(Some))),
            _ => Err(FormatError::new("give two or three different column numbers from 1, such as 2,3")),
        }
    }
}

pub(super) struct Layout {
    pub columns: Columns,
    pub units: Option<Units>,
    /// What converts each coordinate to `units`, for a header that gives the columns different ones.
    pub scales: [f64; 3],
    /// The column that numbers the curves, if there is one.
    pub curve: Option<usize>,
}

pub(super) fn choose(table: &Table, asked: Option<Columns>, notes: &mut Vec<String>) -> Result<Layout, FormatError> {
    let headings = headings(table);
    let columns = match asked.or_else(|| headings.iter().find_map(|names| by_name(table, names))) {
        Some(columns) => columns,
        None => by_content(table, notes),
    };
    if let Some(missing) = columns.0.into_iter().flatten().find(|&column| column >= table.numeric.len()) {
        let cause = format!("there is no column {}: the rows have {}", missing + 1, table.numeric.len());
        return Err(FormatError { line: table.lines.first().map(|&line| line as usize), cause });
    }
    let stated = columns.0.map(|column| headings.iter().find_map(|names| unit_in(&names[column?])));
    let units =
        stated.into_iter().flatten().next().or_else(|| table.header.iter().find_map(|line| declared_unit(line)));
    let scales = stated.map(|own| own.zip(units).map_or(1.0, |(own, all)| own.millimetres() / all.millimetres()));
    let curve = headings
        .iter()
        .find_map(|names| names.iter().take(table.numeric.len()).position(|name| name == "curve" || name == "section"));
    Ok(Layout { columns, units, scales, curve: curve.filter(|&column| table.numeric[column]) })
}

/// The header lines that have a field for each column, the nearest to the numbers first.
fn headings(table: &Table) -> Vec<Vec<String>> {
    table.header.iter().rev().filter_map(|line| names(table, line)).collect()
}

/// Whether a line heads the columns with the names of axes.
pub(super) fn names_axes(table: &Table, line: &str) -> bool {
    names(table, line).is_some_and(|names| by_name(table, &names).is_some())
}

/// The fields of a line in lower case, if it has one for each column.
fn names(table: &Table, line: &str) -> Option<Vec<String>> {
    let mut fields = Vec::new();
    let line = comment(line).unwrap_or(line);
    let line =
        line.rsplit_once(['=', ':']).filter(|parts| parts.0.to_lowercase().contains("col")).map_or(line, |p| p.1);
    [table.dialect.separator, ',', ' '].into_iter().find_map(|separator| {
        Dialect { separator, ..table.dialect }.split(line, &mut fields);
        let mut names: Vec<String> = Vec::new();
        for field in &fields {
            let name = field.chars().map(half_width).collect::<String>().to_lowercase();
            match names.last_mut() {
                // `x [mm]` is one name, though a space parts it.
                Some(last) if separator == ' ' && name.starts_with(['[', '(']) && !last.ends_with([']', ')']) => {
                    *last += &name
                }
                _ => names.push(name),
            }
        }
        let has_all = names.len() == table.numeric.len() || separator != ' ' && names.len() > table.numeric.len();
        has_all.then_some(names)
    })
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|c: char| !c.is_ascii_alphabetic() && c != 'µ' && c != 'μ').filter(|word| !word.is_empty())
}

/// The columns named after the axes, as in `X`, `x [mm]`, `pos_x`, `X座標` or `x/c`, but not `nx` or `normal x`.
fn by_name(table: &Table, names: &[String]) -> Option<Columns> {
    const OTHER_QUANTITIES: [&str; 9] = ["n", "normal", "normals", "norm", "dir", "dev", "deviation", "error", "delta"];
    const POSITIONS: [&str; 6] = ["pos", "position", "coord", "coordinate", "point", "p"];
    let columns = ["x", "y", "z"].map(|axis| {
        let is_axis = |word: &str| {
            let rest = word.strip_prefix(axis).or_else(|| word.strip_suffix(axis));
            rest.is_some_and(|rest| rest.is_empty() || POSITIONS.contains(&rest))
        };
        let is_named =
            |name: &String| words(name).any(is_axis) && !words(name).any(|word| OTHER_QUANTITIES.contains(&word));
        names.iter().take(table.numeric.len()).position(is_named)
    });
    let [x, y, z] = columns;
    let are_distinct = (x != y || x.is_none()) && (y != z || y.is_none()) && (x != z || x.is_none());
    (columns.iter().flatten().count() >= 2 && are_distinct).then_some(Columns(columns))
}

pub(super) fn unit_in(name: &str) -> Option<Units> {
    // In `x in mm` the last word is the unit.
    words(name).last().filter(|_| !name.contains("1/"))?.parse().ok()
}

/// The unit of a line such as `Units: mm` or `# unit = inch`.
pub(crate) fn declared_unit(line: &str) -> Option<Units> {
    let line = line.to_lowercase();
    let after: Vec<&str> = words(&line).skip_while(|word| !matches!(*word, "unit" | "units")).skip(1).take(2).collect();
    after.iter().rev().find_map(|word| word.parse().ok())
}

/// Without names: the first numeric columns, less a row number before them and normals or colours after them.
fn by_content(table: &Table, notes: &mut Vec<String>) -> Columns {
    let mut columns: Vec<usize> = table.numeric_columns().collect();
    let available = columns.len();
    if available > 2 && is_row_number(table, &columns) {
        columns.remove(0);
    }
    let is_normal =
        |row: &[f64]| (columns[2..].iter().map(|&c| row[c] * row[c]).sum::<f64>() - 1.0).abs() < UNIT_LENGTH;
    let is_colour =
        |row: &[f64]| columns[2..].iter().all(|&c| row[c].fract() == 0.0 && (0.0..=255.0).contains(&row[c]));
    let is_flat = match columns.len() {
        4 => table.rows().all(is_normal) && table.rows().any(|row| row[columns[2]] != 0.0),
        5 => table.rows().all(is_colour),
        _ => false,
    };
    columns.truncate(if is_flat { 2 } else { 3 });
    if columns.len() < available {
        let numbers: Vec<String> = columns.iter().map(|column| (column + 1).to_string()).collect();
        notes.push(format!(
            "no header names the axes, so the coordinates are taken from columns {}; --columns picks others",
            numbers.join(",")
        ));
    }
    Columns([0, 1, 2].map(|axis| columns.get(axis).copied()))
}

/// Whether the first column counts the rows. With three columns it may be x instead, so more must speak for it.
fn is_row_number(table: &Table, columns: &[usize]) -> bool {
    let pairs = || table.rows().zip(table.rows().skip(1));
    let is_whole = table.first_row.get(columns[0]).is_some_and(|field| field.chars().all(|c| c.is_ascii_digit()));
    let varies = |column: usize| pairs().any(|(a, b)| a[column] != b[column]);
    let steps = || pairs().map(|(a, b)| b[columns[0]] - a[columns[0]]);
    // Rows that someone deleted leave gaps in the count.
    let counts_up = steps().all(|step| step >= 1.0 && step.fract() == 0.0)
        && 2 * steps().filter(|&step| step == 1.0).count() >= table.lines.len();
    let leaves_a_curve = table.lines.len() >= MIN_COUNTED_ROWS && varies(columns[1]) && varies(columns[2]);
    is_whole && counts_up && (columns.len() > 3 || leaves_a_curve)
}
