//! What every subcommand ends with: files, then a summary or a report, then an exit code.

use std::io::Write;
use std::path::{Path, PathBuf};

use fairline::{
    CurveError, Document, FileError, Format, MeshError, Picture, PictureFormat, SurfaceError, WriteOptions,
};
use fairline_pictures::figure;
use serde_json::{Value, json};

use crate::report::stem;

pub enum Outcome {
    Done,
    MissedTolerance,
}

/// Why nothing was written.
pub struct Refusal(pub String);

impl From<FileError> for Refusal {
    fn from(error: FileError) -> Self {
        Self(error.to_string())
    }
}

impl Refusal {
    /// Names an option by its flag.
    pub fn option(name: &str, problem: &str) -> Self {
        match name {
            "tolerance" => Self(format!("the tolerance (--tol) {problem}")),
            _ => Self(format!("--{} {problem}", name.replace('_', "-"))),
        }
    }

    /// Passes a value above zero, or none.
    pub fn unless_positive(name: &str, value: Option<f64>) -> Result<(), Self> {
        match value.filter(|value| !(*value > 0.0 && value.is_finite())) {
            Some(value) => Err(Self::option(name, &format!("must be a number above zero, and is {value}"))),
            None => Ok(()),
        }
    }

    /// Names the file that the cause lies in, unless it lies in an option.
    pub fn about(path: &Path, error: impl Into<Self>) -> Self {
        let Self(cause) = error.into();
        Self(if cause.starts_with("--") || cause.contains("(--tol)") {
            cause
        } else {
            format!("{}: {cause}", path.display())
        })
    }
}

macro_rules! refusal_from {
    ($($error:ident),*) => {$(
        impl From<$error> for Refusal {
            fn from(error: $error) -> Self {
                match error {
                    $error::Option { name, problem, .. } => Self::option(name, &problem),
                    other => Self(other.to_string()),
                }
            }
        }
    )*};
}
refusal_from!(CurveError, SurfaceError, MeshError);

/// A file to write.
pub struct Output<'a> {
    pub path: &'a Path,
    pub bytes: Vec<u8>,
    /// A message, if the content misses its tolerance.
    pub miss: Option<String>,
}

impl<'a> Output<'a> {
    pub fn new(path: &'a Path, bytes: Vec<u8>) -> Self {
        Self { path, bytes, miss: None }
    }
}

/// Writes a line to standard error. With that closed, there is nowhere to say that it failed.
pub fn tell(kind: &str, message: &str) {
    writeln!(std::io::stderr(), "{kind}: {message}").ok();
}

/// Where the geometry goes.
#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct DocumentArguments {
    /// The file to write: .json (Fairline), .step or .igs; for curves also .dxf, .svg, .csv or .xyz; for surfaces and meshes
    /// .stl, .obj, .ply, .off or .glb
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The rows of a .csv output for each curve
    #[arg(long, value_name = "N", default_value_t = WriteOptions::default().samples)]
    samples: usize,
    /// How near the triangles of a mesh output keep to surfaces [default: 5e-5 of the size]
    #[arg(long = "mesh-tol", value_name = "T")]
    mesh_tolerance: Option<f64>,
}

impl DocumentArguments {
    pub fn format(&self) -> Result<Format, FileError> {
        Format::of(&self.output).map_err(|error| FileError::in_content(&self.output, error))
    }

    /// Refuses what is bound to fail, before any work is done.
    pub fn check(&self, report: &ReportArguments) -> Result<(), Refusal> {
        self.format()?;
        Refusal::unless_positive("mesh_tol", self.mesh_tolerance)?;
        report.plot_format()?;
        Ok(())
    }

    pub fn encode(&self, document: &Document) -> Result<Output<'_>, Refusal> {
        self.encode_within(document, None)
    }

    /// Surfaces become triangles within `tolerance`, or else within `--mesh-tol`.
    pub fn encode_within(&self, document: &Document, tolerance: Option<f64>) -> Result<Output<'_>, Refusal> {
        let (format, tolerance, mut options) =
            (self.format()?, tolerance.or(self.mesh_tolerance), WriteOptions::default());
        options.samples = self.samples;
        let tessellated =
            (format.is_mesh() && !document.surfaces.is_empty()).then(|| document.to_mesh(tolerance)).transpose()?;
        let miss =
            tessellated.as_ref().zip(tolerance).filter(|(found, limit)| found.1 > *limit).map(|(found, limit)| {
                format!(
                    "{}: the triangles miss their tolerance by {} {}",
                    self.output.display(),
                    figure(found.1 - limit),
                    document.units
                )
            });
        let meshed = tessellated.map(|found| Document::from_mesh(document.units, found.0));
        let bytes = meshed.as_ref().unwrap_or(document).to_bytes(format, &stem(&self.output), &options);
        let bytes = bytes.map_err(|error| FileError::in_content(&self.output, error))?;
        crate::input::tell_notes(&self.output, document.left_out_of(format).as_slice());
        Ok(Output { path: &self.output, bytes, miss })
    }
}

/// How the result is shown.
#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct ReportArguments {
    /// Draw the result: .png, .svg or one self-contained .html page
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Print one JSON report in place of the summary
    #[arg(long)]
    json: bool,
}

/// What a subcommand has to say.
pub struct Findings {
    /// A JSON object.
    pub report: Value,
    pub summary: String,
    /// A message for each missed tolerance.
    pub misses: Vec<String>,
}

impl Findings {
    /// Nothing yet but the unit.
    pub fn new(units: fairline::Units) -> Self {
        Self { report: json!({"units": units.symbol()}), summary: String::new(), misses: Vec::new() }
    }
}

impl ReportArguments {
    fn plot_format(&self) -> Result<Option<PictureFormat>, FileError> {
        self.plot
            .as_ref()
            .map(|path| PictureFormat::of(path).map_err(|error| FileError::new(path, None, error)))
            .transpose()
    }

    /// Whether the plot is a page, which has room for every view.
    pub fn wants_page(&self) -> bool {
        self.plot_format() == Ok(Some(PictureFormat::Html))
    }

    /// Writes the outputs and the picture together, then prints the findings.
    pub fn deliver<'a>(
        &'a self,
        outputs: impl IntoIterator<Item = Output<'a>>,
        findings: Findings,
        draw: impl FnOnce() -> Picture,
    ) -> Result<Outcome, Refusal> {
        let Findings { mut report, mut summary, mut misses } = findings;
        let mut files = Vec::new();
        for Output { path, bytes, miss } in outputs {
            files.push((path, bytes));
            misses.extend(miss);
        }
        if let Some((path, format)) = self.plot.as_deref().zip(self.plot_format()?) {
            let bytes = draw().with_details(&summary).to_bytes(format);
            files.push((path, bytes.map_err(|error| FileError::new(path, None, error))?));
        }
        let places: Vec<_> = files.iter().map(|file| std::path::absolute(file.0).ok()).collect();
        if let Some(index) = (1..files.len()).find(|&index| places[..index].contains(&places[index])) {
            return Err(
                FileError::new(files[index].0, None, "is named for two outputs; give them different names").into()
            );
        }
        fairline::write_files(&files.iter().map(|(path, bytes)| (*path, bytes.as_slice())).collect::<Vec<_>>())?;

        let written: Vec<String> = files.iter().map(|file| file.0.display().to_string()).collect();
        if !written.is_empty() {
            summary += &format!("wrote {}\n", written.join(" and "));
        }
        report["written"] = json!(written);
        // The files are in place, so a reader that has gone away is no failure.
        write!(std::io::stdout(), "{}", if self.json { format!("{report:#}\n") } else { summary }).ok();
        misses.iter().for_each(|miss| tell("warning", miss));
        Ok(if misses.is_empty() { Outcome::Done } else { Outcome::MissedTolerance })
    }
}
