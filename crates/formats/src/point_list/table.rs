//! Finds the block of numbers in a text, between its titles and its footer.

use rayon::prelude::*;

use super::asides::{Aside, is_ellipsis, is_label};
use super::dialect::{Decimal, Dialect};
use crate::FormatError;
use crate::text::{self, quote};

/// How many lines from the start, and again from all through the file, decide the dialect and the shape of a row.
const SAMPLED_LINES: usize = 100;
/// Plain rows are read in blocks.
const BLOCK_BYTES: usize = 1 << 17;
const BLOCKS_AT_ONCE: usize = 32;

pub(super) struct Table<'a> {
    text: &'a str,
    pub dialect: Dialect,
    /// Whether each column holds numbers.
    pub numeric: Vec<bool>,
    /// The lines above the numbers, comments included.
    pub header: Vec<&'a str>,
    /// Every line that is no row.
    pub asides: Vec<Aside<'a>>,
    /// The fields of the first row.
    pub first_row: Vec<&'a str>,
    /// The line number of each row.
    pub lines: Vec<u32>,
    /// Row after row, with NaN for what is no number.
    pub values: Vec<f64>,
}

/// What stands above a line, which bears on whether it is a row.
#[derive(Clone, Copy, PartialEq)]
enum Above {
    Header,
    Row,
    Blank,
    Text,
}

/// The text of a comment, or `None` for any other line.
pub(super) fn comment(line: &str) -> Option<&str> {
    const SPREADSHEET_ERRORS: [&str; 7] = ["N/A", "VALUE!", "DIV/0!", "REF!", "NUM!", "NAME?", "NULL!"];
    let text = ["#", "//", "%", "!", "*", "\"#"].iter().find_map(|mark| line.trim_start().strip_prefix(mark))?;
    (!SPREADSHEET_ERRORS.iter().any(|error| text.starts_with(error))).then_some(text)
}

pub(super) fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';' | '|' | '"' | '\u{1a}' | '\u{feff}'))
}

impl<'a> Table<'a> {
    pub fn read(text: &'a str, decimal: Option<Decimal>, notes: &mut Vec<String>) -> Result<Self, FormatError> {
        let filled = text::lines(text).filter(|(_, line)| !is_blank(line));
        let is_content = |line: &&str| !is_blank(line) && comment(line).is_none();
        let mut sample: Vec<&str> =
            text::lines(text).map(|(_, line)| line).filter(is_content).take(SAMPLED_LINES).collect();
        let read = sample.last().map_or(0, |last| last.as_ptr().addr() - text.as_ptr().addr());
        let later = |step: usize| {
            let start = (read + (text.len() - read) * step / SAMPLED_LINES..text.len())
                .find(|&start| text.is_char_boundary(start))?;
            text::lines(&text[start..]).map(|(_, line)| line).skip(1).take(SAMPLED_LINES).find(is_content)
        };
        sample.extend((0..SAMPLED_LINES).filter_map(later));
        sample.dedup_by_key(|line| line.as_ptr());
        let dialect = Dialect::detect(&sample, decimal);
        if let Some(field) = decimal.is_none().then(|| dialect.doubtful_field(&sample)).flatten() {
            notes.push(format!("the mark in {} is taken to group thousands; --decimal settles it", quote(field)));
        }
        let Some(numeric) = commonest_shape(&sample, dialect) else {
            return Err(match filled.clone().find(|(_, line)| comment(line).is_none()) {
                Some((number, _)) => {
                    FormatError::at(number, "no line from here on holds a point, as two or three numbers")
                }
                None => FormatError::new("the file is empty: it holds no point"),
            });
        };
        let mut table = Self {
            text,
            dialect,
            numeric,
            header: Vec::new(),
            asides: Vec::new(),
            first_row: Vec::new(),
            lines: Vec::new(),
            values: Vec::new(),
        };
        table.collect(notes)?;
        Ok(table)
    }

    /// Takes as many blocks of plain rows from the start of `text` as there are, on all threads, and returns the rest.
    fn skim(&mut self, mut text: &'a str, line: &mut usize) -> &'a str {
        let (dialect, width) = (self.dialect, self.numeric.len());
        loop {
            let mut rest = text;
            let blocks = std::iter::from_fn(|| {
                let end = memchr::memrchr(b'\n', &rest.as_bytes()[..rest.len().min(BLOCK_BYTES)])?;
                let block;
                (block, rest) = rest.split_at(end + 1);
                Some(block)
            });
            let blocks: Vec<&str> = blocks.take(BLOCKS_AT_ONCE).collect();
            let rows: Vec<Option<Vec<f64>>> = blocks.par_iter().map(|block| dialect.plain_rows(block, width)).collect();
            for (block, values) in blocks.iter().zip(rows) {
                let Some(values) = values else { return text };
                self.lines.extend((*line + 1..).take(values.len() / width).map(|number| number as u32));
                (text, *line) = (&text[block.len()..], *line + values.len() / width);
                self.values.extend(values);
            }
            if blocks.len() < BLOCKS_AT_ONCE {
                return text;
            }
        }
    }

    fn collect(&mut self, notes: &mut Vec<String>) -> Result<(), FormatError> {
        let (mut fields, mut row) = (Vec::new(), Vec::new());
        let mut bracketed = Vec::new();
        let mut above = Above::Header;
        let (mut rest, mut number, mut patience) = (self.text, 0, 0);
        while !rest.is_empty() {
            if patience == 0 && above == Above::Row {
                rest = self.skim(rest, &mut number);
                patience = BLOCK_BYTES * BLOCKS_AT_ONCE;
            }
            let line;
            (line, rest) = text::first_line(rest);
            number += 1;
            patience = patience.saturating_sub(line.len() + 1);
            let aside = Aside { row: self.lines.len(), number, line };
            if is_blank(line) || comment(line).is_some() {
                self.set_aside(aside);
                above = if above == Above::Row { Above::Blank } else { above };
                continue;
            }
            self.dialect.split(line, &mut fields);
            row.clear();
            row.extend(fields.iter().map(|field| self.dialect.number(field)));
            let bracketed_column = self.open_brackets(&fields, &mut row);
            if self.is_text(&fields, &row, above) {
                self.set_aside(aside);
                above = if above == Above::Header { above } else { Above::Text };
                continue;
            }
            let last_numeric = self.numeric.iter().rposition(|&numeric| numeric).unwrap_or(0);
            if count_numbers(&row) > self.numeric_columns().count() || row.len() <= last_numeric {
                return Err(self.miscount(number, count_numbers(&row)));
            }
            if above == Above::Header {
                self.first_row.clone_from(&fields);
            }
            above = Above::Row;
            bracketed.extend(bracketed_column.map(|column| (number, column)));
            self.lines.push(number as u32);
            self.values
                .extend((0..self.numeric.len()).map(|column| row.get(column).copied().flatten().unwrap_or(f64::NAN)));
        }
        // Accountants' brackets stand for a minus sign. They do not in a list that has real ones.
        if let Some(&(line, column)) = bracketed.first() {
            if !self.values.iter().any(|&value| value < 0.0) {
                let cause = format!("the brackets in column {} may mean a minus sign; write it without", column + 1);
                return Err(FormatError::at(line, cause));
            }
            notes.push(format!("values in brackets, as on line {line}, are taken with the sign that they show"));
        }
        Ok(())
    }

    fn set_aside(&mut self, aside: Aside<'a>) {
        self.header.extend((aside.row == 0 && !is_blank(aside.line)).then_some(aside.line));
        self.asides.push(aside);
    }

    /// Reads a value such as `(0.0022)` among plain ones, as printed tables mark an estimate, and returns its column.
    fn open_brackets(&self, fields: &[&str], row: &mut [Option<f64>]) -> Option<usize> {
        let mut unread = self.numeric_columns().filter(|&column| row.get(column).is_none_or(Option::is_none));
        let column = unread.next().filter(|_| unread.next().is_none())?;
        let inner = fields.get(column)?.strip_prefix('(')?.strip_suffix(')')?;
        row[column] = Some(self.dialect.number(inner).filter(|_| inner.contains(['.', ',']))?);
        Some(column)
    }

    /// Tells a title, a count or a footer from a row. A damaged row may pass for either, so both are checked later.
    fn is_text(&self, fields: &[&str], row: &[Option<f64>], above: Above) -> bool {
        let width = self.numeric.len();
        let found = count_numbers(row);
        let first_numeric = self.numeric_columns().next().unwrap_or(0);
        let fits = |column: usize| row.get(column).is_some_and(Option::is_some) == self.numeric[column];
        let is_word = |column: usize| row[column].is_none() && fields[column].chars().any(char::is_alphabetic);
        let has_word = (0..row.len()).any(is_word);
        let is_prose = above == Above::Text && found < row.len();
        if (0..width).all(fits) {
            let is_too_long = found > self.numeric_columns().count();
            let is_box = above == Above::Header && width == 2 && found == 4 && row.len() == 4;
            if is_box || is_prose && is_too_long {
                return true;
            }
            if row.len() == width || above != Above::Header || !has_word {
                return false;
            }
        }
        let Some(leading) = row.get(first_numeric).copied().flatten() else {
            // A row whose first number is damaged still has digits there, or nothing, and the rest in place.
            let is_damaged = fields.get(first_numeric).is_some_and(|field| {
                field.is_empty() || field.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
            });
            return !(is_damaged && row.len() == width && (first_numeric + 1..width).all(fits));
        };
        if fields.iter().any(|field| is_ellipsis(field)) || is_label(fields[0]) && row.len() < width {
            return true;
        }
        let is_count = leading.fract() == 0.0 && fields[first_numeric].chars().all(|c| c.is_ascii_digit());
        match above {
            _ if is_count && row.len() == 1 => true,
            Above::Header => first_numeric > 0 || is_count && has_word && self.dialect.separator == ' ',
            Above::Row => false,
            Above::Blank => has_word && row.len() > width,
            Above::Text => is_prose,
        }
    }

    pub fn numeric_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.numeric.len()).filter(|&column| self.numeric[column])
    }

    /// The error for a row with too few or too many numbers.
    pub fn miscount(&self, line: usize, found: usize) -> FormatError {
        let numbers = if found == 1 { "number" } else { "numbers" };
        let expected = self.numeric_columns().count();
        FormatError::at(line, format!("the row has {found} {numbers}, where the others have {expected}"))
    }

    pub fn rows(&self) -> impl Iterator<Item = &[f64]> + Clone {
        self.values.chunks_exact(self.numeric.len())
    }

    /// The error for a field that should have been a coordinate.
    pub fn fault(&self, line: usize, column: usize) -> FormatError {
        let mut fields = Vec::new();
        self.dialect.split(text::lines(self.text).nth(line - 1).map_or("", |entry| entry.1), &mut fields);
        let cause = match fields.get(column).filter(|field| !field.is_empty()) {
            Some(field) => format!("{} in column {} is not a finite number", quote(field), column + 1),
            None => format!("column {} is empty", column + 1),
        };
        FormatError::at(line, format!("{cause}; correct the row or remove it"))
    }
}

fn count_numbers(row: &[Option<f64>]) -> usize {
    row.iter().flatten().count()
}

/// Which fields are numbers in most of the lines that hold at least two. The earliest such shape wins a tie.
fn commonest_shape(lines: &[&str], dialect: Dialect) -> Option<Vec<bool>> {
    let mut fields = Vec::new();
    let mut shapes = Vec::<(Vec<bool>, usize)>::new();
    for line in lines {
        dialect.split(line, &mut fields);
        let shape: Vec<bool> = fields.iter().map(|field| dialect.number(field).is_some()).collect();
        match shapes.iter_mut().find(|known| known.0 == shape) {
            Some(known) => known.1 += 1,
            None => shapes.extend((shape.iter().filter(|&&numeric| numeric).count() >= 2).then_some((shape, 1))),
        }
    }
    // Header lines such as `Origin 0 0` can outnumber the points of a short list, so pure rows count double.
    shapes.into_iter().rev().max_by_key(|(shape, count)| count * (1 + usize::from(shape[0]))).map(|best| best.0)
}
