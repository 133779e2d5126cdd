//! Fitting a section, and fairing and extending a curve.

use fairline::{
    ArcLength, CurvatureProfile, CurvatureSample, DVec2, DVec3, ExtendOptions, FairOptions, Fit, FitOptions, Method,
    NamedCurve, Plane, Progress, SectionOptions,
};
use rayon::prelude::*;

use super::command::triple;
use super::{Command, Model, Preview, Trace, said};
use crate::state::{Object, Shape};

pub const METHODS: [(Method, &str); 4] = [
    (Method::Fairest, "fairest"),
    (Method::Quadratic, "quadratic"),
    (Method::Cubic, "cubic"),
    (Method::LogAesthetic, "log-aesthetic"),
];
/// The first this many methods are compared.
const COMPARED: usize = 3;
/// The trim starts this share of the size outside the object.
const MARGIN: f64 = 0.02;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Mode {
    #[default]
    Section,
    Fair,
    Extend,
}

/// Lengths are shares of the subject's size or box, so that they suit any subject.
#[derive(Clone, PartialEq)]
pub struct Settings {
    pub mode: Mode,
    /// Whether a cloud is cut with the plane, and not taken as one section.
    pub cuts_cloud: bool,
    pub axis: usize,
    pub offset: f64,
    pub trim: [DVec3; 2],
    /// In the scene's unit. Without one, it is chosen from the noise.
    pub tolerance: Option<f64>,
    pub method: Method,
    pub compare: bool,
    pub fairing: f64,
    pub extension: [f64; 2],
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            mode: Mode::Section,
            cuts_cloud: false,
            axis: 1,
            offset: 0.5,
            trim: [DVec3::ZERO, DVec3::ONE],
            tolerance: None,
            method: Method::Fairest,
            compare: false,
            fairing: 2e-4,
            extension: [0.0, 0.1],
        }
    }
}

/// The box whose shares the settings are.
pub fn room(shape: &Shape) -> [DVec3; 2] {
    [shape.bounds[0] - MARGIN * shape.size(), shape.bounds[1] + MARGIN * shape.size()]
}

impl Settings {
    /// Whether the shape is cut with the plane.
    pub fn cuts(&self, shape: &Shape) -> bool {
        shape.has_triangles() || self.cuts_cloud && shape.mesh().is_some()
    }

    /// The trim's corners, and the plane's offset.
    pub fn placed(&self, shape: &Shape) -> ([DVec3; 2], f64) {
        let [low, high] = room(shape);
        let mut trim = self.trim;
        (trim[0][self.axis], trim[1][self.axis]) =
            if self.cuts(shape) { (0.0, 1.0) } else { (trim[0][self.axis], trim[1][self.axis]) };
        (trim.map(|share| low + share * (high - low)), low[self.axis] + self.offset * (high - low)[self.axis])
    }
}

pub fn preview(model: &Model, progress: Progress) -> Result<Preview, String> {
    if model.fit.mode == Mode::Section {
        return model
            .subject(|shape| shape.mesh().is_some())
            .map_or(Ok(Preview::hint("Open a mesh or a list of points.")), |object| section(model, object, progress));
    }
    let Some((object, old)) =
        model.subject(|shape| shape.curve().is_some()).and_then(|object| Some((object, object.shape.curve()?)))
    else {
        return Ok(Preview::hint("Pick a curve."));
    };
    let (curve, command, fact) = if model.fit.mode == Mode::Fair {
        let tolerance = model.fit.fairing * object.shape.size();
        let faired = said(fairline::fair(old, &FairOptions::within(tolerance), progress))?;
        (
            faired.curve,
            Command::new("fair").option("tol", Some(tolerance)),
            format!("moved by {} at most", model.length(faired.max_deviation)),
        )
    } else {
        let mut options = ExtendOptions::default();
        [options.start, options.end] = model.fit.extension.map(|share| share * object.shape.size());
        let command = Command::new("extend").option("start", Some(options.start)).option("end", Some(options.end));
        (
            said(fairline::extend(old, &options))?,
            command,
            format!("{} added", model.length(options.start + options.end)),
        )
    };
    let traces = vec![Trace::of("after", [&curve]), Trace::of("before", [old])];
    let (facts, objects) =
        (vec![fact, turns(&traces[0])], vec![object.with(Shape::of_curve(NamedCurve::new("", curve)))]);
    Ok(Preview { objects, facts, traces, command: command.object(object).words("-o out.json"), ..Preview::default() })
}

pub fn turns(trace: &Trace) -> String {
    let total = |find: fn(&CurvatureProfile) -> Vec<CurvatureSample>| -> usize {
        trace.profiles.iter().map(|profile| find(profile).len()).sum()
    };
    let [extrema, inflections] = [CurvatureProfile::extrema, CurvatureProfile::inflections].map(total);
    let local = [CurvatureProfile::local_extrema, CurvatureProfile::local_inflections].map(total);
    let remark = if local == [extrema, inflections] {
        String::new()
    } else {
        format!(" (locally {} and {})", local[0], local[1])
    };
    format!(
        "{extrema} {}, {inflections} {}{remark}",
        if extrema == 1 { "extremum" } else { "extrema" },
        if inflections == 1 { "inflection" } else { "inflections" }
    )
}

fn section(model: &Model, object: &Object, progress: Progress) -> Result<Preview, String> {
    let (settings, Some(mesh)) = (&model.fit, object.shape.mesh()) else { return Ok(Preview::default()) };
    let (([low, high], offset), mut command) = (settings.placed(&object.shape), Command::new("fit").object(object));
    let points: Vec<DVec3> = if settings.cuts(&object.shape) {
        let (plane, mut options) = (said(Plane::new(DVec3::AXES[settings.axis], offset))?, SectionOptions::default());
        (options.clip, command) = (
            Some([low, high]),
            command.words(format!("--longest --plane={}={offset}", ["x", "y", "z"][settings.axis])),
        );
        said(fairline::section(mesh, &[plane], &options))?[0].points_to_fit()
    } else {
        mesh.vertices().iter().copied().filter(|point| point.clamp(low, high) == *point).collect()
    };
    if model.is_dragging && is_winding(&points) {
        return Ok(Preview {
            dots: points,
            ..Preview::hint(
                "A section with this many bends is fitted when you let go. Trim it to one panel to see it follow.",
            )
        });
    }
    let fit = |&(method, name): &(Method, &'static str)| {
        let mut options = FitOptions::default();
        (options.method, options.tolerance) = (method, settings.tolerance);
        (name, said(fairline::fit_with_progress(&points, &options, progress)))
    };
    let others = METHODS[..COMPARED].iter().filter(|entry| settings.compare && entry.0 != settings.method);
    let methods: Vec<&(Method, &str)> =
        METHODS.iter().filter(|entry| entry.0 == settings.method).chain(others).collect();
    let fits: Vec<(&str, Result<Fit, String>)> = methods.into_par_iter().map(fit).collect();
    let own = fits[0].1.as_ref().map_err(String::clone)?;
    let (mut traces, mut facts) = (Vec::new(), Vec::new());
    for (name, fit) in &fits {
        traces.extend(fit.as_ref().ok().map(|fit| trace(name, fit)));
        facts.push(match fit {
            Ok(fit) => {
                let controls: usize = fit.curves.iter().map(|fitted| fitted.curve.points().len()).sum();
                format!(
                    "{name}: {}, {controls} control points, deviation {}",
                    turns(&traces[traces.len() - 1]),
                    model.length(fit.deviation.max)
                )
            }
            Err(error) => format!("{name}: {error}"),
        });
    }
    let name = model.scene.free_name("section");
    let objects = own.curves.iter().map(|fitted| {
        let mut entry = NamedCurve::new("", fitted.curve.clone());
        entry.design.clone_from(&fitted.design);
        Object::new(&name, Shape::of_curve(entry))
    });
    let command = command
        .words(format!("--box={}:{} --method={}", triple(low), triple(high), fits[0].0))
        .option("tol", settings.tolerance)
        .words("-o out.json");
    let flaw = own.flaws.first().map(|flaw| format!("Near ({}), {}.", triple(flaw.point), flaw.kind));
    let warning = model.miss(own.deviation.max, own.tolerance).or(flaw);
    Ok(Preview {
        objects: objects.collect(),
        facts,
        warning,
        command,
        traces,
        tolerance: own.tolerance,
        dots: points,
        ..Preview::default()
    })
}

/// Whether points turn, to and fro, by more than a full circle.
fn is_winding(points: &[DVec3]) -> bool {
    const CHORDS: usize = 40;
    let corners: Vec<DVec3> = points.iter().copied().step_by(1 + points.len() / CHORDS).collect();
    corners.windows(3).map(|run| (run[1] - run[0]).angle_between(run[2] - run[1])).sum::<f64>() > std::f64::consts::TAU
}

fn trace(name: &str, fit: &Fit) -> Trace {
    let lengths: Vec<ArcLength> = fit.curves.iter().map(|fitted| ArcLength::new(&fitted.curve)).collect();
    let along = |offset: &fairline::Offset| {
        lengths[..offset.curve].iter().map(ArcLength::total).sum::<f64>() + lengths[offset.curve].at(offset.parameter)
    };
    let deviations = fit.offsets.iter().map(|offset| DVec2::new(along(offset), offset.distance)).collect();
    Trace { deviations, ..Trace::of(name, fit.curves.iter().map(|fitted| &fitted.curve)) }
}
