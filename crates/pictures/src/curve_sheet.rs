use fairline_curves::{CurvatureProfile, CurvatureSample, ExactCurve, Fit, TradeOff};
use fairline_formats::Units;
use fairline_spline::{Curve, Frame};
use glam::{DVec3, dvec2};

use crate::canvas::{Area, Canvas, Lettering, PALETTE};
use crate::{Picture, comb, curve_graphs, logarithmic_graphs};

const WIDTH: f64 = 1600.0;
const MARGIN: f64 = 40.0;
const LINE_HEIGHT: f64 = 21.0;
const GRAPH_HEIGHT: f64 = 290.0;
const GRAPH_GAP: f64 = 20.0;
/// The captions of further traces are left out.
const MAX_CAPTIONS: usize = 12;

/// Curves that follow one another, with the points that they stand for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Trace {
    /// A line of text under the title.
    pub caption: String,
    /// The curves, in order.
    pub curves: Vec<Curve>,
    /// The points to show and to measure the deviation of, if any.
    pub scan: Vec<DVec3>,
    /// The indices of the points that were left out of the fit.
    pub outliers: Vec<usize>,
    /// The half width of the band in the graph of deviation.
    pub tolerance: Option<f64>,
    /// The steps to show in a graph of extrema over tolerance.
    pub trade_off: Vec<TradeOff>,
    /// The designed curve that the curves stand for. The logarithmic graphs then show it, and not its spline.
    pub exact: Option<ExactCurve>,
}

impl Trace {
    /// Curves with no scan.
    pub fn of_curves(curves: Vec<Curve>) -> Self {
        Self { curves, ..Self::default() }
    }

    /// A fit, with the points that it was given.
    pub fn of_fit(fit: &Fit, points: &[DVec3]) -> Self {
        let curves = fit.curves.iter().map(|fitted| fitted.curve.clone()).collect();
        Self {
            scan: points.to_vec(),
            outliers: fit.outliers.clone(),
            tolerance: fit.tolerance,
            ..Self::of_curves(curves)
        }
    }
}

/// One sheet with the curves, their combs, and graphs of curvature, radius, torsion and deviation.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CurveSheet {
    /// The heading.
    pub title: String,
    /// The unit to letter the axes in.
    pub units: Units,
    /// What to show, each in a colour of its own.
    pub traces: Vec<Trace>,
    /// Whether to add the logarithmic curvature graph, and for a curve in space that of its torsion.
    pub logarithmic: bool,
    /// Whether to add the energies ∫ κ² ds and ∫ κ′² ds, as they build up along the curves.
    pub energies: bool,
}

/// A trace with what the view and the graphs share.
pub(crate) struct Measured<'a> {
    pub trace: &'a Trace,
    pub colour: &'static str,
    pub profiles: Vec<CurvatureProfile>,
    /// The arc length at which each curve starts, and last the whole length.
    pub starts: Vec<f64>,
    /// The normal about which a planar trace mainly turns left, so that a convex section has positive curvature.
    pub axis: Option<DVec3>,
}

impl<'a> Measured<'a> {
    fn new(trace: &'a Trace, colour: &'static str) -> Self {
        let profiles: Vec<CurvatureProfile> = trace.curves.iter().map(CurvatureProfile::of).collect();
        let mut starts = vec![0.0];
        for profile in &profiles {
            starts.push(starts[starts.len() - 1] + profile.samples()[profile.samples().len() - 1].length);
        }
        let controls: Vec<DVec3> = trace.curves.iter().flat_map(|curve| curve.points()).copied().collect();
        let normal = Frame::principal(&controls).axes[2];
        let steps = profiles.iter().flat_map(|profile| profile.samples().windows(2));
        let turning: f64 = steps.map(|pair| (pair[1].point - pair[0].point).cross(pair[0].bend).dot(normal)).sum();
        let is_in_plane = |profile: &CurvatureProfile| {
            profile.mean_magnitude() == 0.0 || profile.normal().is_some_and(|own| own.cross(normal).length() < 1e-3)
        };
        let axis = profiles.iter().all(is_in_plane).then(|| normal * turning.signum());
        Self { trace, colour, profiles, starts, axis }
    }

    /// The curvature about [`axis`](Self::axis). Without one, it keeps the sign that its own curve gives it.
    pub fn signed(&self, sample: &CurvatureSample) -> f64 {
        sample.curvature * self.axis.map_or(1.0, |axis| axis[axis.abs().max_position()].signum())
    }
}

impl CurveSheet {
    /// A sheet of these traces.
    pub fn new(title: impl Into<String>, units: Units, traces: Vec<Trace>) -> Self {
        Self { title: title.into(), units, traces, ..Self::default() }
    }

    /// Draws the sheet, 1600 pixels wide.
    pub fn draw(&self) -> Picture {
        let filled = self.traces.iter().filter(|trace| !trace.curves.is_empty());
        let traces: Vec<Measured> =
            filled.zip(PALETTE.into_iter().cycle()).map(|(t, colour)| Measured::new(t, colour)).collect();
        let (mut canvas, units, width) = (Canvas::default(), self.units.symbol(), WIDTH - 2.0 * MARGIN);
        let mut y = MARGIN + 12.0;
        canvas.text(dvec2(MARGIN, y), Lettering::Title, &Lettering::Title.fitted(&self.title, 0.85 * width));
        y += 6.0;
        for trace in traces.iter().take(MAX_CAPTIONS) {
            y += LINE_HEIGHT;
            canvas.dots([dvec2(MARGIN + 5.0, y - 4.5)], trace.colour, 10.0);
            canvas.text(dvec2(MARGIN + 18.0, y), Lettering::Note, &Lettering::Note.fitted(&trace.trace.caption, width));
        }
        if traces.len() > MAX_CAPTIONS {
            y += LINE_HEIGHT;
            canvas.text(dvec2(MARGIN + 18.0, y), Lettering::Note, &format!("and {} more", traces.len() - MAX_CAPTIONS));
        }
        y += LINE_HEIGHT;
        y += comb::draw(&mut canvas, &traces, units, dvec2(MARGIN, y), width) + GRAPH_GAP;

        let mut graphs = vec![curve_graphs::curvature(&traces, units), curve_graphs::radius(&traces, units)];
        graphs.extend(curve_graphs::torsion(&traces, units));
        if self.logarithmic {
            graphs.extend(logarithmic_graphs::of(&traces, units));
        }
        if self.energies {
            graphs.extend(curve_graphs::energies(&traces, units));
        }
        graphs.extend(curve_graphs::deviation(&traces, units));
        graphs.extend(curve_graphs::trade_off(&traces, units));
        // The curvature of a whole outline has too much in it for half the width.
        let (wide, paired) = graphs.split_at(usize::from(graphs[0].scale.knee().is_some()));
        for row in wide.chunks(1).chain(paired.chunks(2)) {
            let size = dvec2((WIDTH - MARGIN) / row.len() as f64 - GRAPH_GAP, GRAPH_HEIGHT);
            for (column, graph) in row.iter().enumerate() {
                graph.draw(
                    &mut canvas,
                    Area { corner: dvec2(GRAPH_GAP + column as f64 * (size.x + GRAPH_GAP), y), size },
                );
            }
            y += GRAPH_HEIGHT + GRAPH_GAP;
        }
        Picture {
            title: self.title.clone(),
            svg: canvas.finish(dvec2(WIDTH, y)),
            details: String::new(),
            rasters: Vec::new(),
        }
    }
}
