//! Symmetric band matrices of a width that is known at compile time, for the inner loop of an iterative solver.

/// A pivot under this share of its diagonal entry is rounding. Its unknown then stays as it is, for one iteration.
const LEAST_PIVOT: f64 = 1e-14;

/// The upper triangle by rows, each from its diagonal on. `W` spare rows at the end take what runs past the last unknown.
#[derive(Clone)]
pub(crate) struct Band<const W: usize> {
    rows: Vec<[f64; W]>,
    cyclic: bool,
    /// Of a cyclic matrix once it is factorised: each row's entries in the last `W` columns.
    border: Vec<[f64; W]>,
}

impl<const W: usize> Band<W> {
    /// In a `cyclic` matrix, what runs past the last unknown comes round to the first.
    pub fn new(size: usize, cyclic: bool) -> Self {
        Self { rows: vec![[0.0; W]; size + W], cyclic, border: Vec::new() }
    }

    fn size(&self) -> usize {
        self.rows.len() - W
    }

    /// Takes the entries of a matrix that is not factorised.
    pub fn copy_from(&mut self, other: &Self) {
        self.rows.copy_from_slice(&other.rows);
    }

    /// Adds a symmetric block whose first unknown is `first`.
    #[inline]
    pub fn add_block(&mut self, first: usize, block: &[[f64; W]; W]) {
        for (offset, (row, entries)) in self.rows[first..first + W].iter_mut().zip(block).enumerate() {
            row.iter_mut().zip(&entries[offset..]).for_each(|(sum, entry)| *sum += entry);
        }
    }

    /// Subtracts this matrix times `x` from `sum`. Both have the `W` spare entries, and those of `sum` are not folded.
    pub fn subtract_times(&self, x: &[f64], sum: &mut [f64]) {
        for (index, row) in self.rows.iter().enumerate() {
            sum[index] -= row.iter().zip(&x[index..]).map(|(entry, value)| entry * value).sum::<f64>();
            sum[index + 1..].iter_mut().zip(&row[1..]).for_each(|(sum, entry)| *sum -= entry * x[index]);
        }
    }

    /// The first unknown of the border, which is eliminated last.
    fn border_start(&self) -> usize {
        if self.cyclic { self.size().saturating_sub(W) } else { self.size() }
    }

    /// Moves every entry of a cyclic matrix that lies in one of the last `W` columns to the border.
    fn fold(&mut self) {
        let (size, start) = (self.size(), self.border_start());
        self.border.clear();
        self.border.resize(size, [0.0; W]);
        for index in start.saturating_sub(W)..size + W {
            for offset in 0..W {
                let entry = std::mem::take(&mut self.rows[index][offset]);
                let (one, other) = (index % size, (index + offset) % size);
                let (row, column) = (one.min(other), one.max(other));
                // An entry that comes round to the diagonal brings its mirror image along.
                let entry = if offset > 0 && row == column { 2.0 * entry } else { entry };
                if column >= start {
                    self.border[row][column - start] += entry;
                } else if entry != 0.0 {
                    self.rows[row][column - row] += entry;
                }
            }
        }
    }

    /// Replaces the matrix by `U` and the inverse of `D`, where it is `Uᵀ D U`.
    pub fn factorise(&mut self) {
        if self.cyclic {
            self.fold();
        }
        let (size, start) = (self.size(), self.border_start());
        let diagonal = |row: usize| if row < start { self.rows[row][0] } else { self.border[row][row - start] };
        let floors: Vec<f64> = (0..size).map(|row| LEAST_PIVOT * diagonal(row)).collect();
        for (index, &floor) in floors.iter().enumerate().take(start) {
            let row = self.rows[index];
            let inverse = inverse_pivot(row[0], floor);
            let mut scaled = row.map(|entry| entry * inverse);
            for (offset, below) in (1..W).zip(&mut self.rows[index + 1..index + W]) {
                below.iter_mut().zip(&row[offset..]).for_each(|(sum, entry)| *sum -= scaled[offset] * entry);
            }
            if self.cyclic {
                let edge = self.border[index];
                let reached = (index + 1..start).zip(&scaled[1..]).map(|(row, &factor)| (row, factor));
                for (row, factor) in reached.chain((start..size).zip(edge.map(|entry| entry * inverse))) {
                    self.border[row].iter_mut().zip(edge).for_each(|(sum, entry)| *sum -= factor * entry);
                }
                self.border[index] = edge.map(|entry| entry * inverse);
            }
            scaled[0] = inverse;
            self.rows[index] = scaled;
        }
        for (place, index) in (start..size).enumerate() {
            let edge = self.border[index];
            let inverse = inverse_pivot(edge[place], floors[index]);
            for (below, &own) in self.border[index + 1..].iter_mut().zip(&edge[place + 1..]) {
                below.iter_mut().zip(edge).for_each(|(sum, entry)| *sum -= own * inverse * entry);
            }
            self.border[index] =
                std::array::from_fn(|column| if column > place { edge[column] * inverse } else { 0.0 });
            self.rows[index] = std::array::from_fn(|offset| if offset == 0 { inverse } else { 0.0 });
        }
    }

    /// Solves in place with the factors. The spare entries of `x` are folded in first, and come back as copies or zeros.
    pub fn solve(&self, x: &mut [f64]) {
        let (size, start) = (self.size(), self.border_start());
        for spare in size..size + W {
            let value = std::mem::take(&mut x[spare]);
            x[spare % size] += if self.cyclic { value } else { 0.0 };
        }
        for (index, row) in self.rows[..size].iter().enumerate() {
            let value = x[index];
            x[index + 1..index + W].iter_mut().zip(&row[1..]).for_each(|(rest, entry)| *rest -= entry * value);
            if self.cyclic {
                x[start..].iter_mut().zip(self.border[index]).for_each(|(rest, entry)| *rest -= entry * value);
            }
        }
        x[size..].fill(0.0);
        for (index, row) in self.rows[..size].iter().enumerate().rev() {
            // The nearest unknown comes last, since it was found last.
            let later = row[1..].iter().zip(&x[index + 1..index + W]).rev();
            let mut known: f64 = later.map(|(entry, value)| entry * value).sum();
            if self.cyclic {
                known += self.border[index].iter().zip(&x[start..]).map(|(entry, value)| entry * value).sum::<f64>();
            }
            x[index] = x[index] * row[0] - known;
        }
        for spare in (size..size + W).filter(|_| self.cyclic) {
            x[spare] = x[spare % size];
        }
    }
}

fn inverse_pivot(pivot: f64, floor: f64) -> f64 {
    if pivot > floor { 1.0 / pivot } else { 0.0 }
}
