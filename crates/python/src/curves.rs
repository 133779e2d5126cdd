//! Fitting, fairing, designing and measuring curves.

use fairline::{
    Continuity, Converted, Corners, Curve, DVec3, Design, EndCondition, Energy, ExtendOptions, FairOptions, Family,
    FitOptions, HermiteEnd, Method, NamedCurve, Projector, Stage,
};
use pyo3::prelude::*;

use crate::values::{Own, design_from, owned};
use crate::work::{Failure, named, run};

const METHODS: [(&str, Method); 5] = [
    ("fairest", Method::Fairest),
    ("quadratic", Method::Quadratic),
    ("uniform", Method::Uniform),
    ("cubic", Method::Cubic),
    ("log-aesthetic", Method::LogAesthetic),
];

#[derive(FromPyObject)]
pub struct End {
    position: Option<Own<DVec3>>,
    tangent: Option<Own<DVec3>>,
    curvature: Option<f64>,
}

impl End {
    fn condition(self) -> EndCondition {
        let mut own = EndCondition::default();
        (own.position, own.tangent, own.curvature) =
            (self.position.map(|own| own.0), self.tangent.map(|own| own.0), self.curvature);
        own
    }
}

#[derive(FromPyObject)]
enum GivenCorners {
    Named(String),
    At(Vec<usize>),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Fitting {
    tol: Option<f64>,
    method: String,
    segments: Option<usize>,
    degree: Option<usize>,
    stage: Option<String>,
    pin_ends: bool,
    closed: bool,
    outliers: f64,
    smoothing: Option<f64>,
    free_gamma: bool,
    mirror: Option<String>,
    corners: GivenCorners,
    through: Vec<usize>,
    start: End,
    end: End,
    trade_off: bool,
}

#[derive(IntoPyObject)]
pub struct Fitted {
    curves: Vec<Own<NamedCurve>>,
    max_deviation: f64,
    rms_deviation: f64,
    tolerance: Option<f64>,
    noise: f64,
    outliers: Own<Vec<u32>>,
    trade_off: Vec<(f64, usize, usize)>,
    flaws: Vec<(&'static str, (f64, f64, f64))>,
}

#[pyfunction]
pub fn fit(py: Python, points: Own<Vec<DVec3>>, given: Fitting) -> PyResult<Fitted> {
    run(py, move |progress| {
        let mut options = FitOptions::default();
        (options.tolerance, options.method, options.segments, options.degree) =
            (given.tol, named("method", &given.method, &METHODS)?, given.segments, given.degree);
        (options.pin_ends, options.closed, options.outliers, options.free_gamma) =
            (given.pin_ends, given.closed, given.outliers, given.free_gamma);
        (options.start, options.end, options.smoothing) =
            (given.start.condition(), given.end.condition(), given.smoothing.unwrap_or(options.smoothing));
        options.stage = given
            .stage
            .map(|name| named("stage", &name, &[("g0", Stage::G0), ("g1", Stage::G1), ("g2", Stage::G2)]))
            .transpose()?;
        options.mirror = given.mirror.map(|text| text.parse()).transpose()?;
        options.corners = match given.corners {
            GivenCorners::Named(name) if named("corners", &name, &[("auto", true), ("none", false)])? => Corners::Auto,
            GivenCorners::Named(_) => Corners::None,
            GivenCorners::At(indices) => Corners::At(indices),
        };
        options.through = given.through;
        let fit = fairline::fit_with_progress(&points.0, &options, progress)?;
        let steps = if given.trade_off { fairline::trade_off(&points.0, &options, progress)? } else { Vec::new() };
        Ok(Fitted {
            curves: owned(fit.curves.into_iter().map(|fitted| with_design(fitted.curve, fitted.design))),
            flaws: fit.flaws.iter().map(|flaw| (flaw.kind.name(), flaw.point.into())).collect(),
            max_deviation: fit.deviation.max,
            rms_deviation: fit.deviation.rms,
            tolerance: fit.tolerance,
            noise: fit.noise,
            outliers: Own(fit.outliers.into_iter().map(|index| index as u32).collect()),
            trade_off: steps.into_iter().map(|step| (step.tolerance, step.extrema, step.inflections)).collect(),
        })
    })
}

fn with_design(curve: Curve, design: Option<Design>) -> NamedCurve {
    let mut own = NamedCurve::new("", curve);
    own.design = design;
    own
}

/// A curve, its deviation and its tolerance.
type Made = (Own<NamedCurve>, f64, f64);

fn made(Converted { curve, max_deviation, tolerance, .. }: Converted, design: Option<Design>) -> Made {
    (Own(with_design(curve, design)), max_deviation, tolerance)
}

#[pyfunction]
pub fn fair(py: Python, curve: Own<Curve>, tol: f64, energy: String, hold: String) -> PyResult<Made> {
    run(py, move |progress| {
        let mut options = FairOptions::within(tol);
        options.energy =
            named("energy", &energy, &[("log-curvature", Energy::LogCurvature), ("clothoid", Energy::Clothoid)])?;
        options.hold =
            [named("hold", &hold, &[("g0", Continuity::G0), ("g1", Continuity::G1), ("g2", Continuity::G2)])?; 2];
        let faired = fairline::fair(&curve.0, &options, progress)?;
        Ok((Own(with_design(faired.curve, None)), faired.max_deviation, tol))
    })
}

#[pyfunction]
pub fn extend(py: Python, curve: Own<Curve>, start: f64, end: f64) -> PyResult<Own<Curve>> {
    let mut options = ExtendOptions::default();
    (options.start, options.end) = (start, end);
    run(py, move |_| Ok(Own(fairline::extend(&curve.0, &options)?)))
}

fn traced(design: Design, tol: Option<f64>) -> Result<Made, Failure> {
    Ok(made(design.trace()?.to_spline(tol)?, Some(design)))
}

#[pyfunction]
pub fn design(py: Python, parameters: String, tol: Option<f64>) -> PyResult<Made> {
    run(py, move |_| traced(design_from(&parameters)?, tol))
}

fn family((name, alpha, weights): (String, f64, Option<[f64; 4]>)) -> Result<Family, Failure> {
    named(
        "family",
        &name,
        &[
            ("curvature-bezier", weights.map_or(Family::CurvatureBezier, Family::WeightedCubic)),
            ("log-aesthetic", Family::LogAesthetic(alpha)),
        ],
    )
}

#[pyfunction]
pub fn hermite(
    py: Python,
    ends: [Vec<f64>; 2],
    kind: (String, f64, Option<[f64; 4]>),
    tol: Option<f64>,
) -> PyResult<Made> {
    run(py, move |_| {
        let [from, to] = ends.map(|end| match end[..] {
            [x, y, heading] | [x, y, heading, _] => Ok(HermiteEnd::new(x, y, heading, end.get(3).copied())),
            _ => Err(Failure::option("an end", "is x, y, a heading in degrees, and perhaps a curvature")),
        });
        traced(fairline::hermite(&from?, &to?, family(kind)?)?, tol)
    })
}

#[pyfunction]
pub fn blend(
    py: Python,
    curves: [Own<Curve>; 2],
    kind: (String, f64, Option<[f64; 4]>),
    tol: Option<f64>,
) -> PyResult<Made> {
    run(py, move |_| {
        Ok(fairline::blend(&curves[0].0, &curves[1].0, family(kind)?, tol)
            .map(|blend| made(blend.converted, blend.design))?)
    })
}

#[pyfunction]
pub fn evaluate_curve(
    py: Python,
    curve: Own<Curve>,
    parameters: Own<Vec<f64>>,
    is_curvature: bool,
) -> PyResult<Own<Vec<DVec3>>> {
    let (curve, parameters) = (curve.0, parameters.0);
    run(py, move |_| {
        Ok(Own(if is_curvature {
            parameters.iter().map(|&u| curve.curvature(u)).collect()
        } else {
            curve.points_at(&parameters)
        }))
    })
}

/// The parameters and the distances.
#[pyfunction]
pub fn project_on_curve(py: Python, curve: Own<Curve>, points: Own<Vec<DVec3>>) -> PyResult<[Own<Vec<f64>>; 2]> {
    let found = run(py, move |_| Ok(Projector::new(&curve.0).nearest_each(&points.0)))?;
    let (parameters, distances) = found.iter().map(|nearest| (nearest.parameter, nearest.distance)).unzip();
    Ok([Own(parameters), Own(distances)])
}

#[derive(IntoPyObject)]
pub struct CurveMeasures {
    length: f64,
    closed: bool,
    planar: bool,
    extrema: usize,
    inflections: usize,
    min_radius: Option<f64>,
    continuity: String,
    local_extrema: usize,
    local_inflections: usize,
    torsion_extrema: usize,
    torsion_sign_changes: usize,
}

#[pyfunction]
pub fn measure_curve(py: Python, curve: Own<Curve>) -> PyResult<CurveMeasures> {
    let found = run(py, move |_| Ok(fairline::measure(&curve.0)))?;
    Ok(CurveMeasures {
        length: found.length,
        closed: found.closed,
        planar: found.planar,
        extrema: found.extrema,
        inflections: found.inflections,
        min_radius: found.min_radius,
        continuity: found.continuity().unwrap_or(Continuity::G3).to_string(),
        local_extrema: found.local_extrema,
        local_inflections: found.local_inflections,
        torsion_extrema: found.torsion_extrema,
        torsion_sign_changes: found.torsion_sign_changes,
    })
}
