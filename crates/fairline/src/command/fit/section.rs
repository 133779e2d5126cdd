//! What there is to say about the fit of one input.

use fairline::{DVec3, Fit, NamedCurve, StageReport, Trace, TradeOff};
use fairline_pictures::figure;
use serde_json::{Value, json};

use crate::design::parameters;
use crate::output::tell;
use crate::report::{Described, caption, counted, line, place, turns};
use crate::scan::Scan;

/// Nearly any noise reaches this many of its standard deviations.
const NOISE_DEVIATIONS: f64 = 1.7;

pub struct Fitted {
    pub fit: Fit,
    pub trade_off: Vec<TradeOff>,
    pub seconds: Option<f64>,
}

/// One input with its fit.
pub struct Section<'a> {
    input: &'a Scan,
    fit: &'a Fit,
    trade_off: &'a [TradeOff],
    seconds: Option<f64>,
    curves: Vec<Described<'a>>,
}

impl<'a> Section<'a> {
    pub fn new(input: &'a Scan, Fitted { fit, trade_off, seconds }: &'a Fitted) -> Self {
        Self {
            input,
            fit,
            trade_off,
            seconds: *seconds,
            curves: fit.curves.iter().map(|fitted| Described::new(&fitted.curve)).collect(),
        }
    }

    fn curve_name(&self, index: usize) -> String {
        if self.curves.len() == 1 { self.input.name() } else { format!("{} {}", self.input.name(), index + 1) }
    }

    pub fn named_curves(&self) -> impl Iterator<Item = NamedCurve> {
        self.fit.curves.iter().enumerate().map(|(index, fitted)| {
            let mut named = NamedCurve::new(self.curve_name(index), fitted.curve.clone());
            named.design.clone_from(&fitted.design);
            named
        })
    }

    fn length(&self, value: f64) -> String {
        format!("{} {}", figure(value), self.input.units)
    }

    fn place(&self, point: DVec3) -> String {
        place(point, self.curves.iter().map(|described| described.measures.length).sum())
    }

    pub fn input_entry(&self) -> Value {
        let (fit, list) = (self.fit, self.input);
        let mut entry = json!({
            "path": self.input.path.display().to_string(),
            "part": list.part,
            "points": list.points.len(),
            "noise": fit.noise,
            "tolerance": fit.tolerance,
            "tolerance_was_chosen": fit.tolerance_was_chosen,
            "within_tolerance": fit.within_tolerance(),
            "max_deviation": fit.deviation.max,
            "worst": fit.deviation.worst.map(|index| list.entry(index)),
            "outliers": fit.outliers.iter().map(|&index| {
                json!({"line": list.line(index), "point": list.points[index].to_array(), "deviation": fit.offsets[index].distance})
            }).collect::<Vec<Value>>(),
            "reordered": fit.reordered,
            "flaws": fit.flaws.iter().map(|flaw| json!({"kind": flaw.kind.name(), "point": flaw.point.to_array()})).collect::<Vec<Value>>(),
            "notes": list.notes,
        });
        if let Some(seconds) = self.seconds {
            entry["seconds"] = json!(seconds);
        }
        if !self.trade_off.is_empty() {
            let step = |step: &TradeOff| json!({"extrema": step.extrema, "inflections": step.inflections, "tolerance": step.tolerance, "control_points": step.control_points});
            entry["trade_off"] = self.trade_off.iter().map(step).collect();
        }
        entry
    }

    pub fn curve_entries(&self, input: usize) -> impl Iterator<Item = Value> {
        self.curves.iter().zip(&self.fit.curves).enumerate().map(move |(index, (described, fitted))| {
            let mut entry = described.entry(&self.curve_name(index), Some(fitted.deviation));
            entry["input"] = json!(input);
            fitted.design.iter().for_each(|design| parameters::add_to_entry(design, &mut entry));
            if !fitted.stages.is_empty() {
                let stage = |report: &StageReport| {
                    json!({"stage": stage_name(report), "max_deviation": report.max_deviation, "curvature_gap": report.curvature_gap})
                };
                entry["stages"] = fitted.stages.iter().map(stage).collect();
            }
            entry
        })
    }

    pub fn summary(&self) -> String {
        let (fit, input) = (self.fit, self.input);
        let order = if fit.reordered { ", put in order" } else { "" };
        let mut text = format!("{}: {}{order}\n", input.origin(), counted(input.points.len(), "point", "points"));
        if let Some(tolerance) = fit.tolerance {
            let origin = format!(", chosen for a noise of about {}; --tol sets another", self.length(fit.noise));
            let verdict = if fit.within_tolerance() { ", met" } else { ", missed" };
            text +=
                &line("tolerance", self.length(tolerance) + if fit.tolerance_was_chosen { &origin } else { verdict });
        }
        let worst = fit.deviation.worst.map(|index| format!(" ({})", input.label(index))).unwrap_or_default();
        text += &line(
            "deviation",
            format!("{} at most{worst}, {} rms", self.length(fit.deviation.max), self.length(fit.deviation.rms)),
        );
        for &index in &fit.outliers {
            let (point, distance) = (self.place(input.points[index]), self.length(fit.offsets[index].distance));
            text += &line("outlier", format!("{}, {point}, {distance} away", input.label(index)));
        }
        for (index, (described, fitted)) in self.curves.iter().zip(&fit.curves).enumerate() {
            let label = if self.curves.len() == 1 { "curve".to_owned() } else { format!("curve {}", index + 1) };
            text += &described.lines(&label, input.units);
            text.extend(fitted.design.iter().map(|design| parameters::lines(design, input.units)));
            for stage in &fitted.stages {
                let figures = format!(
                    "deviation {}, curvature gap {:.1e}",
                    self.length(stage.max_deviation),
                    stage.curvature_gap
                );
                text += &line("stage", format!("{:6}{figures}", stage_name(stage)));
            }
        }
        text.extend(self.seconds.map(|seconds| line("time", format!("{} ms", figure(1e3 * seconds)))));
        for step in self.trade_off {
            let (counts, controls) = (turns(step.extrema, step.inflections), step.control_points);
            text += &line(
                "trade-off",
                format!("from {}: {counts}, {controls} control points", self.length(step.tolerance)),
            );
        }
        text
    }

    pub fn miss(&self) -> Option<String> {
        let (fit, list) = (self.fit, self.input);
        let (tolerance, worst) = fit.tolerance.zip(fit.deviation.worst).filter(|_| !fit.within_tolerance())?;
        Some(format!(
            "{}: the tolerance of {} is missed by {}: the point {} lies {} from the best curve, which was written",
            list.locate(worst),
            self.length(tolerance),
            self.length(fit.deviation.max - tolerance),
            self.place(list.points[worst]),
            self.length(fit.deviation.max),
        ))
    }

    /// Each flaw, at the line of the point that is nearest to it.
    pub fn flaws(&self) -> impl Iterator<Item = String> {
        self.fit.flaws.iter().map(|flaw| {
            let distance = |&index: &usize| self.input.points[index].distance(flaw.point);
            let nearest = (0..self.input.points.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            format!(
                "{}: near {}, {}; it was written, but add points there, widen --tol, or change --corners or --segments",
                self.input.locate(nearest.unwrap_or(0)),
                self.place(flaw.point),
                flaw.kind,
            )
        })
    }

    /// Warns of a tolerance that only a curve which follows the noise can meet.
    pub fn tell_of_noise(&self) {
        let fit = self.fit;
        if fit.within_tolerance()
            && !fit.tolerance_was_chosen
            && fit.tolerance.is_some_and(|limit| limit < NOISE_DEVIATIONS * fit.noise)
        {
            let (origin, noise) = (self.input.origin(), self.length(fit.noise));
            tell(
                "note",
                &format!(
                    "{origin}: the tolerance lies within the noise of about {noise}, which the curve follows; without --tol it is fairer"
                ),
            );
        }
    }

    pub fn trace(&self) -> Trace {
        let mut trace = Trace::of_fit(self.fit, &self.input.points);
        trace.trade_off = self.trade_off.to_vec();
        trace.exact = self.fit.curves[0].design.as_ref().and_then(|design| design.trace().ok());
        let tolerance = self.fit.tolerance.map(|limit| format!(" of {} allowed", figure(limit))).unwrap_or_default();
        let (name, deviation) = (self.input.name(), self.length(self.fit.deviation.max));
        trace.caption =
            format!("{name}: {}; deviation {deviation}{tolerance}", caption(&self.curves, self.input.units));
        trace
    }
}

fn stage_name(report: &StageReport) -> String {
    format!("{:?}", report.stage).to_lowercase()
}
