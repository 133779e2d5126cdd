//! Points, with where they came from.

use std::path::{Path, PathBuf};

use fairline::{ArcLength, Content, Curve, CurveError, DVec3, Document, FileError, Units};
use serde_json::{Value, json};

use crate::output::Refusal;
use crate::report::stem;

/// A curve stands for this many steps of its length, and more for each control point.
const CURVE_STEPS: usize = 200;
const STEPS_PER_CONTROL: usize = 4;

#[derive(Clone)]
pub struct Scan {
    pub path: PathBuf,
    /// Which part of the file it is, or empty.
    pub part: String,
    pub points: Vec<DVec3>,
    /// The line of each point, or empty if the file is no point list.
    lines: Vec<u32>,
    pub units: Units,
    pub notes: Vec<String>,
}

/// Points along curves that carry on from one another.
pub fn along(chain: &[Curve]) -> Vec<DVec3> {
    let total: f64 = chain.iter().map(Curve::length).sum();
    let points = |curve: &Curve| {
        if curve.degree() == 1 {
            return curve.points().to_vec();
        }
        let steps = (CURVE_STEPS as f64 * curve.length() / total) as usize + STEPS_PER_CONTROL * curve.points().len();
        ArcLength::new(curve).divide(steps).into_iter().map(|u| curve.point(u)).collect()
    };
    let mut points: Vec<DVec3> = chain.iter().flat_map(points).collect();
    points.dedup();
    fairline::Polyline::filled_in(&points)
}

impl Scan {
    pub fn new(path: &Path, part: String, points: Vec<DVec3>, units: Units) -> Self {
        let path = if path == "-" { "stdin".into() } else { path.to_owned() };
        Self { path, part, points, lines: Vec::new(), units, notes: Vec::new() }
    }

    /// All points of a list, or the vertices of meshes, or else points along curves and on surfaces.
    pub fn whole(path: &Path, content: Content) -> Result<Self, Refusal> {
        if let Content::Points(list) = content {
            return Ok(Self {
                lines: list.lines,
                notes: list.notes,
                ..Self::new(path, String::new(), list.points, list.units.unwrap_or_default())
            });
        }
        let document: Document = content.into_document().map_err(|error| FileError::in_content(path, error))?;
        let (units, notes) = (document.units, document.notes.clone());
        let points = if document.meshes.is_empty() && document.surfaces.is_empty() && !document.curves.is_empty() {
            crate::pick::chains(&document.curves).iter().flat_map(|chain| along(chain)).collect()
        } else {
            crate::input::one_mesh(document, path)?.used_vertices()
        };
        Ok(Self { notes, ..Self::new(path, String::new(), points, units) })
    }

    /// The points whose indices are given.
    pub fn subset(&self, indices: impl Iterator<Item = usize> + Clone) -> Self {
        let lines = indices.clone().filter_map(|index| self.line(index)).collect();
        Self {
            lines,
            notes: self.notes.clone(),
            ..Self::new(&self.path, self.part.clone(), indices.map(|index| self.points[index]).collect(), self.units)
        }
    }

    /// The points within a box, if one is given.
    pub fn clipped(self, clip: Option<[DVec3; 2]>) -> Result<Self, Refusal> {
        let Some([low, high]) = clip else { return Ok(self) };
        let kept = self
            .subset((0..self.points.len()).filter(|&index| self.points[index].clamp(low, high) == self.points[index]));
        if kept.points.is_empty() {
            let [from, to] = fairline_spline::bounds(self.points.iter().copied()).map(fairline_curves::place);
            return crate::input::refuse(
                &self.path,
                format!("no point lies in the box; they reach from {from} to {to}"),
            );
        }
        Ok(kept)
    }

    pub fn name(&self) -> String {
        format!("{} {}", stem(&self.path), self.part).trim_end().to_owned()
    }

    /// The file, and the part of it.
    pub fn origin(&self) -> String {
        format!("{} {}", self.path.display(), self.part).trim_end().to_owned()
    }

    pub fn line(&self, index: usize) -> Option<u32> {
        self.lines.get(index).copied()
    }

    /// A point as `line 12` or `point 12`.
    pub fn label(&self, index: usize) -> String {
        self.line(index).map_or_else(|| format!("point {}", index + 1), |line| format!("line {line}"))
    }

    /// A point as `file:12`, or the file alone.
    pub fn locate(&self, index: usize) -> String {
        self.line(index).map_or_else(|| self.origin(), |line| format!("{}:{line}", self.path.display()))
    }

    /// A point in a report.
    pub fn entry(&self, index: usize) -> Value {
        json!({"line": self.line(index), "point": self.points[index].to_array()})
    }

    pub fn convert_to(&mut self, units: Units) {
        if units != self.units {
            let factor = self.units.millimetres() / units.millimetres();
            self.points.iter_mut().for_each(|point| *point *= factor);
            self.notes.push(format!("converted from {} to {units}", self.units));
            self.units = units;
        }
    }

    /// The error in this input's terms: a point by its line.
    pub fn refusal(&self, error: CurveError) -> Refusal {
        match error {
            // These count the points of this input.
            CurveError::Option { name: name @ ("corners" | "through"), problem, .. } => {
                return Refusal(format!("{}: --{name} {problem}", self.origin()));
            }
            CurveError::Option { .. } => return error.into(),
            _ => {}
        }
        Refusal(format!("{}: {error}", error.index().map_or_else(|| self.origin(), |index| self.locate(index))))
    }
}
