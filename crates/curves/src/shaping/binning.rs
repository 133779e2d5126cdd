//! A few probes that stand for all the points of a piece.

use std::ops::Range;

use glam::DVec3;

use super::{Piece, Probe};
use crate::draft::Draft;
use crate::scan::{Sample, length_shares};

/// A bin with no more points than this is not thinned.
const FEW: usize = 3;
/// In space, a bin keeps its furthest point in each of these directions across the curve; in the plane, the first two.
const SECTORS: [(f64, f64); 6] = [(1.0, 0.0), (-1.0, 0.0), (0.5, 0.866), (-0.5, 0.866), (0.5, -0.866), (-0.5, -0.866)];
/// Mid-ranges stand for the bins if they have less than this share of the variance of the means, over at least this many.
const MID_RANGE_GAIN: f64 = 0.85;
const MIN_BINS: usize = 24;
/// A step between points gets a probe in its middle if it is longer than both of these.
const PROBED_SHARE_OF_BIN: f64 = 0.6;
const PROBED_TOLERANCES: f64 = 4.0;
/// The curve may pass that middle at this many times the distance of a circular arc, and this many tolerances more.
const GAP_SAGITTAS: f64 = 2.0;
const GAP_TOLERANCES: f64 = 1.5;

/// A point as a probe, and how it lies from the draft.
struct Reading {
    probe: Probe,
    offset: DVec3,
    tangent: DVec3,
}

impl Reading {
    /// The signed distance in the plane.
    fn aside(&self) -> f64 {
        self.tangent.x * self.offset.y - self.tangent.y * self.offset.x
    }
}

/// What is kept of the readings of a bin.
struct Digest {
    /// Its furthest points, or all of them if they are few and it has no middle.
    rims: Vec<Probe>,
    middle: Option<Middle>,
}

struct Middle {
    u: f64,
    mean: DVec3,
    mean_aside: f64,
    mid_range: f64,
    /// The direction in which those two are measured.
    across: DVec3,
}

impl Piece {
    /// The mean of the points of each bin, at its station.
    pub fn means(&self, edges: &[f64]) -> Vec<Sample> {
        let mut means = self.section.thinned(edges);
        means.iter_mut().filter(|_| self.planar).for_each(|mean| mean.place.z = 0.0);
        means
    }

    /// For the points of each bin, their middle and their furthest from a draft that is already near them.
    ///
    /// The middle is the draft's point plus the mean offset, so unlike a centroid it does not sink into a bend. Where
    /// the noise has hard limits, as rounding has, the middle of the range is the better estimate, and is taken instead.
    pub fn probes(&self, draft: &Draft, edges: &[f64]) -> Vec<Probe> {
        let (bins, mut readings, mut digests) = (self.section.bins(edges), Vec::new(), Vec::new());
        let (mut earlier, mut squares) = ([None::<DVec3>; 2], 0.0);
        for bin in &bins {
            readings.clear();
            self.survey(draft, bin.clone(), |probe, foot| {
                if let [Some(first), Some(second)] = earlier {
                    squares += (first - 2.0 * second + foot.offset).length_squared();
                }
                earlier = [earlier[1], Some(foot.offset)];
                readings.push(Reading { probe, offset: foot.offset, tangent: foot.tangent })
            });
            digests.push(self.digest(draft, &readings, bin));
        }
        // A second difference has six times the variance of independent noise, and none of a smooth error.
        let variance = squares / (6 * self.section.points.len()) as f64;
        let gain = self.planar.then(|| mid_range_gain(&digests)).flatten();
        let centres: Vec<f64> = bins
            .iter()
            .map(|bin| self.section.stations[bin.start].midpoint(self.section.stations[bin.end - 1]))
            .collect();
        let mut probes = Vec::new();
        for ((bin, Digest { rims, middle }), share) in bins.iter().zip(digests).zip(length_shares(&centres)) {
            let count = bin.len() as f64;
            let Some(Middle { u, mean, mid_range, across, .. }) = middle else {
                probes.extend(rims.into_iter().map(|probe| Probe { weight: share / count, variance, ..probe }));
                continue;
            };
            let place = draft.derivatives::<1>(u)[0] + if gain.is_some() { mid_range * across } else { mean };
            let middle = Probe::averaging(Sample { place, u, weight: share });
            probes.push(Probe { variance: variance * gain.unwrap_or(1.0) / count, ..middle });
            probes.extend(rims);
        }
        probes.extend(self.gap_guards(edges));
        probes
    }

    fn digest(&self, draft: &Draft, readings: &[Reading], bin: &Range<usize>) -> Digest {
        if readings.len() <= FEW {
            return Digest { rims: readings.iter().map(|reading| reading.probe.clone()).collect(), middle: None };
        }
        let (central, count) = (&readings[readings.len() / 2], readings.len() as f64);
        let [x, y] = self.across(central.tangent);
        let furthest = |&(cos, sin): &(f64, f64)| {
            let excess = |reading: &Reading| reading.offset.dot(cos * x + sin * y) - reading.probe.limit;
            let rim =
                readings.iter().fold(&readings[0], |best, own| if excess(own) > excess(best) { own } else { best });
            Probe { peers: bin.clone(), ..rim.probe.clone() }
        };
        let shifts =
            readings.iter().map(|reading| reading.probe.u - central.probe.u).map(|shift| shift - shift.round());
        let middle = Middle {
            u: draft.wrapped(central.probe.u + shifts.sum::<f64>() / count),
            mean: readings.iter().map(|reading| reading.offset).sum::<DVec3>() / count,
            mean_aside: readings.iter().map(Reading::aside).sum::<f64>() / count,
            mid_range: mid_range(readings),
            across: x,
        };
        let sectors = &SECTORS[..if self.planar { 2 } else { SECTORS.len() }];
        Digest { rims: sectors.iter().map(furthest).collect(), middle: Some(middle) }
    }

    /// Loose probes that keep the curve from wandering off between points that lie far apart.
    fn gap_guards(&self, edges: &[f64]) -> impl Iterator<Item = Probe> {
        let (points, stations) = (&self.section.points, &self.section.stations);
        let mut bin = 0;
        let is_gap = move |&next: &usize| {
            while bin + 2 < edges.len() && edges[bin + 1] < stations[next - 1].midpoint(stations[next]) {
                bin += 1;
            }
            stations[next] - stations[next - 1] > PROBED_SHARE_OF_BIN * (edges[bin + 1] - edges[bin])
                && points[next].place.distance(points[next - 1].place) > PROBED_TOLERANCES * self.tolerance
        };
        (1..points.len()).filter(is_gap).map(move |next| {
            let (from, to, u) =
                (points[next - 1].place, points[next].place, stations[next - 1].midpoint(stations[next]));
            let held = self.ends.iter().flatten().zip([next == 1, next + 1 == points.len()]).filter(|end| end.1);
            let forced = held.map(|(end, _)| {
                let turn = end.tangent.map_or(0.0, |tangent| tangent.angle_between(to - from));
                turn + end.curvature.map_or(0.0, |curvature| curvature.abs() * from.distance(to))
            });
            // The sagitta of an arc is its chord times an eighth of its turn.
            let sagitta = from.distance(to) * (self.section.turn_about(u) + 2.0 * forced.sum::<f64>()) / 8.0;
            let place = if self.planar { from.midpoint(to).with_z(0.0) } else { from.midpoint(to) };
            Probe::guarding(place, u, GAP_SAGITTAS * sagitta + GAP_TOLERANCES * self.tolerance)
        })
    }
}

fn mid_range(readings: &[Reading]) -> f64 {
    let (low, high) = readings
        .iter()
        .map(Reading::aside)
        .fold((f64::MAX, f64::MIN), |(low, high), aside| (low.min(aside), high.max(aside)));
    low.midpoint(high)
}

/// The variance of the bins' mid-ranges as a share of that of their means, if it is clearly less.
fn mid_range_gain(digests: &[Digest]) -> Option<f64> {
    let full: Vec<&Middle> = digests.iter().filter_map(|digest| digest.middle.as_ref()).collect();
    let scatter = |of: fn(&Middle) -> f64| full.windows(2).map(|pair| (of(pair[1]) - of(pair[0])).powi(2)).sum::<f64>();
    let share = scatter(|middle| middle.mid_range) / scatter(|middle| middle.mean_aside);
    (full.len() >= MIN_BINS && share < MID_RANGE_GAIN).then_some(share)
}
