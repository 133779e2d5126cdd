//! What the tests of point lists share.

use fairline_formats::{FormatError, PointList, PointOptions};

pub fn read(bytes: impl AsRef<[u8]>) -> Result<PointList, FormatError> {
    PointList::from_bytes(bytes.as_ref(), &PointOptions::default())
}

#[track_caller]
pub fn assert_refused(text: &str, line: usize, cause: &str) {
    let error = read(text).unwrap_err();
    assert!(error.line == Some(line) && error.cause.contains(cause), "{error}");
}
