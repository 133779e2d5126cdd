//! From a whole scan to its smooth pieces, and their curves.

use fairline_spline::{Curve, Progress};
use glam::DVec3;

use super::DEGREE;
use super::economise::MIN_CLOSED_SPANS;
use super::grow::Stuck;
use super::mirror::Mirror;
use super::stretch::{Stretch, Wish};
use crate::scan::{Noise, Point, Scan, Section, corners, median};
use crate::shaping::{End, Piece};
use crate::{Corners, CurveError, FitOptions, Flaw, FlawKind};

/// The guide of a section follows the points to this share of the tolerance, or else to their noise.
const GUIDE_SHARE: f64 = 0.5;
/// The polygon of the last resort follows them to this share.
const POLYGON_SHARE: f64 = 0.125;
/// A tolerance that the given number of spans cannot meet is widened by this factor until they can.
const WIDENING: f64 = 1.25;
/// Past this share of the size, any curve is within the tolerance.
const MAX_TOLERANCE: f64 = 4.0;
/// Where no smooth curve passes, corners are made, and the parts are tried again to this depth.
const MAX_BREAKING_DEPTH: usize = 12;
/// Noise under this share of the tolerance leaves a corner where it was found.
const EXACT_SHARE: f64 = 0.1;
/// Points whose steps are under this many deviations of their noise are a band, with no order for a curve to follow.
const BAND_STEPS: f64 = 3.0;
/// A point this near to the plane, as a share of the size, is hit by a curve in it.
const IN_PLANE: f64 = 1e-12;

/// The sorted sources of the points that the user has named.
pub(crate) struct Marks {
    pub corners: Vec<usize>,
    pub exact: Vec<usize>,
}

/// Curves in local coordinates, and what is wrong with them.
#[derive(Default)]
pub(crate) struct Drawing {
    pub curves: Vec<Curve>,
    pub flaws: Vec<Flaw>,
}

pub(super) struct Outline<'a> {
    pub options: &'a FitOptions,
    pub marks: Marks,
    pub progress: Progress<'a>,
    noise: Noise,
    planar: bool,
}

/// The curves meet the tolerance, unless their spans are given or the points are a band that is wider than it.
pub(crate) fn fit(
    scan: &Scan,
    noise: Noise,
    tolerance: f64,
    options: &FitOptions,
    marks: Marks,
    progress: Progress,
) -> Result<Drawing, CurveError> {
    let step = || median(scan.points.windows(2).map(|pair| pair[0].place.distance(pair[1].place)).collect());
    let is_band = tolerance < noise.white && step() < BAND_STEPS * noise.white;
    let tolerance = if is_band { noise.tolerance } else { tolerance.clamp(Noise::LEAST_TOLERANCE, MAX_TOLERANCE) };
    let mut outline = Outline { options, marks, progress, noise, planar: false };
    let mut stretch = Stretch::whole(scan, options, outline.guide_tolerance(tolerance))?;
    let mirror = options.mirror.map(|plane| Mirror::new(plane, scan.placement, stretch.ends.is_none())).transpose()?;
    if let Some(mirror) = &mirror {
        stretch = mirror.fold(stretch, outline.guide_tolerance(tolerance))?;
    }
    stretch.add_given_ends(tolerance)?;
    let leaves_plane = |point: &Point| outline.is_exact(point) && point.place.z.abs() > IN_PLANE;
    outline.planar = stretch.is_planar(tolerance) && !stretch.points.iter().any(leaves_plane);
    let stretches = outline.cut_at_corners(stretch, tolerance)?;
    let mut drawing = Drawing::default();
    for (index, stretch) in stretches.iter().enumerate() {
        outline.draw(stretch, tolerance, index as f64 / stretches.len() as f64, &mut drawing)?;
    }
    if let Some(mirror) = mirror {
        drawing.curves = mirror.unfold(drawing.curves)?;
    }
    Ok(drawing)
}

impl Outline<'_> {
    fn guide_tolerance(&self, tolerance: f64) -> f64 {
        self.noise.white_bound.clamp(GUIDE_SHARE * tolerance, tolerance)
    }

    pub fn is_exact(&self, point: &Point) -> bool {
        self.marks.exact.binary_search(&point.source).is_ok()
    }

    pub fn piece(&self, stretch: &Stretch, tolerance: f64) -> Piece {
        self.piece_on(Section::new(&stretch.points, self.guide_tolerance(tolerance)), stretch, tolerance)
    }

    fn piece_on(&self, mut section: Section, stretch: &Stretch, tolerance: f64) -> Piece {
        let end = |side: usize, wish: Wish| End {
            place: if wish.end.pinned { wish.end.place } else { wish.place.unwrap_or(section.outermost(side)) },
            ..wish.end
        };
        let ends = stretch.ends.map(|[start, last]| [end(0, start), end(1, last)]);
        // A place that an end is only level with is not on the curve.
        for wish in stretch.ends.iter().flatten().filter(|wish| !wish.end.pinned) {
            section.forget(|point| point.is_added() && Some(point.place) == wish.place);
        }
        Piece { section, ends, planar: self.planar, tolerance }
    }

    pub fn on_plane(&self, place: DVec3) -> DVec3 {
        if self.planar { place.with_z(0.0) } else { place }
    }

    fn cut_at_corners(&self, mut stretch: Stretch, tolerance: f64) -> Result<Vec<Stretch>, CurveError> {
        let section = Section::new(&stretch.points, self.noise.white_bound.max(GUIDE_SHARE * tolerance));
        if section.is_scribble() {
            return Err(CurveError::NoSolution);
        }
        if self.options.corners != Corners::Auto {
            let is_given = |point: &Point| self.marks.corners.binary_search(&point.source).is_ok();
            return Ok(stretch.cut(&self.corners_on(&stretch, is_given)));
        }
        let mut corners = corners::find(&section, stretch.ends.is_none(), tolerance, self.noise.white_bound);
        if corners.is_empty() {
            return Ok(vec![stretch]);
        }
        stretch.points = section.points;
        corners.iter_mut().for_each(|corner| corner.1 = self.on_plane(corner.1));
        if self.noise.white > EXACT_SHARE * tolerance && self.marks.exact.is_empty() {
            self.sharpen(&stretch, &mut corners, tolerance)?;
        }
        Ok(stretch.cut(&corners))
    }

    /// Corners on the inner points that pass a test.
    fn corners_on(&self, stretch: &Stretch, is_corner: impl Fn(&Point) -> bool) -> Vec<(usize, DVec3)> {
        let inner = usize::from(stretch.ends.is_some())..stretch.points.len() - 1;
        let corners = inner.filter(|&index| is_corner(&stretch.points[index]));
        corners.map(|index| (index, self.on_plane(stretch.points[index].place))).collect()
    }

    fn draw(&self, stretch: &Stretch, mut tolerance: f64, done: f64, drawing: &mut Drawing) -> Result<(), CurveError> {
        let wishes = stretch.ends.iter().flatten().map(|wish| wish.end.controls());
        let least = if stretch.ends.is_none() {
            MIN_CLOSED_SPANS
        } else {
            wishes.sum::<usize>().saturating_sub(self.options.degree.unwrap_or(DEGREE))
        };
        if self.options.segments.is_some_and(|segments| segments < least) {
            return Err(CurveError::option(
                "segments",
                format!("must be at least {least} for a curve with these ends"),
            ));
        }
        let depth = if self.options.corners == Corners::Auto { MAX_BREAKING_DEPTH } else { 0 };
        while tolerance <= MAX_TOLERANCE {
            let mut own = Drawing::default();
            match self.draw_within(stretch, tolerance, done, depth, &mut own) {
                Ok(()) => {
                    drawing.curves.append(&mut own.curves);
                    drawing.flaws.append(&mut own.flaws);
                    return Ok(());
                }
                Err(Stuck::Cancelled) => return Err(CurveError::Cancelled),
                Err(_) => tolerance = (WIDENING * tolerance).max(self.noise.tolerance),
            }
        }
        Err(CurveError::NoSolution)
    }

    fn draw_within(
        &self,
        stretch: &Stretch,
        tolerance: f64,
        done: f64,
        depth: usize,
        drawing: &mut Drawing,
    ) -> Result<(), Stuck> {
        let piece = self.piece(stretch, tolerance);
        let (curve, flaws) = match self.smooth_curve(&piece, depth > 0, done) {
            Ok(found) => found,
            Err(Stuck::At(stations)) => {
                let places: Vec<DVec3> = stations.into_iter().map(|station| piece.section.place_at(station)).collect();
                let corners = self.corners_on(stretch, |point| places.contains(&point.place));
                let depth = if corners.is_empty() { 0 } else { depth - 1 };
                let parts = stretch.cut(&corners);
                return parts.iter().try_for_each(|part| self.draw_within(part, tolerance, done, depth, drawing));
            }
            Err(Stuck::Everywhere) if self.options.segments.is_none() => {
                self.rounded_polygon(stretch, tolerance, done)?
            }
            Err(stuck) => return Err(stuck),
        };
        drawing.curves.push(curve);
        drawing.flaws.extend(flaws);
        Ok(())
    }

    /// The last resort, which meets any tolerance.
    fn rounded_polygon(&self, stretch: &Stretch, tolerance: f64, done: f64) -> Result<(Curve, Vec<Flaw>), Stuck> {
        let piece = self.piece_on(Section::new(&stretch.points, POLYGON_SHARE * tolerance), stretch, tolerance);
        let draft = self.batten_job(&piece, false, done).rounded_polygon().ok_or(Stuck::Everywhere)?;
        let curve = draft.to_curve().map_err(|_| Stuck::Everywhere)?;
        let flaw = Flaw { kind: FlawKind::Faceted, point: curve.point(0.5) };
        Ok((curve, vec![flaw]))
    }
}
