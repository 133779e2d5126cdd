//! Meshes and clouds, and what their readers share.

pub(crate) mod glb;
mod lines;
pub(crate) mod obj;
pub(crate) mod off;
pub(crate) mod ply;
pub(crate) mod stl;

use std::fmt::Write;

use fairline_mesh::Mesh;
use fairline_surfaces::{Outline, triangulate};
use glam::{DVec2, DVec3};

use self::lines::each_line;
use crate::{Document, FormatError, NamedMesh, Units, limits, text};

/// Vertices, and polygons that may name vertices yet to come.
#[derive(Default)]
struct Polygons {
    vertices: Vec<DVec3>,
    /// A polygon is a fan until all vertices are known.
    triangles: Vec<[u32; 3]>,
    /// The first triangle of each fan of more than one, and their number.
    fans: Vec<(usize, usize)>,
    units: Option<Units>,
}

impl Polygons {
    /// Fewer than three corners are a point or a line, and add nothing.
    fn add(&mut self, corners: &[u32]) -> Result<(), FormatError> {
        if corners.len() > limits::POLYGON_CORNERS || self.triangles.len() > limits::MESH_ELEMENTS {
            return Err(FormatError::new(format!(
                "the limits are {} corners a polygon and {} triangles",
                limits::POLYGON_CORNERS,
                limits::MESH_ELEMENTS
            )));
        }
        self.fans.extend((corners.len() > 3).then(|| (self.triangles.len(), corners.len() - 2)));
        self.triangles.extend((2..corners.len()).map(|last| [corners[0], corners[last - 1], corners[last]]));
        Ok(())
    }

    fn note_comment(&mut self, comment: &str) {
        self.units = self.units.or_else(|| crate::point_list::declared_unit(comment));
    }

    fn finish(mut self) -> Result<Document, FormatError> {
        for &(first, count) in &self.fans {
            let fan = &mut self.triangles[first..first + count];
            if fan.iter().flatten().all(|&corner| (corner as usize) < self.vertices.len()) {
                mend_concave(fan, &self.vertices);
            }
        }
        document(Mesh::new(self.vertices, self.triangles)?, self.units)
    }
}

/// Replaces a fan that leaves its polygon by as many triangles within it.
fn mend_concave(fan: &mut [[u32; 3]], vertices: &[DVec3]) {
    let area = |corners: &[u32; 3]| {
        let [a, b, c] = corners.map(|corner| vertices[corner as usize]);
        (b - a).cross(c - a)
    };
    let Some(normal) = fan
        .iter()
        .map(area)
        .sum::<DVec3>()
        .try_normalize()
        .filter(|normal| fan.iter().any(|corners| area(corners).dot(*normal) <= 0.0))
    else {
        return;
    };
    let corners: Vec<u32> = fan[0][..2].iter().copied().chain(fan.iter().map(|corners| corners[2])).collect();
    let (along, origin) = (normal.any_orthonormal_vector(), vertices[corners[0] as usize]);
    let flat = |corner: &u32| vertices[*corner as usize] - origin;
    let polygon =
        corners.iter().map(flat).map(|point| DVec2::new(point.dot(along), point.dot(normal.cross(along)))).collect();
    let within = triangulate(&Outline { polygons: vec![polygon] }, &[]);
    if (1..=fan.len()).contains(&within.len()) {
        // Corners that coincide leave triangles over. They stay, without area, so that later triangles keep their numbers.
        fan.fill([corners[0]; 3]);
        fan.iter_mut().zip(within).for_each(|(triangle, own)| *triangle = own.map(|index| corners[index as usize]));
    }
}

fn document(mesh: Mesh, units: Option<Units>) -> Result<Document, FormatError> {
    if mesh.vertices().is_empty() {
        return Err(FormatError::new("the file holds no vertex"));
    }
    Ok(Document { meshes: vec![NamedMesh::new("", mesh)], ..Document::in_units(units) })
}

fn point<'a>(words: &mut impl Iterator<Item = &'a str>) -> Result<DVec3, FormatError> {
    let mut next = || text::number(words.next().ok_or_else(|| FormatError::new("a vertex needs three coordinates"))?);
    Ok(DVec3::new(next()?, next()?, next()?))
}

fn whole_number(word: Option<&str>) -> Result<usize, FormatError> {
    let word = word.ok_or_else(|| FormatError::new("a number is missing"))?;
    word.parse().map_err(|_| FormatError::new(format!("{} is not a whole number from 0 up", text::quote(word))))
}

fn vertex_index(index: usize, count: usize) -> Result<u32, FormatError> {
    let cause = || FormatError::new(format!("a face names vertex {index}, and there are {count}, counted from 0"));
    u32::try_from(index).ok().filter(|_| index < count).ok_or_else(cause)
}

fn units_comment(mark: &str, units: Option<Units>) -> String {
    units.map(|units| format!("{mark} units: {units}\n")).unwrap_or_default()
}

/// A row for each vertex and each triangle, after a word of its own, with vertices counted from `first`.
fn rows(mesh: &Mesh, mut text: String, [vertex, face]: [&str; 2], first: u32) -> String {
    for DVec3 { x, y, z } in mesh.vertices() {
        writeln!(text, "{vertex}{x:?} {y:?} {z:?}").ok();
    }
    for [a, b, c] in mesh.triangles().iter().map(|corners| corners.map(|corner| corner + first)) {
        writeln!(text, "{face}{a} {b} {c}").ok();
    }
    text
}
