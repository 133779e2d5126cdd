use glam::DVec3;

use super::Piece;
use crate::draft::Draft;

/// A point or a unit vector this near to the plane is in it.
const IN_PLANE: f64 = 1e-9;

/// What is asked of one end of a curve.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct End {
    /// The curve ends level with this,
    pub place: DVec3,
    /// or exactly on it.
    pub pinned: bool,
    /// The unit tangent, in the direction of travel.
    pub tangent: Option<DVec3>,
    /// Signed about z in the plane; a magnitude in space.
    pub curvature: Option<f64>,
    /// In space, the unit vector towards the centre of curvature.
    pub normal: Option<DVec3>,
    /// Whether the curvature graph shall be level here, as it is on a plane of symmetry.
    pub level: bool,
}

impl End {
    pub fn free(place: DVec3) -> Self {
        Self { place, ..Self::default() }
    }

    pub fn pinned(place: DVec3) -> Self {
        Self { pinned: true, ..Self::free(place) }
    }

    /// Whether a curve in the plane z = 0 can meet it.
    pub fn is_in_plane(&self) -> bool {
        self.tangent.is_none_or(|tangent| tangent.z.abs() <= IN_PLANE)
            && (!self.pinned || self.place.z.abs() <= IN_PLANE)
    }

    /// How many control points are not free to move.
    pub fn held_controls(&self) -> usize {
        if self.controls() > 1 { self.controls() } else { usize::from(self.pinned) }
    }

    /// How many control points it takes to hold.
    pub fn controls(&self) -> usize {
        if self.curvature.is_some() { 3 } else { 1 + usize::from(self.tangent.is_some()) }
    }
}

/// The first three control points from one end, as far as there are any.
pub(crate) fn controls_from(draft: &Draft, side: usize) -> [usize; 3] {
    let last = draft.points.len() - 1;
    [0, 1, 2.min(last)].map(|step| if side == 0 { step } else { last - step })
}

impl Piece {
    /// Puts each end on its place, or level with it.
    pub fn place_ends(&self, draft: &mut Draft) {
        for (side, end) in self.ends.iter().flatten().enumerate() {
            let [tip, next, _] = controls_from(draft, side);
            let along = end.tangent.unwrap_or((draft.points[next] - draft.points[tip]).normalize_or_zero());
            let place = if self.planar { end.place.with_z(0.0) } else { end.place };
            let level = draft.points[tip] + (place - draft.points[tip]).project_onto_normalized(along);
            draft.points[tip] = if end.pinned { place } else { level };
        }
    }

    /// Makes every condition exact. The solver has already brought the points very near to where this puts them.
    pub fn impose_ends(&self, draft: &mut Draft) {
        self.place_ends(draft);
        for (side, end) in self.ends.iter().flatten().enumerate() {
            let [tip, next, third] = controls_from(draft, side);
            if let Some(tangent) = end.tangent {
                let reach = (draft.points[next] - draft.points[tip]).dot(tangent).abs();
                draft.points[next] = draft.points[tip] + tangent * if side == 0 { reach } else { -reach };
            }
            if let Some(curvature) = end.curvature {
                let basis = draft.knots.basis::<3>(side as f64);
                let [_, velocity, acceleration] = draft.combine(&basis);
                let (tangent, bend) = (velocity.normalize_or_zero(), acceleration.reject_from(velocity));
                let normal =
                    if self.planar { self.across(tangent)[0] } else { end.normal.unwrap_or(bend.normalize_or_zero()) };
                let factor = basis.row(2)[third - basis.first()];
                draft.points[third] += (curvature * velocity.length_squared() * normal - bend) / factor;
            }
        }
    }
}
