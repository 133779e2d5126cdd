//! A curve's figures, for programs and for people.

use std::path::Path;

use fairline::{Continuity, Curve, CurveMeasures, CurveSheet, DVec3, Deviation, Document, Joint, Trace, Units};
use fairline_pictures::figure;
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::design::parameters;
use crate::output::Findings;

/// A curve with its measures.
pub struct Described<'a> {
    pub curve: &'a Curve,
    pub measures: CurveMeasures,
}

impl<'a> Described<'a> {
    pub fn new(curve: &'a Curve) -> Self {
        Self { curve, measures: fairline::measure(curve) }
    }

    /// An entry of a report's `curves`.
    pub fn entry(&self, name: &str, deviation: Option<Deviation>) -> Value {
        let Self { curve, measures } = self;
        let mut entry = json!({
            "name": name,
            "degree": curve.degree(),
            "segments": curve.breaks().len() - 1,
            "control_points": curve.points().len(),
            "length": measures.length,
            "closed": measures.closed,
            "planar": measures.planar,
            "extrema": measures.extrema,
            "inflections": measures.inflections,
            "local_extrema": measures.local_extrema,
            "local_inflections": measures.local_inflections,
            "torsion_extrema": measures.torsion_extrema,
            "torsion_sign_changes": measures.torsion_sign_changes,
            "min_radius": measures.min_radius,
            "continuity": measures.continuity().unwrap_or(Continuity::G3).to_string(),
            "curvature_gap": measures.curvature_gap(),
        });
        if let Some(deviation) = deviation {
            entry["max_deviation"] = json!(deviation.max);
            entry["rms_deviation"] = json!(deviation.rms);
        }
        entry
    }

    pub fn form(&self, units: Units) -> String {
        format!(
            "degree {}, {}, {} control points, {}{} {units} long{}",
            self.curve.degree(),
            counted(self.curve.breaks().len() - 1, "segment", "segments"),
            self.curve.points().len(),
            self.measures.continuity().map(|continuity| format!("{continuity}, ")).unwrap_or_default(),
            figure(self.measures.length),
            if self.measures.closed { ", closed" } else { "" },
        )
    }

    pub fn curvature(&self, units: Units) -> String {
        match self.measures.min_radius {
            Some(radius) => format!("{}, least radius {} {units}", curvature_turns(&[&self.measures]), figure(radius)),
            None => "none: a straight line".to_owned(),
        }
    }

    /// The summary's lines for this curve.
    pub fn lines(&self, label: &str, units: Units) -> String {
        let torsion = torsion_turns(&[&self.measures]).map(|turns| line("torsion", turns)).unwrap_or_default();
        line(label, self.form(units)) + &line("curvature", self.curvature(units)) + &torsion
    }
}

pub fn turns(extrema: usize, inflections: usize) -> String {
    format!("{}, {}", counted(extrema, "extremum", "extrema"), counted(inflections, "inflection", "inflections"))
}

fn total(curves: &[&CurveMeasures], count: fn(&CurveMeasures) -> usize) -> usize {
    curves.iter().copied().map(count).sum()
}

/// The extrema and inflections of some curves, and the local counts where those differ.
fn curvature_turns(curves: &[&CurveMeasures]) -> String {
    let overall = [total(curves, |curve| curve.extrema), total(curves, |curve| curve.inflections)];
    let local = [total(curves, |curve| curve.local_extrema), total(curves, |curve| curve.local_inflections)];
    let remark = if local == overall { String::new() } else { format!(" (locally {} and {})", local[0], local[1]) };
    turns(overall[0], overall[1]) + &remark
}

/// The extrema and sign changes of the torsion of some curves, if any is in space.
fn torsion_turns(curves: &[&CurveMeasures]) -> Option<String> {
    let extrema = counted(total(curves, |curve| curve.torsion_extrema), "extremum", "extrema");
    let changes = counted(total(curves, |curve| curve.torsion_sign_changes), "sign change", "sign changes");
    curves.iter().any(|curve| !curve.planar).then(|| format!("{extrema}, {changes}"))
}

/// One line about some curves, for a picture.
pub fn caption(curves: &[Described], units: Units) -> String {
    let form = match curves {
        [only] => only.form(units),
        _ => format!(
            "{} curves, {} control points",
            curves.len(),
            curves.iter().map(|c| c.curve.points().len()).sum::<usize>()
        ),
    };
    let measures: Vec<&CurveMeasures> = curves.iter().map(|curve| &curve.measures).collect();
    let torsion = torsion_turns(&measures).map(|turns| format!("; torsion: {turns}")).unwrap_or_default();
    format!("{form}; {}{torsion}", curvature_turns(&measures))
}

/// One of `count` parts by its number, which picks it, and its name.
pub fn heading(kind: &str, index: usize, name: &str, count: usize) -> String {
    match (name.escape_debug().to_string(), count) {
        (name, _) if name.is_empty() => format!("{kind} {}", index + 1),
        (name, 1) => name,
        (name, _) => format!("{kind} {}, {name}", index + 1),
    }
}

pub fn line(label: &str, text: impl AsRef<str>) -> String {
    format!("  {label:11}{}\n", text.as_ref())
}

pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// A point to a ten-thousandth of `size`.
pub fn place(point: DVec3, size: f64) -> String {
    let decimals = (4.0 - size.log10().floor()).clamp(0.0, 12.0) as usize;
    // Adding zero drops the sign of a coordinate that rounds to nothing.
    let [x, y, z] =
        point.to_array().map(|value| (value * 10f64.powi(decimals as i32)).round() / 10f64.powi(decimals as i32) + 0.0);
    format!("({x:.decimals$}, {y:.decimals$}, {z:.decimals$})")
}

/// The name by which the command line knows a value.
pub fn flag_value(value: &impl clap::ValueEnum) -> String {
    value.to_possible_value().map(|possible| possible.get_name().to_owned()).unwrap_or_default()
}

/// The curves of a document, described.
pub struct Contents<'a> {
    document: &'a Document,
    pub curves: Vec<Described<'a>>,
}

impl<'a> Contents<'a> {
    pub fn of(document: &'a Document) -> Self {
        Self { document, curves: document.curves.par_iter().map(|entry| Described::new(&entry.curve)).collect() }
    }

    /// What there is to say of each curve alone. `more` adds to its entry in the report, and returns lines for the summary.
    pub fn findings(&self, mut more: impl FnMut(usize, &mut Value) -> String) -> Findings {
        let (units, mut entries, mut summary) = (self.document.units, Vec::new(), String::new());
        for (index, (described, named)) in self.curves.iter().zip(&self.document.curves).enumerate() {
            let mut entry = described.entry(&named.name, None);
            let (heading, mut details) =
                (heading("curve", index, &named.name, self.curves.len()), described.lines("curve", units));
            if let Some(design) = &named.design {
                parameters::add_to_entry(design, &mut entry);
                details += &parameters::lines(design, units);
            }
            details += &more(index, &mut entry);
            summary += &if self.curves.len() > crate::shapes::MAX_DETAILED {
                format!("{heading}: {}\n", caption(std::slice::from_ref(described), units))
            } else {
                format!("{heading}\n{details}")
            };
            entries.push(entry);
        }
        Findings { report: json!({"units": units.symbol(), "curves": entries}), summary, misses: Vec::new() }
    }

    /// A sheet on which curves that carry on from one another are one trace.
    pub fn sheet(&self, title: &str) -> CurveSheet {
        let meet = |a: &Described, b: &Described| Joint::between(a.curve, b.curve).continuity > Continuity::Apart;
        let mut entries = self.document.curves.iter();
        let trace = |chain: &[Described]| {
            let mut trace = Trace::of_curves(chain.iter().map(|described| described.curve.clone()).collect());
            let first = entries.by_ref().take(chain.len()).reduce(|first, _| first);
            let name = first.map_or("", |entry| entry.name.as_str());
            trace.exact = first.filter(|_| chain.len() == 1).and_then(|entry| entry.design.as_ref()?.trace().ok());
            trace.caption =
                format!("{name}{}{}", if name.is_empty() { "" } else { ": " }, caption(chain, self.document.units));
            trace
        };
        CurveSheet::new(title, self.document.units, self.curves.chunk_by(meet).map(trace).collect())
    }
}

/// A file's name without its folder and extension.
pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
