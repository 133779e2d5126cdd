//! The object file format, OFF.

use std::io::BufRead;

use fairline_mesh::Mesh;

use super::{Polygons, each_line, vertex_index, whole_number};
use crate::{Document, FormatError, Units};

/// Whether a first word is `OFF`, perhaps after the letters of extra columns and before a count that lacks its space.
pub(crate) fn is_mark(word: &str) -> bool {
    word.trim_start_matches(['S', 'T', 'C', 'N']).trim_end_matches(|last: char| last.is_ascii_digit()) == "OFF"
}

pub(crate) fn read(source: impl BufRead) -> Result<Document, FormatError> {
    let (mut mesh, mut corners) = (Polygons::default(), Vec::new());
    let (mut counts, mut faces, mut is_marked, mut last) = (None::<[usize; 2]>, 0, false, 1);
    each_line(source, |number, line| {
        let (mut content, comment) = line.split_once('#').unwrap_or((line, ""));
        if mesh.vertices.is_empty() {
            mesh.note_comment(comment);
        }
        if let Some(word) = content.split_ascii_whitespace().next().filter(|_| !is_marked) {
            if !is_mark(&word.to_ascii_uppercase()) {
                return Err(FormatError::at(number, "an OFF file starts with the word OFF"));
            }
            (is_marked, content) =
                (true, content.trim_start().trim_start_matches(|first: char| first.is_ascii_alphabetic()));
        }
        let mut words = content.split_ascii_whitespace().peekable();
        match counts {
            _ if words.peek().is_none() => return Ok(()),
            None => counts = Some([whole_number(words.next())?, whole_number(words.next())?]),
            Some([vertices, _]) if mesh.vertices.len() < vertices => mesh.vertices.push(super::point(&mut words)?),
            Some([vertices, all]) if faces < all => {
                corners.clear();
                for _ in 0..whole_number(words.next())? {
                    corners.push(vertex_index(whole_number(words.next())?, vertices)?);
                }
                mesh.add(&corners)?;
                faces += 1;
            }
            Some(_) => {}
        }
        last = number;
        Ok(())
    })?;
    match counts.filter(|&counts| counts != [mesh.vertices.len(), faces]) {
        Some([vertices, all]) => Err(FormatError::at(
            last,
            format!("the file ends after {} of {vertices} vertices and {faces} of {all} faces", mesh.vertices.len()),
        )),
        None => mesh.finish(),
    }
}

pub(crate) fn write(mesh: &Mesh, units: Option<Units>) -> String {
    let header =
        format!("OFF\n{}{} {} 0\n", super::units_comment("#", units), mesh.vertices().len(), mesh.triangles().len());
    super::rows(mesh, header, ["", "3 "], 0)
}
