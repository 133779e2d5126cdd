use fairline_spline::{BoxTree, bounds, extent};
use fairline_surfaces::Facets;
use glam::DVec3;

use crate::{MeshBuilder, MeshError};

/// Squares and cross products of larger coordinates overflow.
const MAX_COORDINATE: f64 = 1e50;

/// Triangles over shared vertices, anticlockwise seen from outside. With no triangle it is a cloud of points.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub(crate) vertices: Vec<DVec3>,
    pub(crate) triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// Checks that the vertices are finite, and that the triangles name only those.
    pub fn new(vertices: Vec<DVec3>, triangles: Vec<[u32; 3]>) -> Result<Self, MeshError> {
        if let Some(index) =
            vertices.iter().position(|vertex| !vertex.is_finite() || vertex.abs().max_element() > MAX_COORDINATE)
        {
            return Err(MeshError::Input(format!(
                "vertex {} has a coordinate that is not a finite number below {MAX_COORDINATE:e}",
                index + 1
            )));
        }
        if let Some(index) =
            triangles.iter().position(|corners| corners.iter().any(|&corner| corner as usize >= vertices.len()))
        {
            return Err(MeshError::Input(format!(
                "triangle {} names a vertex past the {} that there are",
                index + 1,
                vertices.len()
            )));
        }
        Ok(Self { vertices, triangles })
    }

    /// A mesh from the three corners of each triangle in turn. Corners at exactly one place become one vertex.
    pub fn from_corners(corners: impl IntoIterator<Item = DVec3>) -> Result<Self, MeshError> {
        let (mut mesh, mut corners) = (MeshBuilder::for_triangles(0), corners.into_iter());
        while let (Some(a), Some(b), Some(c)) = (corners.next(), corners.next(), corners.next()) {
            mesh.add([a, b, c]);
        }
        mesh.finish()
    }

    /// The mesh with the vertices of open edges joined where they are within a share of its size of each other.
    pub fn welded(mut self, share: f64) -> Self {
        // Around an inner vertex, each neighbour comes once before it and once after, so their scrambled numbers cancel.
        let scrambled = |vertex: u32| {
            (u64::from(vertex) + 1)
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                .rotate_left(31)
                .wrapping_mul(0xbf58_476d_1ce4_e5b9)
        };
        let mut sums = vec![0; self.vertices.len()];
        for &[a, b, c] in &self.triangles {
            [(a, b, c), (b, c, a), (c, a, b)]
                .into_iter()
                .for_each(|(own, next, last)| sums[own as usize] ^= scrambled(next) ^ scrambled(last));
        }
        let loose: Vec<usize> = (0..sums.len()).filter(|&vertex| sums[vertex] != 0).collect();
        let (places, reach) =
            (loose.iter().map(|&vertex| self.vertices[vertex]).collect::<Vec<DVec3>>(), share * extent(&self.vertices));
        let (tree, mut targets) = (BoxTree::of_points(&places), (0..self.vertices.len()).collect::<Vec<usize>>());
        for (index, &place) in places.iter().enumerate() {
            if targets[loose[index]] == loose[index] {
                tree.around([place - reach, place + reach], |other| {
                    if other > index && places[other].distance(place) <= reach {
                        targets[loose[other]] = loose[index];
                    }
                });
            }
        }
        let mut kept = 0;
        for vertex in 0..targets.len() {
            let is_kept = targets[vertex] == vertex;
            targets[vertex] = if is_kept { kept } else { targets[targets[vertex]] };
            if is_kept {
                (self.vertices[kept], kept) = (self.vertices[vertex], kept + 1);
            }
        }
        self.vertices.truncate(kept);
        self.triangles.iter_mut().flatten().for_each(|corner| *corner = targets[*corner as usize] as u32);
        self
    }

    /// The vertices.
    pub fn vertices(&self) -> &[DVec3] {
        &self.vertices
    }

    /// Each triangle's three vertices.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The corners of one triangle.
    #[inline]
    pub fn corners(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|vertex| self.vertices[vertex as usize])
    }

    pub(crate) fn centre(&self, triangle: u32) -> DVec3 {
        self.corners(triangle as usize).iter().sum::<DVec3>() / 3.0
    }

    /// A triangle's normal, as long as twice its area.
    #[inline]
    pub fn area_normal(&self, triangle: usize) -> DVec3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(c - a)
    }

    /// The least and greatest corner of the bounding box.
    pub fn bounds(&self) -> [DVec3; 2] {
        bounds(self.vertices.iter().copied())
    }

    /// The area of all triangles.
    pub fn area(&self) -> f64 {
        (0..self.triangles.len()).map(|triangle| self.area_normal(triangle).length() / 2.0).sum::<f64>() + 0.0
    }

    /// How many edges have only one triangle, and how many have more than two or two that disagree in direction.
    pub fn open_and_faulty_edges(&self) -> (usize, usize) {
        let key = |(from, to): (u32, u32)| {
            (u64::from(from.min(to)) << 32 | u64::from(from.max(to))) << 1 | u64::from(from < to)
        };
        let mut edges: Vec<u64> =
            self.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).map(key).collect();
        edges.sort_unstable();
        edges.chunk_by(|a, b| a >> 1 == b >> 1).fold((0, 0), |(open, faulty), run| match run {
            [_] => (open + 1, faulty),
            [a, b] if a != b => (open, faulty),
            _ => (open, faulty + 1),
        })
    }

    /// Adds another mesh's vertices and triangles after its own.
    pub fn append(&mut self, other: &Self) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(&other.vertices);
        self.triangles.extend(other.triangles.iter().map(|corners| corners.map(|corner| corner + first)));
    }

    /// The image under a map that does not mirror.
    pub fn mapped(&self, map: impl Fn(DVec3) -> DVec3) -> Result<Self, MeshError> {
        Self::new(self.vertices.iter().copied().map(map).collect(), self.triangles.clone())
    }

    /// The vertices that triangles use, or all of them if it is a cloud.
    pub fn used_vertices(&self) -> Vec<DVec3> {
        let mut is_used = vec![self.triangles.is_empty(); self.vertices.len()];
        self.triangles.iter().flatten().for_each(|&vertex| is_used[vertex as usize] = true);
        self.vertices.iter().zip(is_used).filter(|entry| entry.1).map(|entry| *entry.0).collect()
    }
}

impl From<Facets> for Mesh {
    fn from(facets: Facets) -> Self {
        Self { vertices: facets.points, triangles: facets.triangles }
    }
}
