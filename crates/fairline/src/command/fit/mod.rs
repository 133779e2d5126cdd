//! `fairline fit`

mod gather;
mod section;

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use fairline::{Corners, CurveError, CurveSheet, DVec3, Document, FitOptions, Method, Plane, Progress, Stage};
use rayon::prelude::*;
use serde_json::{Value, json};

use self::section::{Fitted, Section};
use crate::input::{InputArguments, tell_notes};
use crate::output::{DocumentArguments, Findings, Outcome, Refusal, ReportArguments};
use crate::progress::with_bar;
use crate::report::flag_value;
use crate::scan::Scan;
use crate::section::PlaneArguments;
use crate::values;

const EXAMPLES: &str = "\
Examples:
  fairline fit scan.csv --tol 0.3 -o roof.step --plot roof.png
  fairline fit scan.csv --tol 0.3 --outliers 0.01 --trade-off -o roof.json
  fairline fit scan.csv --mirror y=0 --degree 5 --segments 1 -o roof.igs
  fairline fit station.csv --tol 2 --corners 4 --through 1,7 -o station.step
  fairline fit scan.csv --method quadratic --segments 4 --pin-ends -o roof.dxf
  fairline fit sections/*.txt --units m --tol 0.0005 -o sections.igs
  fairline fit body.stl --plane y=0 --step 100 --count 5 --longest --tol 0.3 -o sections.igs
  cat scan.csv | fairline fit - -o roof.json --json";

/// Fit curves to scanned sections
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Arguments {
    /// Point lists, 2D or 3D; drawings; or meshes and clouds, with --plane. - is standard input
    #[arg(required = true, value_name = "IN")]
    inputs: Vec<PathBuf>,
    /// The largest distance allowed from a point to the curve [default: chosen from the noise]
    #[arg(long = "tol", value_name = "T")]
    tolerance: Option<f64>,
    /// The kind of curve
    #[arg(long, value_enum, default_value_t = MethodName::Fairest)]
    method: MethodName,
    /// The number of spans [default: the fewest that meet the tolerance]
    #[arg(long, value_name = "M")]
    segments: Option<usize>,
    /// Stop the quadratic fit after this stage, before its final refit
    #[arg(long, value_enum)]
    stage: Option<StageName>,
    /// Start and end exactly on the first and last point
    #[arg(long)]
    pin_ends: bool,
    /// Close the loop, with no seam [default: if the last point is the first]
    #[arg(long)]
    closed: bool,
    /// Drop up to this share of the points as strays, such as 0.01, and list them
    #[arg(long, value_name = "SHARE", default_value_t = 0.0, hide_default_value = true)]
    outliers: f64,
    /// The weight of the cubic method's clothoid energy
    #[arg(long, value_name = "LAMBDA", default_value_t = FitOptions::default().smoothing)]
    smoothing: f64,
    /// Let the log-aesthetic method find γ too
    #[arg(long, alias = "gamma")]
    free_gamma: bool,
    /// Also find the least tolerance at which 0, 1, 2, … curvature extrema can be had
    #[arg(long)]
    trade_off: bool,
    /// Also report how long each fit took, reading and writing left out
    #[arg(long)]
    time: bool,
    #[command(flatten)]
    constraints: Constraints,
    #[command(flatten)]
    planes: PlaneArguments,
    #[command(flatten)]
    input: InputArguments,
    #[command(flatten)]
    document: DocumentArguments,
    #[command(flatten)]
    report: ReportArguments,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Constraints on the fairest fit")]
struct Constraints {
    /// The degree, from 3 to 9
    #[arg(long, value_name = "D")]
    degree: Option<usize>,
    /// Make the curve symmetric to a plane, such as y=0, and G2 across it
    #[arg(long, value_name = "PLANE", allow_hyphen_values = true)]
    mirror: Option<Plane>,
    /// Where the outline has corners: auto, none, or on these points, counted from 1 in each section, such as 4,9
    #[arg(long, value_name = "auto|none|LIST", default_value = "auto", value_parser = values::outline_corners)]
    corners: Corners,
    /// Hit these points exactly, counted likewise
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = values::point_number)]
    through: Vec<usize>,
    /// Start on this point
    #[arg(long, value_name = "X,Y[,Z]", value_parser = values::point, allow_hyphen_values = true)]
    start_position: Option<DVec3>,
    /// Start in this direction: a vector, or degrees in the xy plane
    #[arg(long, value_name = "X,Y[,Z]|ANGLE", value_parser = values::direction, allow_hyphen_values = true)]
    start_tangent: Option<DVec3>,
    /// Start with this curvature; in the xy plane, positive turns left
    #[arg(long, value_name = "K", allow_hyphen_values = true)]
    start_curvature: Option<f64>,
    /// End on this point
    #[arg(long, value_name = "X,Y[,Z]", value_parser = values::point, allow_hyphen_values = true)]
    end_position: Option<DVec3>,
    /// End running in this direction
    #[arg(long, value_name = "X,Y[,Z]|ANGLE", value_parser = values::direction, allow_hyphen_values = true)]
    end_tangent: Option<DVec3>,
    /// End with this curvature
    #[arg(long, value_name = "K", allow_hyphen_values = true)]
    end_curvature: Option<f64>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    /// The fewest inflections, then the fewest curvature extrema, that the tolerance allows
    Fairest,
    /// A convex quadratic B-spline with continuous curvature
    Quadratic,
    /// The same on uniform knots
    Uniform,
    /// A cubic B-spline by smoothed least squares
    Cubic,
    /// The nearest log-aesthetic curve, with its α
    LogAesthetic,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum StageName {
    /// The segments meet
    G0,
    /// Their tangents agree
    G1,
    /// Their curvatures agree
    G2,
}

impl Arguments {
    fn options(&self) -> FitOptions {
        let mut options = FitOptions::default();
        options.method = match self.method {
            MethodName::Fairest => Method::Fairest,
            MethodName::Quadratic => Method::Quadratic,
            MethodName::Uniform => Method::Uniform,
            MethodName::Cubic => Method::Cubic,
            MethodName::LogAesthetic => Method::LogAesthetic,
        };
        options.stage = self.stage.map(|stage| match stage {
            StageName::G0 => Stage::G0,
            StageName::G1 => Stage::G1,
            StageName::G2 => Stage::G2,
        });
        (options.tolerance, options.segments, options.pin_ends) = (self.tolerance, self.segments, self.pin_ends);
        (options.closed, options.outliers, options.smoothing) = (self.closed, self.outliers, self.smoothing);
        let (given, FitOptions { start, end, .. }) = (&self.constraints, &mut options);
        (start.position, start.tangent, start.curvature) =
            (given.start_position, given.start_tangent, given.start_curvature);
        (end.position, end.tangent, end.curvature) = (given.end_position, given.end_tangent, given.end_curvature);
        (options.degree, options.mirror, options.free_gamma) = (given.degree, given.mirror, self.free_gamma);
        options.corners = given.corners.clone();
        options.through = given.through.clone();
        options
    }

    fn fit(&self, input: &Scan, options: &FitOptions, progress: Progress) -> Result<Fitted, CurveError> {
        let (points, start) = (&input.points, Instant::now());
        let (fit, seconds) =
            (fairline::fit_with_progress(points, options, progress)?, self.time.then(|| start.elapsed().as_secs_f64()));
        let trade_off =
            if self.trade_off { fairline::trade_off(points, options, Progress::default())? } else { Vec::new() };
        Ok(Fitted { fit, trade_off, seconds })
    }
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Refusal> {
    arguments.document.check(&arguments.report)?;
    // Gathered in order first, so that the error is the same at any thread count.
    let inputs: Vec<_> =
        arguments.inputs.par_iter().map(|path| gather::sections(path, &arguments.input, &arguments.planes)).collect();
    let mut inputs: Vec<Scan> = inputs.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
    let (units, options, done) = (inputs[0].units, arguments.options(), AtomicUsize::new(0));
    for input in &mut inputs {
        input.convert_to(units);
        tell_notes(&input.path, &input.notes);
    }
    let sections: Vec<_> = with_bar("fitting", |progress| {
        let fit = |input: &Scan| {
            let own = if inputs.len() == 1 { progress } else { Progress::default() };
            let fitted = arguments.fit(input, &options, own).map_err(|error| input.refusal(error));
            progress.report((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / inputs.len() as f64).ok();
            fitted
        };
        inputs.par_iter().map(fit).collect()
    });
    let fits = sections.into_iter().collect::<Result<Vec<Fitted>, _>>()?;
    let sections: Vec<Section> =
        inputs.par_iter().zip(&fits).map(|(input, fitted)| Section::new(input, fitted)).collect();

    sections.iter().for_each(Section::tell_of_noise);

    let mut document = Document::from_curves(units, []);
    document.curves = sections.iter().flat_map(Section::named_curves).collect();
    let method = flag_value(&arguments.method);
    let findings = Findings {
        report: json!({
            "method": method,
            "units": units.symbol(),
            "within_tolerance": fits.iter().all(|fitted| fitted.fit.within_tolerance()),
            "inputs": sections.iter().map(Section::input_entry).collect::<Vec<Value>>(),
            "curves": sections.iter().enumerate().flat_map(|(index, section)| section.curve_entries(index)).collect::<Vec<Value>>(),
        }),
        summary: sections.iter().map(Section::summary).collect(),
        misses: sections.iter().flat_map(|section| section.miss().into_iter().chain(section.flaws())).collect(),
    };
    arguments.report.deliver(Some(arguments.document.encode(&document)?), findings, || {
        let subject = if let [only] = &inputs[..] { only.name() } else { format!("{} sections", inputs.len()) };
        let mut sheet =
            CurveSheet::new(format!("{subject}: {method} fit"), units, sections.iter().map(Section::trace).collect());
        sheet.logarithmic = options.method == Method::LogAesthetic;
        sheet.draw()
    })
}
