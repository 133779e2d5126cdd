//! The inequalities of one step, handed to the solver as they are found to be broken.

use fairline_spline::Inequality;

use super::pattern::COUNTED;
use super::{Aim, Bends, Model, Trait};

/// A distance may pass its bound by this share of the tolerance, and a curvature by this share of the mean magnitude.
const DISTANCE_LEEWAY: f64 = 5e-4;
const CURVATURE_LEEWAY: f64 = 2e-4;
/// In a window, a ripple up to this share of the mean magnitude that is there already may stay. Its far side may be
/// out of the window's reach.
const KEPT_RIPPLE: f64 = COUNTED;

/// A sample of the curvature within a run.
struct Member {
    sample: usize,
    /// Its curvature times the run's sign.
    value: f64,
    /// How far it may lie below zero, or below the highest before it.
    ripple: f64,
}

struct Chain {
    kind: Trait,
    sign: f64,
    members: Vec<Member>,
}

pub(super) struct Limits<'a> {
    model: &'a Model,
    chains: Vec<Chain>,
    /// The samples that can move, each with the inverse length of its row.
    moving: Vec<usize>,
    inverse_norms: Vec<f64>,
    changes: Vec<f64>,
    tolerance: Option<f64>,
    curvature_leeway: f64,
}

impl<'a> Limits<'a> {
    pub fn new(model: &'a Model, bends: &Bends, tolerance: f64, aim: &Aim) -> Self {
        let (total, mut chains) = (bends.samples.len(), Vec::new());
        let moves = |sample: usize| !model.curvatures.get(sample).is_empty();
        let moving: Vec<usize> = model.curvatures.filled().filter(|_| aim.pattern.is_some()).collect();
        let (ripple, kept) = (aim.ripple * bends.mean_magnitude, KEPT_RIPPLE * bends.mean_magnitude);
        for (pattern, kind) in aim.pattern.iter().flat_map(|pattern| [(pattern, Trait::Sign), (pattern, Trait::Slope)])
        {
            for (samples, sign) in pattern.members(kind, bends, aim.zone, model.unknowns.window) {
                let (mut members, mut highest) = (Vec::<Member>::new(), f64::NEG_INFINITY);
                for sample in samples.map(|sample| if sample < total { sample } else { sample % total }) {
                    let value = sign * bends.samples[sample].curvature;
                    highest = if kind == Trait::Sign { 0.0 } else { highest.max(value) };
                    let is_kept = !model.unknowns.window.is_whole() && highest - value < kept;
                    members.push(Member {
                        sample,
                        value,
                        ripple: if is_kept { ripple.max(highest - value) } else { ripple },
                    });
                }
                let Some(first) = members.iter().position(|member| moves(member.sample)) else { continue };
                let last = members.iter().rposition(|member| moves(member.sample)).unwrap_or(first);
                // Of the samples that stay, only the highest before and the lowest after can bind.
                let by_value = |&a: &usize, &b: &usize| members[a].value.total_cmp(&members[b].value);
                let outer = [(0..first).max_by(by_value), (last + 1..members.len()).min_by(by_value)];
                let binds = |index: usize| {
                    (first..=last).contains(&index) || (kind == Trait::Slope && outer.contains(&Some(index)))
                };
                let members =
                    members.into_iter().enumerate().filter(|entry| binds(entry.0)).map(|entry| entry.1).collect();
                chains.push(Chain { kind, sign, members });
            }
        }
        let mut inverse_norms = vec![0.0; total];
        for &sample in &moving {
            let squares: f64 = model.curvatures.get(sample).iter().map(|entry| entry.1 * entry.1).sum();
            inverse_norms[sample] = if squares > 0.0 { 1.0 / squares.sqrt() } else { 0.0 };
        }
        let (tolerance, curvature_leeway) = (aim.guarded.then_some(tolerance), CURVATURE_LEEWAY * bends.mean_magnitude);
        Self { model, chains, moving, inverse_norms, changes: vec![0.0; total], tolerance, curvature_leeway }
    }

    /// Fills in the inequality that `x` breaks by the longest way, if it breaks any.
    pub fn find_broken(&mut self, x: &[f64], broken: &mut Inequality) -> bool {
        let excess = self.model.unknowns.excess();
        if x[excess] < -DISTANCE_LEEWAY * self.tolerance.unwrap_or(f64::INFINITY) {
            broken.row.push((excess, 1.0));
            broken.bound = 0.0;
            return true;
        }
        let by_curvature = self.worst_curvature(x, self.curvature_leeway, broken);
        self.worst_distance(x, by_curvature, broken) || by_curvature > 0.0
    }

    /// Whether the curvature keeps to the pattern as it is, to within this many leeways.
    pub fn curvature_holds(&mut self, leeways: f64) -> bool {
        let still = vec![0.0; self.model.distances.size()];
        self.worst_curvature(&still, leeways * self.curvature_leeway, &mut Inequality::default()) == 0.0
    }

    /// Returns about how far the control points are from keeping the inequality, or zero if none is broken.
    fn worst_curvature(&mut self, x: &[f64], leeway: f64, broken: &mut Inequality) -> f64 {
        for &sample in &self.moving {
            self.changes[sample] = self.model.curvatures.times(sample, x);
        }
        let (mut longest, mut worst) = (0.0, None);
        for chain in &self.chains {
            let (mut highest, mut peak) =
                (if chain.kind == Trait::Sign { 0.0 } else { f64::NEG_INFINITY }, None::<&Member>);
            for member in &chain.members {
                let value = member.value + chain.sign * self.changes[member.sample];
                let shortfall = highest - value - member.ripple;
                if shortfall > leeway {
                    let ease =
                        self.inverse_norms[member.sample].max(peak.map_or(0.0, |peak| self.inverse_norms[peak.sample]));
                    if shortfall * ease > longest {
                        (longest, worst) = (shortfall * ease, Some((chain.sign, member, peak)));
                    }
                } else if chain.kind == Trait::Slope && value > highest {
                    (highest, peak) = (value, Some(member));
                }
            }
        }
        if let Some((sign, member, peak)) = worst {
            for (sample, sign) in [(member.sample, sign)].into_iter().chain(peak.map(|peak| (peak.sample, -sign))) {
                broken.row.extend(
                    self.model.curvatures.get(sample).iter().map(|&(unknown, factor)| (unknown, sign * factor)),
                );
            }
            broken.bound = peak.map_or(0.0, |peak| peak.value) - member.value - member.ripple;
        }
        longest
    }

    /// Replaces the inequality if a distance is over its bound by more than `least`. In space the bound is a circle,
    /// and the inequality its tangent.
    fn worst_distance(&self, x: &[f64], least: f64, broken: &mut Inequality) -> bool {
        let Some(tolerance) = self.tolerance else { return false };
        let (Model { unknowns, bounds, offsets, .. }, excess) = (self.model, self.model.unknowns.excess());
        let (mut longest, mut worst) = (least.max(DISTANCE_LEEWAY * tolerance), None);
        for (index, bound) in bounds.iter().enumerate() {
            let mut offset = bound.offset;
            offset[0] -= offsets.times(index * unknowns.freedoms, x);
            let distance = if unknowns.freedoms == 1 {
                offset[0].abs()
            } else {
                offset[1] -= offsets.times(2 * index + 1, x);
                (offset[0] * offset[0] + offset[1] * offset[1]).sqrt()
            };
            let over = distance - bound.room - x[excess];
            if over > longest {
                (longest, worst) = (over, Some((index, offset.map(|part| part / distance))));
            }
        }
        let Some((index, direction)) = worst else { return false };
        broken.row.clear();
        broken.row.push((excess, 1.0));
        broken.bound = -bounds[index].room;
        for (freedom, share) in direction.into_iter().enumerate().take(unknowns.freedoms) {
            let row = offsets.get(index * unknowns.freedoms + freedom);
            broken.row.extend(row.iter().map(|&(unknown, factor)| (unknown, share * factor)));
            broken.bound += share * bounds[index].offset[freedom];
        }
        true
    }
}
