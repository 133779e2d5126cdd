//! `fairline convert`

use std::path::PathBuf;

use fairline::{Format, NamedMesh, Panel, View};

use crate::input::{InputArguments, one_mesh};
use crate::listed;
use crate::output::{DocumentArguments, Outcome, Refusal, ReportArguments};
use crate::report::{Contents, stem};
use crate::shapes::{inventory, overview};
use crate::views::ViewArguments;

const EXAMPLES: &str = "\
Examples:
  fairline convert roof.json -o roof.step
  fairline convert door.igs --face 12-20 --tol 0.05 -o door.stl
  fairline convert scan.ply.gz --units m --to-units mm -o scan.obj";

/// Write a file in another format
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Arguments {
    /// A file of any format
    #[arg(value_name = "IN")]
    path: PathBuf,
    /// How near the triangles of a mesh output keep to surfaces; the same as --mesh-tol
    #[arg(long = "tol", value_name = "T")]
    tolerance: Option<f64>,
    /// Scale the geometry to another unit
    #[arg(long, value_name = "UNIT")]
    to_units: Option<fairline::Units>,
    #[command(flatten)]
    input: InputArguments,
    #[command(flatten)]
    document: DocumentArguments,
    #[command(flatten)]
    report: ReportArguments,
    #[command(flatten)]
    views: ViewArguments,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Refusal> {
    arguments.document.check(&arguments.report)?;
    Refusal::unless_positive("tolerance", arguments.tolerance)?;
    let (path, mut document) = (&arguments.path, arguments.input.sections(&arguments.path)?);
    if document.is_sections() {
        match arguments.document.format()? {
            Format::Step | Format::Iges | Format::Dxf | Format::Svg => listed::as_polylines(&mut document, path),
            format if format.is_mesh() => document.meshes = vec![NamedMesh::new("", one_mesh(document.clone(), path)?)],
            _ => {}
        }
    }
    if let Some(units) = arguments.to_units {
        if document.units_are_assumed && document.units != units {
            crate::input::tell_notes(
                path,
                &[format!("the file states no unit, and is taken as {}; --units sets another", document.units)],
            );
        }
        document.convert_to(units).map_err(|error| fairline::FileError::in_content(path, error))?;
        document.units_are_assumed = false;
    }
    let (contents, output) =
        (Contents::of(&document), arguments.document.encode_within(&document, arguments.tolerance)?);
    let mut findings = overview(&document, &contents);
    findings.summary = format!("{}: {}; in {}\n", path.display(), inventory(&document), document.units);
    arguments.report.deliver([output], findings, || {
        if document.surfaces.is_empty() && document.meshes.is_empty() {
            return contents.sheet(&stem(path)).draw();
        }
        arguments
            .views
            .sheet(stem(path), document.units, vec![Panel::of_document(&document)], &[View::Clay], &arguments.report)
            .draw()
    })
}
