//! How one line falls into fields, and one field into a number.

use std::str::FromStr;

use crate::FormatError;

/// The mark between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decimal {
    /// `1.5`; commas may group thousands.
    Point,
    /// `1,5`; points may group thousands.
    Comma,
}

impl FromStr for Decimal {
    type Err = FormatError;

    fn from_str(name: &str) -> Result<Self, FormatError> {
        match name {
            "point" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(FormatError::new("the decimal mark is `point` or `comma`")),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Dialect {
    /// A space stands for any run of white space.
    pub separator: char,
    pub decimal: Decimal,
}

/// In order of preference where several read a file equally well.
const SEPARATORS: [char; 5] = [';', '\t', '|', ' ', ','];
/// Quotes, and the brackets of a point written as `(1, 2)` or `[1, 2],`.
const WRAPPERS: [(char, char); 5] = [('"', '"'), ('\'', '\''), ('(', ')'), ('[', ']'), ('{', '}')];

impl Dialect {
    /// The dialect under which most of the lines hold two or more numbers, and then fewest fields are anything else.
    pub fn detect<'a>(lines: &[&'a str], decimal: Option<Decimal>) -> Self {
        let decimals = [Decimal::Point, Decimal::Comma].into_iter().filter(|mark| decimal.is_none_or(|d| d == *mark));
        let decimals: Vec<Decimal> = decimals.collect();
        let candidates =
            SEPARATORS.iter().flat_map(|&separator| decimals.iter().map(move |&decimal| Self { separator, decimal }));
        let mut fields = Vec::new();
        // Counting ends once it is past a count of other lines that some dialect has already.
        let mut faults = |dialect: Self, lines: &[&'a str], most: usize| {
            let (mut other_lines, mut other_fields, mut grouped) = (0, 0, 0);
            for line in lines {
                dialect.split(line, &mut fields);
                let numbers = fields.iter().filter(|field| dialect.number(field).is_some()).count();
                other_lines += usize::from(numbers < 2);
                other_fields += if numbers < 2 { 0 } else { fields.len() - numbers };
                grouped += fields.iter().filter(|field| field.contains(dialect.marks().1)).count();
                if other_lines > most {
                    break;
                }
            }
            (other_lines, other_fields, grouped)
        };
        let likeliest = candidates
            .clone()
            .min_by_key(|&dialect| faults(dialect, &lines[lines.len() / 2..lines.len().min(lines.len() / 2 + 1)], 1));
        let most = likeliest.map_or(0, |dialect| faults(dialect, lines, lines.len()).0);
        candidates
            .min_by_key(|&dialect| faults(dialect, lines, most))
            .unwrap_or(Self { separator: ' ', decimal: Decimal::Point })
    }

    /// A field such as `1,000` whose mark is taken to group thousands, if no field of the lines shows that it does.
    pub fn doubtful_field<'a>(self, lines: &[&'a str]) -> Option<&'a str> {
        let decimal = if self.decimal == Decimal::Point { Decimal::Comma } else { Decimal::Point };
        let other = Self { decimal, ..self };
        let (mut fields, mut numbers) = (Vec::new(), Vec::new());
        for line in lines.iter().filter(|line| line.contains(['.', ','])) {
            self.split(line, &mut fields);
            numbers.extend(fields.iter().filter(|field| self.number(field).is_some()));
        }
        let grouped = numbers.iter().copied().find(|field: &&str| field.contains(self.marks().1))?;
        numbers.iter().all(|field| other.number(field).is_some()).then_some(grouped)
    }

    /// The rows of a text that is nothing but lines of `width` plain numbers.
    pub fn plain_rows(self, text: &str, width: usize) -> Option<Vec<f64>> {
        let (mut rest, mut values, separator) = (text.as_bytes(), Vec::new(), self.separator as u8);
        let blanks =
            |bytes: &[u8]| bytes.iter().take_while(|&&byte| byte == b' ' || byte == b'\t' && separator == b' ').count();
        while !rest.is_empty() {
            for column in 0..width {
                let (value, length) = fast_float2::parse_partial::<f64, _>(&rest[blanks(rest)..]).ok()?;
                rest = &rest[blanks(rest) + length..];
                rest = match &rest[blanks(rest)..] {
                    [b'\n', after @ ..] | [b'\r', b'\n', after @ ..] if column + 1 == width => after,
                    after if separator == b' ' && column + 1 < width && after.len() < rest.len() => after,
                    [mark, after @ ..] if *mark == separator && column + 1 < width => after,
                    _ => return None,
                };
                values.push(value);
            }
        }
        (self.decimal == Decimal::Point).then_some(values)
    }

    /// The decimal mark and the mark that groups thousands.
    pub fn marks(self) -> (char, char) {
        if self.decimal == Decimal::Point { ('.', ',') } else { (',', '.') }
    }

    /// Replaces `fields` by those of a line, trimmed and unquoted, without a trailing comment or trailing empty ones.
    pub fn split<'a>(self, line: &'a str, fields: &mut Vec<&'a str>) {
        fields.clear();
        let line = line.split_once(" #").or_else(|| line.split_once("\t#")).map_or(line, |parts| parts.0);
        let mut rest = unwrap(line.trim().trim_end_matches([',', ';']), &WRAPPERS[2..]).unwrap_or(line);
        let is_separator = |c: char| if self.separator == ' ' { c.is_whitespace() } else { c == self.separator };
        loop {
            rest = rest.trim_start_matches(|c: char| c.is_whitespace() && (self.separator == ' ' || !is_separator(c)));
            let quoted = rest.strip_prefix('"').and_then(|inner| inner.find('"')).map_or(0, |length| length + 2);
            let (field, after) = match rest[quoted..].split_once(is_separator) {
                Some((unquoted, after)) => (&rest[..quoted + unquoted.len()], Some(after)),
                None => (rest, None),
            };
            let field = field.trim_end();
            fields.push(unwrap(field, &WRAPPERS[..2]).map_or(field, str::trim));
            let Some(after) = after else { break };
            rest = after;
        }
        while fields.last().is_some_and(|field| field.is_empty()) {
            fields.pop();
        }
    }

    /// The value of a field, which may be NaN or infinite, or `None` if it is no number.
    pub fn number(self, field: &str) -> Option<f64> {
        let (decimal, grouping) = self.marks();
        if self.decimal == Decimal::Point
            && let Ok(value) = fast_float2::parse(field)
        {
            return Some(value);
        }
        let plain: String = field.chars().map(plain_character).collect();
        let is_grouping =
            |c: char| c == grouping || c == '\'' || c == '’' || c == '\u{a0}' || c == '\u{202f}' || c == ' ';
        let (whole, fraction) = plain.split_once(decimal).unwrap_or((&plain, ""));
        let mut groups = whole.trim_start_matches(['+', '-']).split(is_grouping);
        let leading = groups.next().unwrap_or_default();
        let may_lead = (1..=3).contains(&leading.len()) && !leading.starts_with('0');
        if !groups.all(|group| may_lead && group.len() == 3) {
            return None;
        }
        let point = if plain.contains(decimal) { "." } else { "" };
        fast_float2::parse(format!("{}{point}{fraction}", whole.replace(is_grouping, ""))).ok()
    }
}

/// The inside of a text that one pair of `wrappers` encloses.
fn unwrap<'a>(text: &'a str, wrappers: &[(char, char)]) -> Option<&'a str> {
    let inside =
        |&(open, close): &(char, char)| text.strip_prefix(open)?.strip_suffix(close).filter(|t| !t.contains(close));
    wrappers.iter().find_map(inside)
}

/// The ASCII for full-width forms, typographic minus signs and Fortran's exponent.
fn plain_character(character: char) -> char {
    match half_width(character) {
        '−' | '–' => '-',
        'D' | 'd' => 'e',
        other => other,
    }
}

pub(super) fn half_width(character: char) -> char {
    match character {
        '！'..='～' => char::from((character as u32 - '！' as u32) as u8 + b'!'),
        other => other,
    }
}
