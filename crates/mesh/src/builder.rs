use std::hash::BuildHasher;

use glam::DVec3;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::{Mesh, MeshError};

/// Gathers loose triangles into a mesh. Corners at exactly one place become one vertex.
#[derive(Debug, Default)]
pub struct MeshBuilder {
    vertices: Vec<DVec3>,
    triangles: Vec<[u32; 3]>,
    /// Only the indices, since a table of the places would be larger than the mesh.
    known: HashTable<u32>,
}

/// Numbers from single precision end in zero bits, which the hash would not mix.
fn key(place: DVec3) -> [u64; 3] {
    (place + 0.0).to_array().map(|value| value.to_bits().rotate_right(29))
}

impl MeshBuilder {
    /// Adds a triangle by its corners.
    pub fn add(&mut self, corners: [DVec3; 3]) {
        let triangle = corners.map(|corner| self.vertex(corner));
        self.triangles.push(triangle);
    }

    fn vertex(&mut self, place: DVec3) -> u32 {
        let (wanted, count) = (key(place), self.vertices.len() as u32);
        let key_of = |index: &u32| key(self.vertices[*index as usize]);
        let entry = self.known.entry(
            FxBuildHasher.hash_one(wanted),
            |index| key_of(index) == wanted,
            |index| FxBuildHasher.hash_one(key_of(index)),
        );
        let index = *entry.or_insert(count).get();
        self.vertices.extend((index == count).then_some(place));
        index
    }

    /// The mesh, if its vertices are finite.
    pub fn finish(self) -> Result<Mesh, MeshError> {
        Mesh::new(self.vertices, self.triangles)
    }
}
