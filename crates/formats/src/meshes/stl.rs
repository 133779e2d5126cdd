//! STL, binary and as text.

use std::io::BufRead;

use fairline_mesh::{Mesh, MeshBuilder};
use glam::DVec3;

use super::each_line;
use crate::{Document, FormatError, Units, limits, text};

const HEADER: usize = 80;
const FIRST_TRIANGLE: usize = HEADER + 4;
const TRIANGLE: usize = 50;
/// Loose edges within this share of the size are joined, which is what rounding to single precision or six digits leaves.
pub(super) const WELD: f64 = 1e-6;

fn stated_count(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(HEADER..)?.first_chunk()?) as usize)
}

/// Whether a file that starts with `head` has just the size that a binary one with its count of triangles would.
pub(crate) fn has_binary_size(head: &[u8], size: u64) -> bool {
    stated_count(head).is_some_and(|count| count > 0 && size == FIRST_TRIANGLE as u64 + TRIANGLE as u64 * count as u64)
}

/// `source` gives the whole file, of which `head` is the start.
pub(crate) fn read(head: &[u8], size: u64, source: impl BufRead) -> Result<Document, FormatError> {
    let (mesh, header) = match (!has_binary_size(head, size)).then(|| text::decode(head).ok()).flatten() {
        Some(text) => (read_text(source)?, text.lines().next().unwrap_or_default().to_owned()),
        None => (read_binary(size, source)?, String::from_utf8_lossy(&head[..HEADER]).into_owned()),
    };
    super::document(mesh.welded(WELD), crate::point_list::declared_unit(&header))
}

fn read_binary(size: u64, mut source: impl BufRead) -> Result<Mesh, FormatError> {
    let body = size.checked_sub(FIRST_TRIANGLE as u64);
    let body = body.ok_or_else(|| FormatError::new("the file is too short for an STL"))?;
    let (mut header, mut record) = ([0; FIRST_TRIANGLE], [0; TRIANGLE]);
    source.read_exact(&mut header).map_err(FormatError::unreadable)?;
    let (stated, held) = (stated_count(&header).unwrap_or_default(), (body / TRIANGLE as u64) as usize);
    // Some programs never fill the count in.
    let count = if stated == 0 && body.is_multiple_of(TRIANGLE as u64) { held } else { stated };
    if count > held.min(limits::MESH_ELEMENTS) {
        return Err(FormatError::new(format!(
            "the header counts {stated} triangles, and the file holds {held}; it is cut short, or is no STL"
        )));
    }
    let mut mesh = MeshBuilder::for_triangles(count);
    for _ in 0..count {
        source.read_exact(&mut record).map_err(FormatError::unreadable)?;
        let number = |index: usize| f32::from_le_bytes(record.as_chunks().0[index]).into();
        // The first three numbers are the normal.
        mesh.add([3, 6, 9].map(|first| DVec3::new(number(first), number(first + 1), number(first + 2))));
    }
    Ok(mesh.finish()?)
}

fn read_text(source: impl BufRead) -> Result<Mesh, FormatError> {
    let (mut mesh, mut corners, mut is_open, mut last) = (MeshBuilder::for_triangles(0), Vec::new(), true, 1);
    each_line(source, |number, line| {
        let mut words = line.split_ascii_whitespace();
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            (last, is_open) = (number, !is("endsolid"));
            if is("vertex") {
                corners.push(super::point(&mut words)?);
            } else if is("endloop") {
                mesh.add(corners[..].try_into().map_err(|_| FormatError::new("a facet does not have three vertices"))?);
                corners.clear();
            } else if is("solid") || is("endsolid") {
                break;
            }
        }
        Ok(())
    })?;
    if is_open || !corners.is_empty() {
        return Err(FormatError::at(last, "the file ends without \"endsolid\"; it is cut short, or is no STL"));
    }
    Ok(mesh.finish()?)
}

pub(crate) fn write(mesh: &Mesh, units: Option<Units>) -> Result<Vec<u8>, FormatError> {
    if mesh.triangles().is_empty() {
        return Err(FormatError::new("STL holds only triangles, and a cloud has none; use .ply or .xyz"));
    }
    let mut bytes =
        format!("{:HEADER$}", format!("Fairline mesh{}", super::units_comment(",", units).trim_end())).into_bytes();
    bytes.extend((mesh.triangles().len() as u32).to_le_bytes());
    for triangle in 0..mesh.triangles().len() {
        let vectors = [mesh.area_normal(triangle).normalize_or_zero()].into_iter().chain(mesh.corners(triangle));
        bytes.extend(
            vectors.flat_map(|vector| vector.to_array()).flat_map(|value| (value as f32).to_le_bytes()).chain([0, 0]),
        );
    }
    Ok(bytes)
}
