//! Point lists, as scanners, spreadsheets and people write them.

mod airfoil;
mod asides;
mod columns;
mod dialect;
mod offsets;
mod parting;
mod sections;
mod table;
mod workbook;

use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;

pub use self::columns::Columns;
pub(crate) use self::columns::declared_unit;
pub use self::dialect::Decimal;
use self::table::Table;
pub(crate) use self::workbook::MARK as WORKBOOK_MARK;
use crate::{FormatError, Units, text};

const ROWS_PER_TASK: usize = 1 << 14;

/// Settles what a point list leaves ambiguous.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PointOptions {
    /// The columns that hold x, y and z, in place of those that the header or the content suggests.
    pub columns: Option<Columns>,
    /// The decimal mark, in place of the one that the content suggests.
    pub decimal: Option<Decimal>,
}

/// The points of a text file or a workbook.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointList {
    /// The points in the file's order; a coordinate that the file lacks is zero.
    pub points: Vec<DVec3>,
    /// The line of each point, counted from 1.
    pub lines: Vec<u32>,
    /// The index at which each section after the first starts: by a column named `curve` or `section`, at blank lines,
    /// comments or titles across which the points do not carry on, or at each station of a table of offsets.
    pub breaks: Vec<usize>,
    /// The name of each section, where the file gives one.
    names: Vec<String>,
    /// The unit, if the header states one.
    pub units: Option<Units>,
    /// Each judgement that the reader made and the user should know of.
    pub notes: Vec<String>,
}

impl PointList {
    /// Reads a list in any of the usual encodings, separators and layouts.
    pub fn from_bytes(bytes: &[u8], options: &PointOptions) -> Result<Self, FormatError> {
        let mut notes = Vec::new();
        let text = if bytes.starts_with(WORKBOOK_MARK) {
            workbook::as_text(bytes, &mut notes)?.into()
        } else {
            text::decode(bytes)?
        };
        if options.columns.is_none()
            && let Some(mut list) = offsets::read(&text, options.decimal)?
        {
            list.notes.splice(..0, notes);
            return Ok(list);
        }
        let table = Table::read(&text, options.decimal, &mut notes)?;
        let gaps = asides::review(&table, &mut notes)?;
        let layout = columns::choose(&table, options.columns, &mut notes)?;
        let damaged = |(row, &line): (&[f64], &u32)| {
            layout.columns.0.into_iter().flatten().find(|&column| !row[column].is_finite()).map(|column| (line, column))
        };
        let rows = table.values.par_chunks_exact(table.numeric.len()).zip(&table.lines).with_min_len(ROWS_PER_TASK);
        if let Some((line, column)) = rows.filter_map(damaged).min() {
            return Err(table.fault(line as usize, column));
        }
        let is_new = |(before, own): (&[f64], &[f64])| {
            layout.curve.is_some_and(|column| before[column].total_cmp(&own[column]).is_ne())
        };
        let breaks = (1..)
            .zip(table.rows().zip(table.rows().skip(1)))
            .filter(|entry| is_new(entry.1))
            .map(|entry| entry.0)
            .collect();
        let point = |row: &[f64]| {
            DVec3::from_array(
                [0, 1, 2].map(|axis| layout.columns.0[axis].map_or(0.0, |column| row[column] * layout.scales[axis])),
            )
        };
        let points = match table.numeric.len() {
            // The points take the room of the rows, since a cloud can be most of the memory.
            3 => {
                let mut points: Vec<DVec3> = bytemuck::cast_slice_box(table.values.into_boxed_slice()).into_vec();
                points.par_iter_mut().with_min_len(ROWS_PER_TASK).for_each(|own| *own = point(&own.to_array()));
                points
            }
            _ => table.rows().map(point).collect(),
        };
        let mut list = Self { points, breaks, names: Vec::new(), lines: table.lines, units: layout.units, notes };
        if !airfoil::unfold(&mut list, &gaps) {
            if layout.curve.is_none() {
                sections::part(&mut list, &gaps);
            }
            sections::name(&mut list, &gaps)?;
        }
        Ok(list)
    }

    /// Each section's name, and the indices of its points. A list without breaks is one section with an empty name.
    pub fn sections(&self) -> impl Iterator<Item = (String, Range<usize>)> {
        let starts = [0].into_iter().chain(self.breaks.iter().copied());
        let ends = self.breaks.iter().copied().chain([self.points.len()]);
        starts.zip(ends).enumerate().map(|(index, (start, end))| {
            let name = match self.names.get(index).filter(|name| !name.is_empty()) {
                Some(name) => name.clone(),
                None if self.breaks.is_empty() => String::new(),
                None => format!("section {}", index + 1),
            };
            (name, start..end)
        })
    }
}
