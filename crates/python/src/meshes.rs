//! Sections and features of meshes.

use fairline::{
    CutOptions, DVec3, DeformOptions, Feature, Mesh, MeshSearch, PasteOptions, Plane, Region, SectionOptions,
    SelectOptions,
};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::files::Content;
use crate::values::{Own, bare, owned};
use crate::work::run;

type Points = Own<Vec<DVec3>>;

/// Each piece's plane and points, and the points that a fit should be given.
#[pyfunction]
pub fn section(
    py: Python,
    mesh: Own<Mesh>,
    planes: Vec<String>,
    clip: Option<[[f64; 3]; 2]>,
    gap: Option<f64>,
    slab: Option<f64>,
) -> PyResult<Vec<(usize, Points, Points)>> {
    let mut options = SectionOptions::default();
    (options.clip, options.gap) = (clip.map(|corners| corners.map(DVec3::from)), gap);
    options.slab = slab;
    run(py, move |_| {
        let pieces = fairline::section(
            &mesh.0,
            &planes.iter().map(|text| text.parse()).collect::<Result<Vec<Plane>, _>>()?,
            &options,
        )?;
        Ok(pieces
            .into_iter()
            .map(|piece| (piece.plane, Own(piece.points.clone()), Own(piece.points_to_fit())))
            .collect())
    })
}

#[pyfunction]
pub fn tessellate(py: Python, content: Content, tol: Option<f64>) -> PyResult<(Own<Mesh>, f64)> {
    run(py, move |_| Ok(content.into_document()?.to_mesh(tol).map(|(mesh, deviation)| (Own(mesh), deviation))?))
}

#[pyfunction]
pub fn project_on_mesh(py: Python, mesh: Own<Mesh>, points: Points) -> PyResult<Own<Vec<f64>>> {
    run(py, move |_| {
        let search = MeshSearch::new(&mesh.0);
        Ok(Own(points
            .0
            .par_iter()
            .map(|&point| search.nearest(point).map_or(f64::INFINITY, |hit| hit.height))
            .collect()))
    })
}

/// The area, and the counts of open and of faulty edges.
#[pyfunction]
pub fn measure_mesh(py: Python, mesh: Own<Mesh>) -> PyResult<(f64, (usize, usize))> {
    run(py, move |_| Ok((mesh.0.area(), mesh.0.open_and_faulty_edges())))
}

#[pyfunction]
pub fn select(
    py: Python,
    mesh: Own<Mesh>,
    strokes: Vec<Points>,
    width: f64,
    inside: Own<DVec3>,
) -> PyResult<(Own<Vec<u32>>, Vec<Points>, f64)> {
    let found = run(py, move |_| {
        Ok(fairline::select(&MeshSearch::new(&mesh.0), &bare(strokes), &SelectOptions::new(width, inside.0))?)
    })?;
    Ok((Own(found.region.triangles().to_vec()), owned(found.loops), found.cost))
}

#[derive(IntoPyObject)]
pub struct Cut {
    mesh: Own<Mesh>,
    feature: Option<Own<Mesh>>,
    foot: f64,
    at: Own<DVec3>,
    direction: Own<DVec3>,
}

#[pyfunction]
pub fn cut(py: Python, mesh: Own<Mesh>, region: Own<Vec<u32>>, foot: Option<f64>, keep_feature: bool) -> PyResult<Cut> {
    let mut options = CutOptions::default();
    (options.foot, options.keep_feature) = (foot, keep_feature);
    run(py, move |_| {
        let fairline::Cut { edit, feature, foot, at, direction, .. } =
            fairline::cut(&MeshSearch::new(&mesh.0), &Region::new(region.0, None), &options)?;
        Ok(Cut {
            mesh: Own(edit.apply(&mesh.0)),
            feature: feature.map(|feature| Own(feature.shape().clone())),
            foot,
            at: Own(at),
            direction: Own(direction),
        })
    })
}

#[pyfunction]
pub fn paste(
    py: Python,
    mesh: Own<Mesh>,
    feature: Own<Mesh>,
    place: [Own<DVec3>; 2],
    sizes: (f64, f64, bool),
) -> PyResult<(Own<Mesh>, Own<Vec<u32>>, f64)> {
    let mut options = PasteOptions::new(place[0].0, place[1].0);
    (options.scale, options.height, options.mirror) = sizes;
    run(py, move |_| {
        let pasted = fairline::paste(&MeshSearch::new(&mesh.0), &Feature::new(feature.0)?, &options)?;
        Ok((Own(pasted.edit.apply(&mesh.0)), Own(pasted.region.triangles().to_vec()), pasted.least_jacobian))
    })
}

#[pyfunction]
pub fn deform(
    py: Python,
    mesh: Own<Mesh>,
    region: Own<Vec<u32>>,
    pins: Vec<[Own<DVec3>; 2]>,
    moves: Vec<([usize; 3], Own<DVec3>)>,
) -> PyResult<(Own<Mesh>, Points, f64)> {
    let mut options = DeformOptions::default();
    options.moves = pins.into_iter().map(|pin| pin.map(|point| point.0)).collect();
    options.lattice_moves = moves.into_iter().map(|(place, by)| (place, by.0)).collect();
    run(py, move |_| {
        let search = MeshSearch::new(&mesh.0);
        let deformed = fairline::deform(&search, &Region::new(region.0, None), &options)?;
        Ok((Own(deformed.edit.apply(&mesh.0)), Own(deformed.lattice.points), deformed.max_move))
    })
}
