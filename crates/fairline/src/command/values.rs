//! Values on the command line that are several numbers.

use fairline::{Corners, DVec3};

/// Finite numbers between commas.
pub fn numbers(text: &str) -> Result<Vec<f64>, String> {
    let number = |word: &str| {
        word.trim()
            .parse::<f64>()
            .ok()
            .filter(|value| value.is_finite())
            .ok_or(format!("{word:?} is not a finite number"))
    };
    text.split(',').map(number).collect()
}

/// The index of a point, from its number.
pub fn point_number(word: &str) -> Result<usize, String> {
    let index = word.trim().parse::<usize>().ok().and_then(|number| number.checked_sub(1));
    index.ok_or(format!("{word:?} is not the number of a point, counted from 1"))
}

/// `auto`, `none`, or the numbers of points between commas.
pub fn outline_corners(text: &str) -> Result<Corners, String> {
    match text {
        "auto" => Ok(Corners::Auto),
        "none" => Ok(Corners::None),
        _ => {
            let indices = text.split(',').map(point_number).collect::<Result<_, _>>();
            indices.map(Corners::At).map_err(|cause| format!("{cause}; give auto, none, or numbers such as 4,9"))
        }
    }
}

pub fn point(text: &str) -> Result<DVec3, String> {
    match numbers(text)?[..] {
        [x, y] => Ok(DVec3::new(x, y, 0.0)),
        [x, y, z] => Ok(DVec3::new(x, y, z)),
        _ => Err("two or three numbers were expected, such as 10,0,2.5".to_owned()),
    }
}

/// A vector, or one angle in the xy plane.
pub fn direction(text: &str) -> Result<DVec3, String> {
    match numbers(text)?[..] {
        [degrees] => Ok(DVec3::X.rotate_z(degrees.to_radians())),
        _ => point(text),
    }
}

/// A vector that is not zero, or an axis such as `z` or `-y`.
pub fn vector(text: &str) -> Result<DVec3, String> {
    let (sign, name) = text.strip_prefix('-').map_or((1.0, text.trim_start_matches('+')), |name| (-1.0, name));
    match ["x", "y", "z"].iter().position(|axis| axis.eq_ignore_ascii_case(name)) {
        Some(axis) => Ok(sign * DVec3::AXES[axis]),
        None => point(text)?.try_normalize().ok_or("a direction cannot be zero".to_owned()),
    }
}

pub fn positive(text: &str) -> Result<f64, String> {
    match numbers(text)?[..] {
        [value] if value > 0.0 => Ok(value),
        _ => Err("one number above zero was expected".to_owned()),
    }
}

/// Two corners, `x,y,z:x,y,z`. A coordinate that is left empty sets no limit.
pub fn corners(text: &str) -> Result<[DVec3; 2], String> {
    let usage = || {
        "two corners were expected, such as 0,-500,800:1200,500,1500; leave a coordinate empty for no limit".to_owned()
    };
    let corner = |text: &str, open: f64| {
        let parts = text
            .split(',')
            .map(|word| if word.trim().is_empty() { Ok(open) } else { numbers(word).map(|found| found[0]) });
        parts.collect::<Result<Vec<f64>, String>>()?.try_into().map(DVec3::from_array).map_err(|_| usage())
    };
    let (first, second) = text.split_once(':').ok_or_else(usage)?;
    let (first, second) = (corner(first, f64::NEG_INFINITY)?, corner(second, f64::INFINITY)?);
    Ok([first.min(second), first.max(second)])
}
