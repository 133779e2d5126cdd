use std::hash::BuildHasher;

use glam::DVec3;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::{Mesh, MeshError};

/// The slots of the table of recent vertices, which fits the processor's cache.
const RECENT: usize = 1 << 15;

/// Gathers loose triangles into a mesh. Corners at exactly one place become one vertex.
#[derive(Debug)]
pub struct MeshBuilder {
    vertices: Vec<DVec3>,
    triangles: Vec<[u32; 3]>,
    /// Only the indices, since a table of the places would be larger than the mesh.
    known: HashTable<u32>,
    /// Neighbouring triangles mostly follow one another in a file, so this answers most corners.
    recent: Vec<u32>,
}

/// Numbers from single precision end in zero bits, which the hash would not mix.
fn key(place: DVec3) -> [u64; 3] {
    (place + 0.0).to_array().map(|value| value.to_bits().rotate_right(29))
}

impl MeshBuilder {
    /// With room for a closed mesh of so many triangles, which has half as many vertices.
    pub fn for_triangles(count: usize) -> Self {
        let (known, recent) = (HashTable::with_capacity(count / 2), vec![u32::MAX; RECENT]);
        Self { vertices: Vec::new(), triangles: Vec::new(), known, recent }
    }

    /// Adds a triangle by its corners.
    pub fn add(&mut self, corners: [DVec3; 3]) {
        let triangle = corners.map(|corner| self.vertex(corner));
        self.triangles.push(triangle);
    }

    fn vertex(&mut self, place: DVec3) -> u32 {
        let (wanted, count) = (key(place), self.vertices.len() as u32);
        let (hash, key_of) = (FxBuildHasher.hash_one(wanted), |index: &u32| key(self.vertices[*index as usize]));
        let recent = &mut self.recent[hash as usize % RECENT];
        if *recent >= count || key_of(recent) != wanted {
            let entry =
                self.known.entry(hash, |index| key_of(index) == wanted, |index| FxBuildHasher.hash_one(key_of(index)));
            *recent = *entry.or_insert(count).get();
            self.vertices.extend((*recent == count).then_some(place));
        }
        *recent
    }

    /// The mesh, if its vertices are finite.
    pub fn finish(self) -> Result<Mesh, MeshError> {
        Mesh::new(self.vertices, self.triangles)
    }
}
