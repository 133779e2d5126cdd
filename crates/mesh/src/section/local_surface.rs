//! The surface that a cloud suggests around one of its points, and the way along it to a plane.

use fairline_spline::{Frame, NormalEquations, Plane};
use glam::{DVec2, DVec3};

/// The sine of 10°. At a flatter angle the noise would be stretched more than sixfold in the plane.
const MIN_SINE: f64 = 0.1736;
/// Neighbours that spread less than this across, as a share of their spread along, are one line of a scan.
const MIN_BREADTH: f64 = 0.3;
/// The centre of the neighbours is 0.42 radii away at the rim of a surface, and 0.6 at a corner. Further is a stray.
const MAX_OFF_CENTRE: f64 = 0.75;
/// The weight that holds the curvature at zero where neighbours leave it open, as two scan lines do. It is small enough
/// to change a curvature that they fix by under a thousandth.
const CURVATURE_RIDGE: f64 = 1e-4;
/// A face is looked for in the planes through a point and two of this many nearest, most of which are on its own face.
const FACE_SEEDS: usize = 8;
/// A point's face must hold this share of its neighbours. It holds half on the edge itself, and more beside it.
const FACE_SHARE: f64 = 0.55;
/// A surface that ends within this many radii of a plane reaches it, so that a cloud can be cut along its rim.
const RIM_MARGIN: f64 = 0.05;
const TERMS: usize = 6;

/// A quadratic height field over the best plane of a point's neighbours. Its lengths are in radii.
pub(super) struct LocalSurface {
    /// With the point as its origin.
    frame: Frame,
    neighbours: Vec<DVec3>,
    /// The distance to the furthest neighbour.
    pub radius: f64,
    /// The factors of 1, x, y, x², xy and y².
    factors: [f64; TERMS],
    /// The root mean square of the neighbours' distances from the surface, in radii.
    pub roughness: f64,
    /// Whether the point lies to one side of all its neighbours.
    pub is_stray: bool,
}

/// A point of a cloud, brought into a plane.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    /// With the point's own noise.
    pub point: DVec3,
    /// The same place on the fitted surface, which scatters much less.
    pub smoothed: DVec3,
    /// The section's unit direction, in either sense.
    pub tangent: DVec3,
    /// The sine of the angle between surface and plane.
    pub sine: f64,
    /// How far the point has slid.
    pub travel: f64,
    /// The length within which the cloud shows no detail.
    pub resolution: f64,
}

fn terms(at: DVec2) -> [f64; TERMS] {
    [1.0, at.x, at.y, at.x * at.x, at.x * at.y, at.y * at.y]
}

impl LocalSurface {
    /// The least-squares fit to `neighbours`, the furthest last, or `None` if they lie along a line.
    pub fn fit(point: DVec3, neighbours: &[DVec3]) -> Option<Self> {
        let radius = point.distance(*neighbours.last()?);
        let principal = Frame::principal(neighbours);
        let squares: DVec3 = neighbours.iter().map(|&other| principal.to_local(other)).map(|own| own * own).sum();
        if squares.y <= MIN_BREADTH * MIN_BREADTH * squares.x {
            return None;
        }
        let frame = Frame { origin: point, ..principal };
        let mut equations = NormalEquations::new(TERMS);
        for &other in neighbours {
            let local = frame.to_local(other) / radius;
            let values = terms(local.truncate());
            let row: [(usize, f64); TERMS] = std::array::from_fn(|term| (term, values[term]));
            equations.add(&row, local.z, 1.0);
        }
        (3..TERMS).for_each(|term| equations.add(&[(term, 1.0)], 0.0, CURVATURE_RIDGE));
        let factors: [f64; TERMS] = equations.solve()?.try_into().ok()?;
        let roughness = (equations.cost(&factors).max(0.0) / neighbours.len() as f64).sqrt();
        let is_stray = point.distance(principal.origin) > MAX_OFF_CENTRE * radius;
        Some(Self { frame, neighbours: neighbours.to_vec(), radius, factors, roughness, is_stray })
    }

    /// The fit to those neighbours that lie nearest to one plane through the point: at an edge, those of its own face.
    pub fn fit_to_face(point: DVec3, neighbours: &[DVec3]) -> Option<Self> {
        let count = (FACE_SHARE * neighbours.len() as f64).ceil() as usize;
        let distance = |normal: DVec3, other: DVec3| (other - point).dot(normal).abs();
        let with_thickness = |normal: DVec3| {
            let mut distances: Vec<f64> = neighbours.iter().map(|&other| distance(normal, other)).collect();
            (normal, *distances.select_nth_unstable_by(count - 1, f64::total_cmp).1)
        };
        let seeds: Vec<DVec3> = neighbours.iter().skip(1).take(FACE_SEEDS).map(|other| other - point).collect();
        let pairs = (0..seeds.len()).flat_map(|last| (0..last).map(move |first| (first, last)));
        let normals = pairs.filter_map(|(first, last)| seeds[first].cross(seeds[last]).try_normalize());
        let (normal, thickness) = normals.map(with_thickness).min_by(|a, b| a.1.total_cmp(&b.1))?;
        // Twice as thick, since the nearest share is only the core of the face's scatter.
        let is_on_face = |other: &DVec3| distance(normal, *other) <= 2.0 * thickness;
        Self::fit(point, &neighbours.iter().copied().filter(is_on_face).collect::<Vec<DVec3>>())
    }

    fn normal(&self, at: DVec2) -> DVec3 {
        let [_, x, y, xx, xy, yy] = self.factors;
        let slope = DVec2::new(x + 2.0 * xx * at.x + xy * at.y, y + xy * at.x + 2.0 * yy * at.y);
        (-slope).extend(1.0).normalize()
    }

    fn direction_to_world(&self, direction: DVec3) -> DVec3 {
        Frame { origin: DVec3::ZERO, ..self.frame }.to_world(direction)
    }

    /// Slides the point by the steepest way into the plane, parallel to the surface. There is no crossing where the
    /// surface ends or turns away before the plane, or meets it at too flat an angle.
    pub fn slide_to(&self, plane: Plane) -> Option<Crossing> {
        let [offset, x, y, xx, xy, yy] = self.factors;
        let up = self.frame.direction_to_local(plane.normal());
        let gradient = up.truncate() + up.z * DVec2::new(x, y);
        let way = gradient.try_normalize()?;
        let bend = xx * way.x * way.x + xy * way.x * way.y + yy * way.y * way.y;

        // After a step t along the way, the height over the plane is height + rate t + up.z bend t². Its root nearer
        // to zero is taken in the form that does not cancel.
        let height = plane.height(self.frame.origin) / self.radius;
        let rate = gradient.length();
        let reaches = |&other: &DVec3| plane.height(other) * height.signum() <= RIM_MARGIN * self.radius;
        let discriminant = rate * rate - 4.0 * up.z * bend * height;
        if discriminant < 0.0 || !self.neighbours.iter().any(reaches) {
            return None;
        }
        let step = -2.0 * height / (rate + discriminant.sqrt());
        let at = step * way;
        let moved = at.extend(DVec2::new(x, y).dot(at) + bend * step * step);

        let normal = self.normal(at);
        let along = normal.cross(up);
        let sine = along.length();
        if sine < MIN_SINE {
            return None;
        }
        let tangent = along / sine;
        let to_surface = up.cross(tangent) * (offset * normal.z / sine);
        let in_plane = |local: DVec3| {
            let point = self.frame.to_world(local * self.radius);
            point - plane.height(point) * plane.normal()
        };
        Some(Crossing {
            point: in_plane(moved),
            smoothed: in_plane(moved + to_surface),
            tangent: self.direction_to_world(tangent),
            sine,
            travel: moved.length() * self.radius,
            resolution: self.radius,
        })
    }
}
