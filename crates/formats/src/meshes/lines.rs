//! The lines of a text that may be too large to hold beside its mesh.

use std::io::{BufRead, Read};

use crate::{FormatError, text};

const BLOCK_BYTES: u64 = 1 << 18;

/// Hands over each line with its number from 1, and gives an error that line unless it names another.
pub(super) fn each_line(
    mut source: impl BufRead,
    mut take: impl FnMut(usize, &str) -> Result<(), FormatError>,
) -> Result<(), FormatError> {
    let (mut block, mut number) = (Vec::new(), 0);
    while source.by_ref().take(BLOCK_BYTES).read_to_end(&mut block).map_err(FormatError::unreadable)? > 0 {
        // UTF-16 has zero bytes, and cannot be split at the byte of a line feed.
        let is_wide = memchr::memchr(0, &block).is_some();
        if is_wide { source.read_to_end(&mut block) } else { source.read_until(b'\n', &mut block) }
            .map_err(FormatError::unreadable)?;
        let text = text::decode(&block)
            .map_err(|error| FormatError { line: error.line.map(|line| number + line), ..error })?;
        let mut rest = &*text;
        while !rest.is_empty() {
            let line;
            (line, rest) = text::first_line(rest);
            number += 1;
            take(number, line).map_err(|error| error.or_at(number))?;
        }
        block.clear();
    }
    Ok(())
}
