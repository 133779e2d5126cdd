//! The sections that an input of any kind holds.

use std::path::Path;

use fairline::{Content, DVec3, FileError, NamedMesh};

use crate::input::{InputArguments, one_mesh, refuse, tell_notes};
use crate::output::Refusal;
use crate::pick::chains;
use crate::scan::{Scan, along};
use crate::section::PlaneArguments;

/// A piece of a section under this share of the longest is a scrap.
const SCRAP: f64 = 0.01;

pub fn sections(path: &Path, input: &InputArguments, planes: &PlaneArguments) -> Result<Vec<Scan>, Refusal> {
    let content = input.content(path)?;
    let as_document = |content: Content| content.into_document().map_err(|error| FileError::in_content(path, error));
    let numbered =
        |index: usize, count: usize| if count > 1 { format!("section {}", index + 1) } else { String::new() };
    let scans: Vec<Scan> = match &content {
        _ if !planes.plane.is_empty() => {
            let document = as_document(content)?;
            tell_notes(path, &document.notes);
            let (units, mut pieces) = (document.units, planes.cut(&one_mesh(document, path)?, path)?);
            let (count, longest) = (pieces.len(), pieces.iter().map(|piece| piece.1.length()).fold(0.0, f64::max));
            pieces.retain(|piece| piece.1.length() >= SCRAP * longest);
            let note =
                format!("{} scraps under {}% of the longest piece were left out", count - pieces.len(), 100.0 * SCRAP);
            tell_notes(path, (pieces.len() < count).then_some(note).as_slice());
            return Ok(pieces
                .into_iter()
                .map(|(name, piece)| Scan::new(path, name, piece.points_to_fit(), units))
                .collect());
        }
        Content::Document(document) if !document.curves.is_empty() => {
            tell_notes(path, &document.notes);
            let chains = chains(&document.curves);
            chains
                .iter()
                .enumerate()
                .map(|(index, chain)| Scan::new(path, numbered(index, chains.len()), along(chain), document.units))
                .collect()
        }
        Content::Document(document)
            if !document.surfaces.is_empty()
                || document.meshes.iter().any(|entry| !entry.mesh.triangles().is_empty()) =>
        {
            return refuse(
                path,
                "is a mesh or a surface; say where to cut it, such as --plane y=0, or use `fairline patch`",
            );
        }
        Content::Points(list) if !list.breaks.is_empty() => {
            let sections: Vec<_> = list.sections().collect();
            let mut whole = Scan::whole(path, content)?;
            tell_notes(path, &std::mem::take(&mut whole.notes));
            let part = |(name, range)| {
                let mut part = whole.subset(range);
                part.part = name;
                part
            };
            return within_box(sections.into_iter().map(part).collect(), &whole, planes.clip);
        }
        Content::Document(document) if document.is_sections() => {
            let part = |(index, entry): (usize, &NamedMesh)| {
                let name =
                    if entry.name.is_empty() { numbered(index, document.meshes.len()) } else { entry.name.clone() };
                Scan::new(path, name, entry.mesh.vertices().to_vec(), document.units)
            };
            let parts = document.meshes.iter().enumerate().map(part).collect();
            return within_box(parts, &Scan::whole(path, content)?, planes.clip);
        }
        _ => vec![Scan::whole(path, content)?],
    };
    scans.into_iter().map(|scan| scan.clipped(planes.clip)).collect()
}

/// The sections that have two points or more in the box. The others, such as the tip of a nose, are named in a note.
fn within_box(sections: Vec<Scan>, whole: &Scan, clip: Option<[DVec3; 2]>) -> Result<Vec<Scan>, Refusal> {
    let (mut kept, mut left_out) = (Vec::new(), Vec::new());
    for section in sections {
        let name = section.part.clone();
        match section.clipped(clip).ok().filter(|section| section.points.len() > 1) {
            Some(section) => kept.push(section),
            None => left_out.push(name),
        }
    }
    let place = if clip.is_some() { " in the box" } else { "" };
    if kept.is_empty() {
        // An empty box has a better message, which says where the points are.
        whole.clone().clipped(clip)?;
        return refuse(&whole.path, format!("no section has two points{place}"));
    }
    let note = format!("sections with fewer than two points{place} are left out: {}", left_out.join(", "));
    tell_notes(&whole.path, (!left_out.is_empty()).then_some(note).as_slice());
    Ok(kept)
}
