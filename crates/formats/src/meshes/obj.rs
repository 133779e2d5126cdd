//! Wavefront OBJ.

use std::io::BufRead;

use fairline_mesh::Mesh;

use super::{Polygons, each_line};
use crate::{Document, FormatError, Units, text};

#[derive(Default)]
struct Reader {
    mesh: Polygons,
    corners: Vec<u32>,
    /// The highest vertex that a face names, which may come later, and that face's line.
    highest: (usize, usize),
    freeform: usize,
}

impl Reader {
    fn statement(&mut self, number: usize, line: &str) -> Result<(), FormatError> {
        let mut words = line.split_ascii_whitespace();
        match words.next() {
            Some("v") => self.mesh.vertices.push(super::point(&mut words)?),
            Some("f") => self.face(number, words.take_while(|word| !word.starts_with('#')))?,
            Some("l" | "curv" | "surf") => self.freeform += 1,
            Some(word) if word.starts_with('#') && self.mesh.vertices.is_empty() => self.mesh.note_comment(line),
            _ => {}
        }
        Ok(())
    }

    fn face<'a>(&mut self, number: usize, words: impl Iterator<Item = &'a str>) -> Result<(), FormatError> {
        self.corners.clear();
        let known = self.mesh.vertices.len() as i64;
        for word in words {
            let given = word[..word.bytes().position(|byte| byte == b'/').unwrap_or(word.len())].parse::<i64>().ok();
            let index = given.and_then(|given| u32::try_from(if given < 0 { known + given } else { given - 1 }).ok());
            let index = index.ok_or_else(|| FormatError::new(format!("{} names no vertex", text::quote(word))))?;
            if index as usize >= self.highest.0 {
                self.highest = (index as usize + 1, number);
            }
            self.corners.push(index);
        }
        if self.corners.len() < 3 {
            return Err(FormatError::new("a face needs three vertices"));
        }
        self.mesh.add(&self.corners)
    }

    fn finish(self) -> Result<Document, FormatError> {
        let Self { mesh, highest: (highest, line), freeform, .. } = self;
        let count = mesh.vertices.len();
        if highest > count {
            return Err(FormatError::at(line, format!("a face names vertex {highest}, and there are {count}")));
        }
        let notes = Vec::from_iter((freeform > 0).then(|| format!("skipped {freeform} lines, curves or surfaces")));
        Ok(Document { notes, ..mesh.finish()? })
    }
}

pub(crate) fn read(source: impl BufRead) -> Result<Document, FormatError> {
    // A statement that a backslash continues, with its first line.
    let (mut reader, mut begun) = (Reader::default(), None::<(usize, String)>);
    let end = |reader: &mut Reader, (first, whole): (usize, String)| {
        reader.statement(first, &whole).map_err(|error| error.or_at(first))
    };
    each_line(source, |number, line| {
        let part = line.trim_ascii_end().strip_suffix('\\').filter(|_| !line.starts_with('#'));
        if part.is_none() && begun.is_none() {
            return reader.statement(number, line);
        }
        begun.get_or_insert((number, String::new())).1.extend([part.unwrap_or(line), " "]);
        begun.take_if(|_| part.is_none()).map_or(Ok(()), |statement| end(&mut reader, statement))
    })?;
    begun.map_or(Ok(()), |statement| end(&mut reader, statement))?;
    reader.finish()
}

pub(crate) fn write(mesh: &Mesh, units: Option<Units>) -> String {
    super::rows(mesh, super::units_comment("#", units), ["v ", "f "], 1)
}
