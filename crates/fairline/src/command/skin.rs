//! `fairline sweep` and `fairline loft`

use std::path::PathBuf;

use fairline::{
    Curve, DVec3, Document, Framing, Line, LoftOptions, NamedSurface, Panel, Skin, SweepOptions, Units, View,
};
use fairline_pictures::figure;
use serde_json::json;

use crate::input::{InputArguments, one_curve};
use crate::listed;
use crate::output::{DocumentArguments, Findings, Outcome, Refusal, ReportArguments};
use crate::pick::chains;
use crate::report::{line, stem};
use crate::shapes::{add_surfaces, inventory};
use crate::values;
use crate::views::ViewArguments;

const SWEEP_EXAMPLES: &str = "\
Examples:
  fairline sweep profile.json --guide spine.json --tol 0.01 -o roof.step --plot roof.png
  fairline sweep drawing.dxf --curve 2 --place --guide spine.igs --upright z -o trim.igs
  fairline sweep curves.igs --curve front --guide curves.igs#left --rail curves.igs#right -o bonnet.step";

const LOFT_EXAMPLES: &str = "\
Examples:
  fairline loft sections.json --tol 0.05 -o roof.step --plot roof.png
  fairline loft hull.igs --curve 4-12 -o midship.igs";

/// Sweep a profile along a guide, or along two rails
#[derive(clap::Args)]
#[command(after_help = SWEEP_EXAMPLES, allow_negative_numbers = true)]
pub struct SweepArguments {
    /// The curve to sweep, lying anywhere along the guide
    #[arg(value_name = "PROFILE")]
    profile: PathBuf,
    /// The curve to sweep along. FILE#2 or FILE#name picks one of several
    #[arg(long, value_name = "CURVE")]
    guide: PathBuf,
    /// A second rail. The profile turns and scales with the line between the two
    #[arg(long, value_name = "CURVE", conflicts_with_all = ["upright", "parallel", "place"])]
    rail: Option<PathBuf>,
    /// A profile elsewhere along the guide, into which the first blends
    #[arg(long, value_name = "CURVE")]
    second_profile: Option<PathBuf>,
    /// Keep the profile upright to this fixed direction, such as z [default: it turns as little as it can]
    #[arg(long, value_name = "DIRECTION", value_parser = values::vector, allow_hyphen_values = true)]
    upright: Option<DVec3>,
    /// Do not turn the profile at all
    #[arg(long, conflicts_with = "upright")]
    parallel: bool,
    /// The profiles are drawn in the xy plane: set them squarely on the guide's ends
    #[arg(long)]
    place: bool,
    #[command(flatten)]
    shared: Shared,
}

/// Loft a surface through sections
#[derive(clap::Args)]
#[command(after_help = LOFT_EXAMPLES, allow_negative_numbers = true)]
pub struct LoftArguments {
    /// Files with the sections, in their order across the surface. Those of a point list are fitted first
    #[arg(required = true, value_name = "CURVES")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    shared: Shared,
}

#[derive(clap::Args)]
struct Shared {
    /// The largest distance allowed from the exact shape [default: about 1e-5 of the size]
    #[arg(long = "tol", value_name = "T")]
    tolerance: Option<f64>,
    #[command(flatten)]
    input: InputArguments,
    #[command(flatten)]
    document: DocumentArguments,
    #[command(flatten)]
    report: ReportArguments,
    #[command(flatten)]
    views: ViewArguments,
}

pub fn sweep(arguments: &SweepArguments) -> Result<Outcome, Refusal> {
    let shared = &arguments.shared;
    shared.document.check(&shared.report)?;
    let document = shared.input.document(&arguments.profile)?;
    let (units, profile) = (document.units, one_curve(document, &arguments.profile, "--curve")?);
    let beside = |path: &PathBuf| one_curve(shared.input.beside(path, units)?, path, &format!("{}#1", path.display()));
    let (guide, mut options) = (beside(&arguments.guide)?, SweepOptions::default());
    (options.tolerance, options.place) = (shared.tolerance, arguments.place);
    options.rail = arguments.rail.as_ref().map(beside).transpose()?;
    options.second_profile = arguments.second_profile.as_ref().map(beside).transpose()?;
    options.framing = arguments
        .upright
        .map_or(if arguments.parallel { Framing::Parallel } else { Framing::LeastRotation }, Framing::Upright);
    let skin = fairline::sweep(&profile, &guide, &options).map_err(|error| Refusal::about(&arguments.guide, error))?;
    let profiles = [Some(profile), options.second_profile].into_iter().filter(|_| !arguments.place);
    let curves: Vec<Curve> = profiles.chain([Some(guide), options.rail]).flatten().collect();
    shared.deliver(&format!("{} sweep", stem(&arguments.profile)), units, &[skin], &curves)
}

pub fn loft(LoftArguments { paths, shared }: &LoftArguments) -> Result<Outcome, Refusal> {
    shared.document.check(&shared.report)?;
    let first = listed::fitted(shared.input.sections(&paths[0])?, &paths[0], shared.tolerance)?;
    let (mut sections, mut options) = (chains(&first.curves), LoftOptions::default());
    for path in &paths[1..] {
        let document = listed::fitted(shared.input.beside(path, first.units)?, path, shared.tolerance)?;
        sections.extend(chains(&document.curves));
    }
    options.tolerance = shared.tolerance;
    let skins = fairline::loft_chains(&sections, &options).map_err(|error| Refusal::about(&paths[0], error))?;
    shared.deliver(&format!("{} loft", stem(&paths[0])), first.units, &skins, &sections.concat())
}

impl Shared {
    fn deliver(&self, name: &str, units: Units, skins: &[Skin], curves: &[Curve]) -> Result<Outcome, Refusal> {
        let (mut document, mut findings) = (Document::new(units), Findings::new(units));
        let numbered = |number: usize| if skins.len() > 1 { format!("{name} {number}") } else { name.to_owned() };
        document.surfaces =
            (1..).zip(skins).map(|(number, skin)| NamedSurface::new(numbered(number), skin.surface.clone())).collect();
        add_surfaces(&mut findings, &document, |index, entry| {
            entry["max_deviation"] = json!(skins[index].max_deviation);
            line(
                "deviation",
                format!(
                    "{} {units} at most, of {} allowed",
                    figure(skins[index].max_deviation),
                    figure(skins[index].tolerance)
                ),
            )
        });
        findings.report["tolerance"] = json!(skins[0].tolerance);
        findings.report["within_tolerance"] = json!(skins.iter().all(Skin::within_tolerance));
        for (number, skin) in (1..).zip(skins).filter(|entry| !entry.1.within_tolerance()) {
            let [limit, excess] = [skin.tolerance, skin.max_deviation - skin.tolerance].map(figure);
            findings.misses.push(format!(
                "{}: the tolerance of {limit} {units} is missed by {excess} {units}; the best surface was written",
                numbered(number)
            ));
        }
        self.report.deliver([self.document.encode(&document)?], findings, || {
            let mut panel = Panel::of_document(&document);
            panel.lines = curves.iter().map(|curve| Line::along(curve, "#0b3d91", 1.8).only_in(View::Clay)).collect();
            let usual = [View::Clay, View::Zebra, View::Silhouette, View::Gaussian];
            let mut sheet = self.views.sheet(name.to_owned(), units, vec![panel], &usual, &self.report);
            sheet.captions = vec![inventory(&document)];
            sheet.draw()
        })
    }
}
