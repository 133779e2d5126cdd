use std::fmt;

/// Why some bytes cannot be read, or a document cannot be written in some format.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormatError {
    /// The line at fault, counted from 1, if one is.
    pub line: Option<usize>,
    /// What is wrong, and where possible a way out.
    pub cause: String,
}

impl FormatError {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into() }
    }

    pub(crate) fn at(line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line), cause: cause.into() }
    }

    pub(crate) fn unreadable(error: std::io::Error) -> Self {
        Self::new(format!("cannot be read: {error}"))
    }

    /// The error at a line, unless it already names one.
    pub(crate) fn or_at(self, line: usize) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }
}

impl From<fairline_spline::SplineError> for FormatError {
    fn from(error: fairline_spline::SplineError) -> Self {
        Self::new(error.to_string())
    }
}

impl From<fairline_mesh::MeshError> for FormatError {
    fn from(error: fairline_mesh::MeshError) -> Self {
        Self::new(error.to_string())
    }
}

impl fmt::Display for FormatError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(out, "line {line}: {}", self.cause),
            None => out.write_str(&self.cause),
        }
    }
}

impl std::error::Error for FormatError {}
