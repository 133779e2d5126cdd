//! Least squares plus piecewise linear penalties, in time that is linear in the number of unknowns.

use crate::band::Band;

/// The most consecutive unknowns that one row can reach.
pub const MAX_ROW_WIDTH: usize = 24;
/// A step stops this far short of the boundary, as a share of the way there.
const STEP_SHARE: f64 = 0.99;
/// Mehrotra's method takes 10 to 25 iterations. Past this it is stuck on rounding.
const MAX_ITERATIONS: usize = 60;
/// The start's imbalance of forces must have shrunk to this share of itself.
const BALANCED: f64 = 1e-7;

/// `value + row · x`, where the row starts at the unknown `first`.
#[derive(Clone, Copy)]
struct Term {
    first: usize,
    value: f64,
}

/// A convex cost: weighted squares and hinges of linear terms, each of a few consecutive unknowns.
///
/// A hinge with a steep slope is an inequality that yields where it cannot be kept, so there is always a solution.
pub struct HingeProgram {
    size: usize,
    cyclic: bool,
    /// Rows are padded to this length.
    stride: usize,
    squares: Vec<(Term, f64)>,
    square_rows: Vec<f64>,
    /// Each with its slopes below and above zero.
    hinges: Vec<(Term, [f64; 2])>,
    hinge_rows: Vec<f64>,
}

impl HingeProgram {
    /// No cost yet, for rows of up to `width` unknowns. If `cyclic`, a row may run on from the last unknown to the first.
    pub fn new(size: usize, width: usize, cyclic: bool) -> Self {
        let stride = width.next_multiple_of(8).clamp(8, MAX_ROW_WIDTH);
        let (squares, square_rows, hinges, hinge_rows) = Default::default();
        Self { size, cyclic, stride, squares, square_rows, hinges, hinge_rows }
    }

    /// Adds `weight × (value + row · x[first..])²`.
    pub fn add_square(&mut self, first: usize, row: &[f64; MAX_ROW_WIDTH], value: f64, weight: f64) {
        self.square_rows.extend_from_slice(&row[..self.stride]);
        self.squares.push((Term { first, value }, weight));
    }

    /// Adds the magnitude of `value + row · x[first..]`, times `below` where that is negative and `above` where positive.
    pub fn add_hinge(&mut self, first: usize, row: &[f64; MAX_ROW_WIDTH], value: f64, [below, above]: [f64; 2]) {
        if below + above > 0.0 {
            self.hinge_rows.extend_from_slice(&row[..self.stride]);
            self.hinges.push((Term { first, value }, [below, above]));
        }
    }

    /// The `x` of least cost, or `None` if the arithmetic overflows. The squares must leave no direction free.
    ///
    /// Method: the primal-dual interior-point method of Mehrotra (1992), from zero. `gaps` are the duality gaps of one
    /// hinge at which it starts and stops: about what a hinge may cost at zero, and a cost that no longer matters. The
    /// result keeps a little inside each hinge that it rests on.
    pub fn solve(&self, gaps: [f64; 2]) -> Option<Vec<f64>> {
        let mut x = match self.stride {
            _ if self.size == 0 => Vec::new(),
            8 => self.iterate::<8>(gaps),
            16 => self.iterate::<16>(gaps),
            _ => self.iterate::<MAX_ROW_WIDTH>(gaps),
        };
        x.truncate(self.size);
        x.iter().all(|value| value.is_finite()).then_some(x)
    }

    fn iterate<const W: usize>(&self, [first_gap, last_gap]: [f64; 2]) -> Vec<f64> {
        let (square_rows, rows) = (self.square_rows.as_chunks::<W>().0, self.hinge_rows.as_chunks::<W>().0);
        let mut stiffness = Band::<W>::new(self.size, self.cyclic);
        let weighted = self.squares.iter().zip(square_rows).map(|((term, weight), row)| (term.first, row, 2.0 * weight));
        add_outer_products(&mut stiffness, weighted);
        let mut pull = vec![0.0; self.size + W];
        for ((term, weight), row) in self.squares.iter().zip(square_rows) {
            add_row(&mut pull, term.first, row, -2.0 * weight * term.value);
        }
        let firsts: Vec<usize> = self.hinges.iter().map(|hinge| hinge.0.first).collect();
        let mut duals: Vec<Dual> =
            self.hinges.iter().map(|&(term, slopes)| Dual::centred(term.value, slopes, first_gap)).collect();
        let (mut x, mut matrix) = (vec![0.0; self.size + W], stiffness.clone());
        let (mut gap, mut imbalance) = (first_gap, 1.0);
        for _ in 0..MAX_ITERATIONS {
            matrix.copy_from(&stiffness);
            duals.iter_mut().for_each(Dual::prepare);
            let each = || firsts.iter().copied().zip(rows);
            add_outer_products(&mut matrix, each().zip(&duals).map(|((first, row), dual)| (first, row, dual.stiffness)));
            matrix.factorise();
            let mut spring = pull.clone();
            stiffness.subtract_times(&x, &mut spring);
            let direction = |duals: &mut [Dual]| {
                let mut step = spring.clone();
                each().zip(&*duals).for_each(|((first, row), dual)| add_row(&mut step, first, row, -dual.force()));
                matrix.solve(&mut step);
                let strains = each().zip(duals).map(|((first, row), dual)| dual.follow(row_times(first, row, &step)));
                let longest = 1.0 / strains.fold(STEP_SHARE, |most, strain| if strain > most { strain } else { most });
                (step, longest)
            };
            let (predicted, longest) = direction(&mut duals);
            if duals.is_empty() {
                return predicted;
            }
            let reached = mean_gap(&duals, longest.min(1.0));
            let aim = (gap * (reached / gap).powi(3)).max(last_gap / 2.0);
            duals.iter_mut().for_each(|dual| dual.aim_at(aim, longest.min(1.0)));
            let (step, longest) = direction(&mut duals);
            let share = STEP_SHARE * longest;
            x.iter_mut().zip(step).for_each(|(value, change)| *value += share * change);
            gap = mean_gap(&duals, share);
            duals.iter_mut().for_each(|dual| dual.advance(share));
            imbalance *= 1.0 - share;
            if (gap <= last_gap && imbalance <= BALANCED) || !gap.is_finite() {
                break;
            }
        }
        x
    }
}

/// The state of one hinge. Each pair is for the side below zero and the side above.
#[derive(Clone, Copy, Default)]
struct Dual {
    /// The term is the second less the first.
    parts: [f64; 2],
    /// The hinge's slope here, and how far that is from the slope of each side.
    slope: f64,
    margins: [f64; 2],
    inverse_margins: [f64; 2],
    stiffness: f64,
    /// What each part shall become if the slope stays.
    aims: [f64; 2],
    part_steps: [f64; 2],
    slope_step: f64,
}

impl Dual {
    /// Both products of a part and its margin are `gap`.
    fn centred(value: f64, [below, above]: [f64; 2], gap: f64) -> Self {
        let blur = gap / (below + above);
        let smaller = blur + blur * blur / ((value * value / 4.0 + blur * blur).sqrt() + value.abs() / 2.0);
        let parts = [smaller + (-value).max(0.0), smaller + value.max(0.0)];
        let margins = parts.map(|part| gap / part);
        let slope = if value < 0.0 { margins[0] - below } else { above - margins[1] };
        Self { parts, slope, margins, ..Self::default() }
    }

    #[inline]
    fn prepare(&mut self) {
        self.inverse_margins = self.margins.map(f64::recip);
        self.stiffness = 1.0 / (self.parts[0] * self.inverse_margins[0] + self.parts[1] * self.inverse_margins[1]);
        self.aims = [0.0; 2];
    }

    #[inline]
    fn shortfall(&self) -> f64 {
        self.parts[1] - self.parts[0] - self.aims[1] + self.aims[0]
    }

    /// The slope after a step that leaves the term as it is.
    #[inline]
    fn force(&self) -> f64 {
        self.slope + self.stiffness * self.shortfall()
    }

    /// Finds the steps that go with a change of the term. Returns the largest share of a part or a margin that they use up.
    #[inline]
    fn follow(&mut self, change: f64) -> f64 {
        self.slope_step = self.stiffness * (change + self.shortfall());
        let used = [-self.slope_step * self.inverse_margins[0], self.slope_step * self.inverse_margins[1]];
        self.part_steps = [0, 1].map(|side| self.aims[side] + self.parts[side] * (used[side] - 1.0));
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        let spent = [0, 1].map(|side| larger(used[side], -self.part_steps[side] / self.parts[side]));
        larger(spent[0], spent[1])
    }

    /// Aims at a gap, less the product of the steps that Newton's method leaves out, as far as they could be taken.
    #[inline]
    fn aim_at(&mut self, gap: f64, share: f64) {
        let products = [self.part_steps[0] * self.slope_step, -self.part_steps[1] * self.slope_step];
        self.aims = [0, 1].map(|side| (gap - share * products[side]) * self.inverse_margins[side]);
    }

    #[inline]
    fn advance(&mut self, share: f64) {
        let step = share * self.slope_step;
        self.parts = [0, 1].map(|side| self.parts[side] + share * self.part_steps[side]);
        self.margins = [self.margins[0] + step, self.margins[1] - step];
        self.slope += step;
    }
}

/// The mean product of a part and its margin, after a share of the steps.
fn mean_gap(duals: &[Dual], share: f64) -> f64 {
    let gap = |dual: &Dual| {
        let mut moved = *dual;
        moved.advance(share);
        moved.parts[0] * moved.margins[0] + moved.parts[1] * moved.margins[1]
    };
    duals.iter().map(gap).sum::<f64>() / (2 * duals.len()) as f64
}

#[inline]
fn add_row<const W: usize>(sum: &mut [f64], first: usize, row: &[f64; W], factor: f64) {
    sum[first..first + W].iter_mut().zip(row).for_each(|(sum, entry)| *sum += factor * entry);
}

#[inline]
fn row_times<const W: usize>(first: usize, row: &[f64; W], x: &[f64]) -> f64 {
    crate::least_squares::dot(row, &x[first..first + W])
}

/// Rows that start at the same unknown are summed before they go into the band.
fn add_outer_products<'a, const W: usize>(
    matrix: &mut Band<W>,
    rows: impl Iterator<Item = (usize, &'a [f64; W], f64)>,
) {
    let (mut block, mut start) = ([[0.0; W]; W], 0);
    for (first, row, weight) in rows {
        if first != start {
            matrix.add_block(start, &block);
            (block, start) = ([[0.0; W]; W], first);
        }
        for index in 0..W {
            let factor = weight * row[index];
            // From an even column on, so that pairs stay aligned.
            for column in index & !1..W {
                block[index][column] += factor * row[column];
            }
        }
    }
    matrix.add_block(start, &block);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn padded(row: &[f64]) -> [f64; MAX_ROW_WIDTH] {
        std::array::from_fn(|index| row.get(index).copied().unwrap_or(0.0))
    }

    #[test]
    fn steep_hinges_give_the_isotonic_regression() {
        let mut program = HingeProgram::new(6, 2, false);
        for (index, value) in [1.0, 3.0, 2.0, 4.0, 0.0, 9.0].into_iter().enumerate() {
            program.add_square(index, &padded(&[1.0]), -value, 1.0);
        }
        (0..5).for_each(|index| program.add_hinge(index, &padded(&[-1.0, 1.0]), 0.0, [1e4, 0.0]));
        let found = program.solve([1.0, 1e-10]).unwrap();
        for (own, expected) in found.iter().zip([1.0, 2.25, 2.25, 2.25, 2.25, 9.0]) {
            assert!((own - expected).abs() < 1e-7, "{found:?}");
        }
    }

    #[test]
    fn no_nudge_lowers_the_cost_on_a_line_or_a_ring() {
        let mut rng = fastrand::Rng::with_seed(1);
        for case in 0..60 {
            let (size, width, cyclic) = (rng.usize(1..60), rng.usize(1..=MAX_ROW_WIDTH), case % 2 == 0);
            let (mut program, mut terms) = (HingeProgram::new(size, width, cyclic), Vec::new());
            for index in 0..4 * size {
                let first = index % size;
                let length = if index < size { 1 } else if cyclic { width } else { width.min(size - first) };
                let row = padded(&(0..length).map(|_| rng.f64() + 0.1 - f64::from(index >= size)).collect::<Vec<_>>());
                let (value, slopes) = (rng.f64() - 0.5, (index >= 2 * size).then(|| [rng.f64(), 5.0 * rng.f64()]));
                match slopes {
                    Some(slopes) => program.add_hinge(first, &row, value, slopes),
                    None => program.add_square(first, &row, value, 1.0),
                }
                terms.push((first, row, value, slopes));
            }
            let cost = |x: &[f64]| {
                let each = terms.iter().map(|(first, row, value, slopes)| {
                    let term = value + (0..width).map(|step| row[step] * x[(first + step) % size]).sum::<f64>();
                    slopes.map_or(term * term, |[below, above]| (above * term).max(-below * term))
                });
                each.sum::<f64>()
            };
            let found = program.solve([1.0, 1e-11]).unwrap();
            for _ in 0..200 {
                let mut nudged = found.clone();
                (0..rng.usize(1..4)).for_each(|_| nudged[rng.usize(0..size)] += 1e-3 * (rng.f64() - 0.5));
                assert!(cost(&nudged) > cost(&found) - 1e-8, "case {case}");
            }
        }
    }
}
