//! Stray points.
//!
//! Method: cubics are fitted to overlapping runs of points, each to the two thirds that agree best. A point strays by
//! its least distance from any of the cubics about it, so the side of a corner vouches for its own points. Up to a
//! third of a run, which is ten points in a row, can be strays.

use glam::DVec3;

use super::cubic::LocalCubic;
use super::{Point, Scan, median};

/// Between these, a run is a share of all points, so that a cubic can follow it.
const SHORTEST_RUN: usize = 9;
const LONGEST_RUN: usize = 32;
const RUNS_PER_SECTION: usize = 8;
/// Each point is in this many runs.
const OVERLAP: usize = 4;
const MAX_ROUNDS: usize = 8;
/// A stray is further than this share of the tolerance, and than this many times the usual distance.
const TOLERANCE_SHARE: f64 = 0.8;
const MEDIANS: f64 = 3.5;
/// A run may scatter by this many times as much as the tightest about a point.
const LOOSER: f64 = 2.5;

impl Scan {
    /// The indices among the given points of at most `most` strays, in order. The furthest are taken first.
    pub fn strays(&self, given: &[DVec3], tolerance: f64, most: usize) -> Vec<usize> {
        let mut sources = Vec::new();
        for stray in furthest_first(&self.points, tolerance, most) {
            // The scan holds a repeated point once.
            let source = self.points[stray].source;
            let repeats = (source..given.len()).take_while(|&other| given[other] == given[source]);
            if sources.len() + repeats.clone().count() <= most {
                sources.extend(repeats);
            }
        }
        sources.sort_unstable();
        sources
    }
}

fn furthest_first(points: &[Point], tolerance: f64, most: usize) -> Vec<usize> {
    let run = (points.len() / RUNS_PER_SECTION).clamp(SHORTEST_RUN, LONGEST_RUN);
    let Some(last) = points.len().checked_sub(run).filter(|_| most > 0) else { return Vec::new() };
    let measured = |first: usize| {
        let places: Vec<DVec3> = points[first..first + run].iter().map(|point| point.place).collect();
        let distances = trimmed_distances(&places, TOLERANCE_SHARE * tolerance)?;
        Some((first, median(distances.clone()), distances))
    };
    let runs: Vec<_> = (0..last).step_by(run / OVERLAP).chain([last]).filter_map(measured).collect();
    let limit = (TOLERANCE_SHARE * tolerance).max(MEDIANS * median(runs.iter().map(|run| run.1).collect()));
    let (mut tightest, mut straying) = (vec![limit / MEDIANS; points.len()], vec![f64::NAN; points.len()]);
    for (first, scatter, _) in &runs {
        tightest[*first..first + run].iter_mut().for_each(|least| *least = least.min(*scatter));
    }
    for (first, scatter, distances) in &runs {
        // A cubic that bends towards strays follows its other points less well than its neighbours do, and has no say.
        for (index, distance) in (*first..).zip(distances).filter(|(index, _)| *scatter <= LOOSER * tightest[*index]) {
            straying[index] = straying[index].min(*distance);
        }
    }
    let mut found: Vec<usize> = (0..points.len()).filter(|&index| straying[index] > limit).collect();
    found.sort_by(|&a, &b| straying[b].total_cmp(&straying[a]));
    found.truncate(most);
    found
}

fn trimmed_distances(places: &[DVec3], near: f64) -> Option<Vec<f64>> {
    let middle = |part: &[DVec3]| {
        let spread = |&a: &DVec3| part.iter().map(|b| a.distance(*b)).sum::<f64>();
        part.iter().map(|place| (spread(place), *place)).min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    };
    let (start, end) = places.split_at(places.len() / 2);
    let (start, chord) = (middle(start)?, middle(end)? - middle(start)?);
    // A point far along the line is no nearer to the run for lying on its cubic.
    let beyond = |place: DVec3| (place.distance(start + chord / 2.0) - MEDIANS * chord.length()).max(0.0);
    let mut distances: Vec<f64> =
        places.iter().map(|place| (place - start).reject_from(chord).length() + beyond(*place)).collect();
    let mut kept = Vec::new();
    for round in 0..MAX_ROUNDS {
        let (mut sorted, rank) = (distances.clone(), places.len() - places.len() / 3 - 1);
        let agreeing = *sorted.select_nth_unstable_by(rank, f64::total_cmp).1;
        // The first distances are from a line. After that, taking back what is near lets the cubic reach the run's ends.
        let limit = if round == 0 { agreeing } else { agreeing.max(near) };
        let now: Vec<DVec3> =
            places.iter().zip(&distances).filter(|entry| *entry.1 <= limit).map(|entry| *entry.0).collect();
        if now == kept {
            break;
        }
        let cubic = LocalCubic::through(start, chord, &now)?;
        (kept, distances) = (now, places.iter().map(|&place| cubic.distance(place)).collect());
    }
    Some(distances)
}
