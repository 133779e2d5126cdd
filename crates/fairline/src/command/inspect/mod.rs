//! `fairline inspect`

mod joints;

use std::path::PathBuf;

use fairline::{DVec3, Deviation, Document, MeshSearch, Offset, Panel, Shell, View};
use fairline_pictures::figure;
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::input::{InputArguments, refuse};
use crate::output::{Findings, Outcome, Refusal, ReportArguments};
use crate::report::{Contents, counted, line, stem};
use crate::scan::Scan;
use crate::shapes::{add_meshes, add_surfaces, inventory};
use crate::values;
use crate::views::ViewArguments;

const EXAMPLES: &str = "\
Examples:
  fairline inspect roof.json --plot roof.png
  fairline inspect door.igs --view zebra,gaussian --camera=-y --plot door.png
  fairline inspect roof.step --against scan.stl --tol 0.3 --plot report.html";

/// Measure and draw curves, surfaces and meshes: curvature, reflections, continuity, and deviation from a scan
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Arguments {
    /// A file of any format
    #[arg(value_name = "FILE")]
    path: PathBuf,
    /// Points or a mesh to measure the deviation of, in the file's unit unless they or --units state another
    #[arg(long, value_name = "SCAN")]
    against: Option<PathBuf>,
    /// Exit with 3 if a point is further away than this
    #[arg(long = "tol", value_name = "T", requires = "against")]
    tolerance: Option<f64>,
    /// Measure only the points of the scan that lie in this box
    #[arg(long = "box", value_name = "X,Y,Z:X,Y,Z", value_parser = values::corners, allow_hyphen_values = true, requires = "against")]
    clip: Option<[DVec3; 2]>,
    #[command(flatten)]
    input: InputArguments,
    #[command(flatten)]
    report: ReportArguments,
    #[command(flatten)]
    views: ViewArguments,
}

/// The nearest part to a point, the nearest place on it, and the signed distance.
type Nearest = (usize, DVec3, f64);

/// Surfaces are measured if there are any, else meshes, else curves.
fn measure(document: &Document, points: &[DVec3]) -> Vec<Nearest> {
    if points.is_empty() {
        return Vec::new();
    }
    if !document.surfaces.is_empty() {
        let offsets = Shell::new(document.surfaces.iter().map(|entry| &entry.face)).offsets(points);
        return offsets.iter().map(|offset| (offset.face, offset.point, offset.height)).collect();
    }
    if !document.meshes.is_empty() {
        let searches: Vec<MeshSearch> = document.meshes.iter().map(|entry| MeshSearch::new(&entry.mesh)).collect();
        let nearest = |&point: &DVec3| {
            let hits = searches
                .iter()
                .enumerate()
                .filter_map(|(index, search)| search.nearest(point).map(|hit| (index, hit.point, hit.height)));
            hits.min_by(|a, b| a.2.abs().total_cmp(&b.2.abs()))
        };
        return points.par_iter().filter_map(nearest).collect();
    }
    let offsets = Offset::of_points(document.curves.iter().map(|entry| &entry.curve), points);
    offsets
        .iter()
        .map(|offset| (offset.curve, document.curves[offset.curve].curve.point(offset.parameter), offset.distance))
        .collect()
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Refusal> {
    Refusal::unless_positive("tolerance", arguments.tolerance)?;
    if arguments.views.view.contains(&View::Deviation) && arguments.against.is_none() {
        return Err(Refusal("--view deviation needs a scan; name it with --against".to_owned()));
    }
    let (path, document) = (&arguments.path, arguments.input.document(&arguments.path)?);
    let scan = arguments
        .against
        .as_ref()
        .map(|path| arguments.input.scan(path, document.units)?.clipped(arguments.clip))
        .transpose()?;
    let points = scan.as_ref().map_or(&[][..], |scan| &scan.points);
    let (contents, offsets) = (Contents::of(&document), measure(&document, points));
    let is_shaded = !(document.surfaces.is_empty() && document.meshes.is_empty());
    if offsets.len() < points.len() || !is_shaded && document.curves.is_empty() {
        return refuse(path, "holds no curve, surface or triangle to measure");
    }
    let mut shares = vec![Vec::new(); document.curves.len().max(document.surfaces.len()).max(document.meshes.len())];
    offsets.iter().enumerate().for_each(|(index, offset)| shares[offset.0].push((index, offset.2)));
    let add_share = |index: usize, entry: &mut Value| {
        let own = Deviation::of_distances(shares[index].iter().copied());
        if own.count > 0 {
            (entry["max_deviation"], entry["rms_deviation"]) = (json!(own.max), json!(own.rms));
        }
        String::new()
    };
    let mut findings = contents.findings(|index, entry| {
        (if is_shaded { String::new() } else { add_share(index, entry) })
            + &joints::describe_joints(&contents, index, entry)
    });
    let seams = fairline::seams(document.surfaces.iter().map(|entry| &entry.face));
    add_surfaces(&mut findings, &document, add_share);
    joints::add_seams(&mut findings, &document, &seams);
    add_meshes(&mut findings, &document, true);
    findings.report["notes"] = json!(document.notes);
    let verdict = scan.as_ref().map(|scan| add_deviation(&mut findings, scan, &offsets, arguments.tolerance));
    arguments.report.deliver(None, findings, || {
        if is_shaded {
            let mut panel = Panel::of_document(&document);
            panel.lines.extend(joints::seam_lines(&seams));
            panel.offsets = offsets.iter().map(|offset| (offset.1, offset.2)).collect();
            let usual = if scan.is_some() {
                View::Deviation
            } else if document.surfaces.is_empty() {
                View::Clay
            } else {
                View::Zebra
            };
            let mut sheet = arguments.views.sheet(stem(path), document.units, vec![panel], &[usual], &arguments.report);
            let tally = (!seams.is_empty()).then(|| joints::tally(&seams, sheet.views.contains(&View::Clay)));
            sheet.captions = [inventory(&document)].into_iter().chain(tally).chain(verdict).collect();
            return sheet.draw();
        }
        let (mut sheet, mut first) = (contents.sheet(&stem(path)), 0);
        for trace in &mut sheet.traces {
            let own = first..first + trace.curves.len();
            trace.scan = shares[own.clone()].iter().flatten().map(|share| points[share.0]).collect();
            (trace.tolerance, first) = (arguments.tolerance, own.end);
        }
        sheet.logarithmic = true;
        sheet.draw()
    })
}

/// Returns a line for a picture.
fn add_deviation(findings: &mut Findings, scan: &Scan, offsets: &[Nearest], tolerance: Option<f64>) -> String {
    let deviation = Deviation::of_distances(offsets.iter().map(|offset| offset.2).enumerate());
    let (worst, length) = (deviation.worst.unwrap_or(0), |value: f64| format!("{} {}", figure(value), scan.units));
    let missed = tolerance.filter(|&tolerance| deviation.max > tolerance);
    let range = offsets
        .iter()
        .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], offset| [low.min(offset.2), high.max(offset.2)]);
    findings.report["against"] = json!({
        "path": scan.path.display().to_string(),
        "points": deviation.count,
        "max_deviation": deviation.max,
        "rms_deviation": deviation.rms,
        "signed_range": range,
        "worst": scan.entry(worst),
        "tolerance": tolerance,
    });
    findings.report["within_tolerance"] = json!(missed.is_none());
    let heading = format!("{}: {}", scan.origin(), counted(deviation.count, "point", "points"));
    let figures = format!("{} at most ({}), {} rms", length(deviation.max), scan.label(worst), length(deviation.rms));
    findings.summary += &format!("{heading}\n{}", line("deviation", &figures));
    let miss = |limit: f64| {
        format!(
            "{}: the tolerance of {} is missed by {}",
            scan.locate(worst),
            length(limit),
            length(deviation.max - limit)
        )
    };
    findings.misses.extend(missed.map(miss));
    format!("{heading}, deviation {figures}")
}
