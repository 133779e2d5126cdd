//! Files, pictures and examples.

use std::path::{Path, PathBuf};

use fairline::{
    CurveSheet, DVec3, Document, Example, Feature, FileError, Format, Mesh, NamedCurve, NamedMesh, NamedSurface, Panel,
    PictureFormat, PointOptions, Region, Shell, SurfaceSheet, Trace, Units, View, WriteOptions,
};
use pyo3::prelude::*;

use crate::values::{Own, bare, owned};
use crate::work::{Failure, named, run};

#[derive(FromPyObject, IntoPyObject)]
pub struct Content {
    curves: Vec<Own<NamedCurve>>,
    surfaces: Vec<Own<NamedSurface>>,
    meshes: Vec<Own<NamedMesh>>,
    units: Option<String>,
    notes: Vec<String>,
}

impl Content {
    fn of(document: Document) -> Self {
        let units = (!document.units_are_assumed).then(|| document.units.to_string());
        Self {
            curves: owned(document.curves),
            surfaces: owned(document.surfaces),
            meshes: owned(document.meshes),
            units,
            notes: document.notes,
        }
    }

    pub fn into_document(self) -> Result<Document, Failure> {
        let mut document = Document::new(units(&self.units)?.unwrap_or_default());
        (document.curves, document.surfaces, document.meshes) =
            (bare(self.curves), bare(self.surfaces), bare(self.meshes));
        document.units_are_assumed = self.units.is_none();
        Ok(document)
    }
}

fn units(name: &Option<String>) -> Result<Option<Units>, Failure> {
    Ok(name.as_ref().map(|name| name.parse()).transpose()?)
}

/// `given` is the unit of a file that states none, the unit to convert to, and a point list's columns and decimal mark.
#[pyfunction]
pub fn open(py: Python, path: PathBuf, given: [Option<String>; 4]) -> PyResult<Content> {
    run(py, move |_| {
        let ([assumed, wanted, columns, decimal], mut options) = (given, PointOptions::default());
        (options.columns, options.decimal) =
            (columns.map(|text| text.parse()).transpose()?, decimal.map(|text| text.parse()).transpose()?);
        let content = fairline::open_content(&path, &options)?;
        let mut document = content.into_sections().map_err(|error| FileError::in_content(&path, error))?;
        if let Some(assumed) = units(&assumed)?.filter(|_| document.units_are_assumed) {
            (document.units, document.units_are_assumed) = (assumed, false);
        }
        if let Some(wanted) = units(&wanted)? {
            if document.units_are_assumed {
                return Err(Failure::option("to_units", "needs `units` too, since the file states none"));
            }
            document.convert_to(wanted)?;
        }
        Ok(Content::of(document))
    })
}

/// Returns what the format cannot hold.
#[pyfunction]
pub fn save(
    py: Python,
    content: Content,
    path: PathBuf,
    samples: usize,
    mesh_tol: Option<f64>,
) -> PyResult<Option<String>> {
    run(py, move |_| {
        let (document, mut options, failure) =
            (content.into_document()?, WriteOptions::default(), |error| FileError::in_content(&path, error));
        (options.samples, options.tolerance) = (samples, mesh_tol);
        let format = Format::of(&path).map_err(failure)?;
        let bytes = document
            .to_bytes(format, &path.file_stem().unwrap_or_default().to_string_lossy(), &options)
            .map_err(failure)?;
        fairline::write_files(&[(&path, &bytes)])?;
        Ok(document.left_out_of(format))
    })
}

#[pyfunction]
pub fn open_feature(py: Python, path: PathBuf) -> PyResult<(Own<Mesh>, Option<String>)> {
    run(py, move |_| {
        Ok(fairline::open_feature(path)
            .map(|(feature, units)| (Own(feature.shape().clone()), units.map(|units| units.to_string())))?)
    })
}

#[pyfunction]
pub fn save_feature(py: Python, shape: Own<Mesh>, unit: Option<String>, path: PathBuf) -> PyResult<()> {
    run(py, move |_| Ok(fairline::save_feature(&Feature::new(shape.0)?, units(&unit)?, path)?))
}

#[pyfunction]
pub fn open_region(py: Python, path: PathBuf) -> PyResult<(Own<Vec<u32>>, Option<usize>)> {
    run(py, move |_| Ok(fairline::open_region(path).map(|region| (Own(region.triangles().to_vec()), region.total()))?))
}

#[pyfunction]
pub fn save_region(py: Python, region: Own<Vec<u32>>, total: usize, path: PathBuf) -> PyResult<()> {
    run(py, move |_| Ok(fairline::save_region(&Region::new(region.0, Some(total)), path)?))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Drawing {
    path: Option<PathBuf>,
    title: String,
    caption: String,
    views: Vec<String>,
    camera: Option<Own<DVec3>>,
    against: Own<Vec<DVec3>>,
    tolerance: Option<f64>,
    marked: Own<Vec<u32>>,
}

/// Returns the picture as PNG, or in the format of the path that it was written to.
#[pyfunction]
pub fn draw(py: Python, content: Content, given: Drawing) -> PyResult<Vec<u8>> {
    run(py, move |_| {
        let (document, scan) = (content.into_document()?, given.against.0);
        let format = PictureFormat::of(given.path.as_deref().unwrap_or(Path::new("picture.png")))?;
        let picture = if document.surfaces.is_empty() && document.meshes.is_empty() {
            let mut trace = Trace::of_curves(document.curves.into_iter().map(|entry| entry.curve).collect());
            (trace.scan, trace.tolerance, trace.caption) = (scan, given.tolerance, given.caption);
            CurveSheet::new(given.title, document.units, vec![trace]).draw()
        } else {
            let (mut panel, views) =
                (Panel::of_document(&document), View::ALL.iter().map(|&view| (view.name(), view)).collect::<Vec<_>>());
            panel.offsets =
                Shell::new(&panel.faces).offsets(&scan).iter().map(|offset| (offset.point, offset.height)).collect();
            panel.marked = given.marked.0;
            let views = given.views.iter().map(|name| named("view", name, &views)).collect::<Result<_, _>>()?;
            let mut sheet = SurfaceSheet::new(given.title, document.units, vec![panel], views);
            sheet.direction = given.camera.map(|direction| direction.0);
            sheet.draw()
        };
        let bytes = picture.to_bytes(format)?;
        given.path.map(|path| fairline::write_files(&[(&path, &bytes)])).transpose()?;
        Ok(bytes)
    })
}

#[pyfunction]
pub fn example(py: Python, name: String, noise: f64, seed: u64) -> PyResult<Content> {
    run(py, move |_| {
        let mesh = match name.as_str() {
            "door" => {
                return Ok(Content::of(Document::from_surfaces(
                    Units::Millimetres,
                    [fairline_surfaces::example::usual_door()],
                )));
            }
            "panel" => fairline_mesh::example::panel(noise, seed),
            "body" => fairline_mesh::example::usual_body(),
            _ => {
                let sections: Vec<(&str, Example)> =
                    Example::ALL.iter().map(|&example| (example.name(), example)).collect();
                Mesh::new(named("name", &name, &sections)?.scan(noise, seed), Vec::new())?
            }
        };
        Ok(Content::of(Document::from_mesh(Units::Millimetres, mesh)))
    })
}
