//! Where a curvature graph keeps its sign, and where it keeps its slope.

use std::ops::RangeInclusive;

use super::{Bends, Shape, Window};
use crate::measure::runs::{NOTICEABLE, crossings, turns};

/// Here a swing counts from far under what the measures count, so that no ripple hides just beneath their threshold.
pub(super) const COUNTED: f64 = NOTICEABLE / 4.0;

/// Ordered as the fit ranks curves: by inflections first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Count {
    pub inflections: usize,
    pub extrema: usize,
}

/// What a run keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trait {
    Sign,
    Slope,
}

/// A stretch on which the curvature, or its slope, has one sign. Past 1, `to` runs across the seam.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub from: f64,
    pub to: f64,
    pub sign: f64,
}

#[derive(Clone, Debug)]
struct Changes {
    /// The parameters at which the sign changes, rising.
    places: Vec<f64>,
    /// The sign before the first of them.
    first: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    closed: bool,
    signs: Changes,
    /// `None` leaves the slope free.
    slopes: Option<Changes>,
}

impl Pattern {
    pub fn of(bends: &Bends) -> Self {
        let values: Vec<f64> = bends.samples.iter().map(|bend| bend.curvature).collect();
        let changes = |found: Vec<(usize, bool)>, trend: f64| Changes {
            places: found.iter().map(|&(index, _)| bends.samples[index].u).collect(),
            first: found.first().map_or(trend.signum(), |&(_, falls)| if falls { 1.0 } else { -1.0 }),
        };
        let least = COUNTED * bends.mean_magnitude;
        let strongest =
            values.iter().copied().fold(0.0, |most: f64, value| if value.abs() > most.abs() { value } else { most });
        Self {
            closed: bends.closed,
            signs: changes(crossings(&values, least, bends.closed), strongest),
            slopes: Some(changes(turns(&values, least, bends.closed), values[values.len() - 1] - values[0])),
        }
    }

    pub fn with_free_slopes(self) -> Self {
        Self { slopes: None, ..self }
    }

    /// With free slopes there is no bound on the extrema.
    pub fn count(&self) -> Count {
        let extrema = self.slopes.as_ref().map_or(usize::MAX, |slopes| slopes.places.len());
        Count { inflections: self.signs.places.len(), extrema }
    }

    pub fn has_changes(&self) -> bool {
        [Trait::Sign, Trait::Slope].into_iter().any(|kind| self.runs(kind).len() > 1)
    }

    fn changes(&mut self, kind: Trait) -> Option<&mut Changes> {
        if kind == Trait::Sign { Some(&mut self.signs) } else { self.slopes.as_mut() }
    }

    /// In a closed pattern, run `i` starts at change `i`; in an open one it ends there.
    pub fn runs(&self, kind: Trait) -> Vec<Run> {
        let changes = if kind == Trait::Sign { Some(&self.signs) } else { self.slopes.as_ref() };
        let Some(Changes { places, first }) = changes else { return Vec::new() };
        let (borders, first) = match places.first() {
            Some(start) if self.closed => ([places, &[start + 1.0][..]].concat(), -first),
            _ => ([&[0.0], &places[..], &[1.0]].concat(), *first),
        };
        let signs = [first, -first].into_iter().cycle();
        borders.windows(2).zip(signs).map(|(pair, sign)| Run { from: pair[0], to: pair[1], sign }).collect()
    }

    /// The pattern in which one run has taken the sign of its neighbours.
    pub fn without_run(mut self, kind: Trait, run: usize) -> Self {
        let closed = self.closed;
        if let Some(Changes { places, first }) = self.changes(kind) {
            let (count, holds_the_start) = (places.len(), if closed { run + 1 == places.len() } else { run == 0 });
            let borders = if closed { [run, (run + 1) % count] } else { [run.saturating_sub(1), run.min(count - 1)] };
            *places = (0..count).filter(|index| !borders.contains(index)).map(|index| places[index]).collect();
            *first *= if holds_the_start { -1.0 } else { 1.0 };
        }
        self
    }

    /// The samples of each run that meets the window, with its sign, leaving out the share `zone` of the run beside each change.
    pub(super) fn members(
        &self,
        kind: Trait,
        bends: &Bends,
        zone: f64,
        window: Window,
    ) -> Vec<(RangeInclusive<usize>, f64)> {
        let runs = self.runs(kind);
        if self.closed && runs.len() == 1 {
            // Twice around, so that every sample comes both before and after every other.
            return vec![(0..=2 * bends.samples.len() - 1, runs[0].sign)];
        }
        let members = |(index, run): (usize, &Run)| {
            let margin = |is_end: bool| if is_end && !self.closed { 0.0 } else { zone * (run.to - run.from) };
            let (from, to) = (run.from + margin(index == 0), run.to - margin(index + 1 == runs.len()));
            (bends.nearest(from)..=bends.nearest(to), run.sign)
        };
        runs.iter().enumerate().filter(|(_, run)| window.meets(run.from, run.to)).map(members).collect()
    }

    /// Moves each change to the place within its zone at which the samples agree with it best.
    pub fn recentre(&mut self, Shape { draft, bends, .. }: &Shape, zone: f64) {
        let (closed, total) = (self.closed, bends.samples.len());
        for kind in [Trait::Sign, Trait::Slope] {
            let members = self.members(kind, bends, zone, Window::whole(draft));
            let Some(changes) = self.changes(kind).filter(|changes| !changes.places.is_empty()) else { continue };
            let mut moved: Vec<(f64, f64)> = Vec::new();
            for (index, (before, sign)) in members.iter().enumerate().take(members.len() - usize::from(!closed)) {
                let next = members.get(index + 1).map_or(members[0].0.start() + total, |after| *after.0.start());
                let (mut area, mut best) = (0.0, (f64::NEG_INFINITY, *before.end()));
                for sample in *before.end()..=next {
                    let value = sign * bends.at(sample).curvature;
                    area += value;
                    let merit = if kind == Trait::Sign { area } else { value };
                    best = if merit > best.0 { (merit, sample) } else { best };
                }
                moved.push((bends.samples[best.1 % total].u, *sign));
            }
            moved.sort_by(|a, b| a.0.total_cmp(&b.0));
            *changes = Changes { first: moved[0].1, places: moved.into_iter().map(|change| change.0).collect() };
        }
    }
}
