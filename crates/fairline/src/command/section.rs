//! `fairline section`

use std::path::{Path, PathBuf};
use std::time::Instant;

use fairline::{DVec3, Document, Line, Mesh, NamedCurve, Panel, Plane, Polyline, SectionOptions, View};
use fairline_pictures::figure;
use serde_json::{Value, json};

use crate::input::InputArguments;
use crate::output::{DocumentArguments, Findings, Outcome, Refusal, ReportArguments, tell};
use crate::report::{counted, stem};
use crate::values;
use crate::views::ViewArguments;

const EXAMPLES: &str = "\
Examples:
  fairline section body.stl --plane y=120 -o section.csv --plot section.png
  fairline section body.stl --plane x=500 --step 100 --count 12 --box ,,900:,, -o roof.dxf
  fairline section scan.xyz --plane z=40 --slab 2 -o section.dxf";

const MAX_PLANES: usize = 100_000;

/// Cut a mesh, a cloud or surfaces with planes, into ordered polylines
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true, mut_arg("plane", |plane| plane.required(true)))]
pub struct Arguments {
    /// A mesh, a cloud of points, or surfaces
    #[arg(value_name = "MESH")]
    path: PathBuf,
    /// Also report how long the cutting took, reading and writing left out
    #[arg(long)]
    time: bool,
    #[command(flatten)]
    planes: PlaneArguments,
    #[command(flatten)]
    input: InputArguments,
    #[command(flatten)]
    document: DocumentArguments,
    #[command(flatten)]
    report: ReportArguments,
    #[command(flatten)]
    views: ViewArguments,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Sections of a mesh or a cloud")]
pub struct PlaneArguments {
    /// A plane to cut with: y=120, or a,b,c=d for ax + by + cz = d. It can be given several times
    #[arg(long, value_name = "PLANE", allow_hyphen_values = true)]
    pub plane: Vec<Plane>,
    /// Repeat the plane at this distance along its normal
    #[arg(long, value_name = "D", requires = "plane", value_parser = values::positive)]
    step: Option<f64>,
    /// The number of planes in that stack [default: to the end of the mesh]
    #[arg(long, value_name = "N", requires = "step", value_parser = clap::value_parser!(u32).range(1..=MAX_PLANES as i64))]
    count: Option<u32>,
    /// Keep only what lies in this box. An empty coordinate sets no limit
    #[arg(long = "box", value_name = "X,Y,Z:X,Y,Z", value_parser = values::corners, allow_hyphen_values = true)]
    pub clip: Option<[DVec3; 2]>,
    /// Bridge gaps up to this width [default: three typical steps of the section; in a cloud, five spacings]
    #[arg(long, value_name = "D", requires = "plane")]
    gap: Option<f64>,
    /// Take the points of a cloud from a slab this thick [default: it follows the spacing of the points]
    #[arg(long, value_name = "WIDTH", requires = "plane", value_parser = values::positive)]
    slab: Option<f64>,
    /// Keep only the longest piece in each plane
    #[arg(long, requires = "plane")]
    longest: bool,
}

/// A plane as it is written on the command line.
fn spelled(plane: &Plane) -> String {
    let short = |value: f64| format!("{value:.9e}").parse().unwrap_or(value);
    match DVec3::AXES.iter().position(|&axis| axis == plane.normal()) {
        Some(axis) => format!("{}={}", ["x", "y", "z"][axis], short(plane.offset())),
        None => format!("{}={}", plane.normal().to_array().map(figure).join(","), short(plane.offset())),
    }
}

impl PlaneArguments {
    fn planes(&self, mesh: &Mesh) -> Result<Vec<Plane>, Refusal> {
        let (Some(step), mut planes) = (self.step, Vec::new()) else { return Ok(self.plane.clone()) };
        for first in &self.plane {
            let reach = mesh.vertices().iter().map(|&vertex| first.height(vertex)).fold(0.0, f64::max);
            let count = self.count.map_or((reach / step).ceil().max(1.0) as usize, |count| count as usize);
            if count > MAX_PLANES {
                return Err(Refusal::option("step", &format!("gives {count} planes, and the most is {MAX_PLANES}")));
            }
            planes.extend(
                (0..count).filter_map(|index| Plane::new(first.normal(), first.offset() + index as f64 * step).ok()),
            );
        }
        Ok(planes)
    }

    /// The pieces, each with its name.
    pub fn cut(&self, mesh: &Mesh, path: &Path) -> Result<Vec<(String, Polyline)>, Refusal> {
        let (planes, mut options) = (self.planes(mesh)?, SectionOptions::default());
        (options.clip, options.gap) = (self.clip, self.gap);
        options.slab = self.slab;
        let mut pieces = fairline::section(mesh, &planes, &options).map_err(|error| Refusal::about(path, error))?;
        pieces.dedup_by(|later, first| self.longest && later.plane == first.plane);
        let (mut named, mut cutting) = (Vec::new(), 0);
        for run in pieces.chunk_by(|a, b| a.plane == b.plane) {
            let name = |number: usize| {
                spelled(&planes[run[0].plane]) + &if run.len() > 1 { format!(" piece {number}") } else { String::new() }
            };
            named.extend((1..).map(name).zip(run.iter().cloned()));
            cutting += 1;
        }
        if cutting < planes.len() {
            tell(
                "note",
                &format!("{}: {} of the {} planes cut nothing", path.display(), planes.len() - cutting, planes.len()),
            );
        }
        Ok(named)
    }
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Refusal> {
    arguments.document.check(&arguments.report)?;
    let ((mesh, units), start) = (arguments.input.mesh(&arguments.path)?, Instant::now());
    let (pieces, seconds) = (arguments.planes.cut(&mesh, &arguments.path)?, start.elapsed().as_secs_f64());
    let mut document = Document::new(units.unwrap_or_default());
    document.units_are_assumed = units.is_none();
    document.curves =
        pieces.iter().filter_map(|(name, piece)| Some(NamedCurve::new(name, piece.to_curve()?))).collect();
    let (mut findings, mut entries) = (Findings::new(document.units), Vec::<Value>::new());
    for (name, piece) in &pieces {
        let (count, closed) = (piece.points.len(), piece.points.first() == piece.points.last());
        entries.push(json!({"name": name, "plane": piece.plane, "degree": 1, "control_points": count, "length": piece.length(), "closed": closed}));
        let ending = if closed { ", closed" } else { "" };
        findings.summary += &format!(
            "{name}: {}, {} {} long{ending}\n",
            counted(count, "point", "points"),
            figure(piece.length()),
            document.units
        );
    }
    findings.report["curves"] = json!(entries);
    if arguments.time {
        findings.report["seconds"] = json!(seconds);
        findings.summary += &format!("cut in {} ms\n", figure(1e3 * seconds));
    }
    arguments.report.deliver([arguments.document.encode(&document)?], findings, || {
        let mut panel = Panel::default();
        // A cloud is drawn in dark dots, among which blue is lost.
        let colour = if mesh.triangles().is_empty() { "#e8590c" } else { "#0b3d91" };
        panel.lines = pieces.into_iter().map(|piece| Line::new(piece.1.points, colour, 1.8)).collect();
        panel.meshes = vec![mesh];
        let title = format!("{}: sections", stem(&arguments.path));
        arguments.views.sheet(title, document.units, vec![panel], &[View::Clay], &arguments.report).draw()
    })
}
