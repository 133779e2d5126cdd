//! The order of some nodes that is shortest and turns least.

use std::ops::Range;

use glam::DVec3;

use super::nodes;

/// A radian of turning costs as much as this many local steps: more than a crossing saves by turning off.
const TURN_COST: f64 = 3.0;
/// Runs of up to this many nodes are moved elsewhere.
const LONGEST_MOVE: usize = 3;
/// A line settles in a few sweeps, and a cloud need not.
const MAX_SWEEPS: usize = 12;
/// A smaller gain, as a share of the size, is rounding.
const LEAST_GAIN: f64 = 1e-12;

/// A run of places in the order, and whether it is taken backwards.
type Run = (Range<usize>, bool);

/// An order of three or more distinct nodes.
pub(super) struct Tour<'a> {
    nodes: &'a [DVec3],
    neighbours: Vec<Vec<usize>>,
    /// The cost of a radian at each node.
    stiffness: Vec<f64>,
    order: Vec<usize>,
    /// Where each node is in the order.
    ranks: Vec<usize>,
    is_loop: bool,
}

impl<'a> Tour<'a> {
    /// The nodes in the order given.
    pub fn new(nodes: &'a [DVec3]) -> Self {
        let neighbours = nodes::neighbours(nodes);
        // Along a line, the neighbour halfway down the list is this many steps away.
        let step = |(node, near): (&DVec3, &Vec<usize>)| {
            let rank = near.len() / 2;
            node.distance(nodes[near[rank]]) / (rank / 2 + 1) as f64
        };
        let stiffness = nodes.iter().zip(&neighbours).map(|entry| TURN_COST * step(entry)).collect();
        let order: Vec<usize> = (0..nodes.len()).collect();
        Self { nodes, neighbours, stiffness, ranks: order.clone(), order, is_loop: false }
    }

    /// The open path that takes the shortest links first.
    pub fn greedy(nodes: &'a [DVec3]) -> Self {
        let mut tour = Self::new(nodes);
        tour.order = link_shortest_first(nodes, &tour.neighbours);
        tour.rank();
        tour
    }

    pub fn places(&self) -> Vec<DVec3> {
        self.order.iter().map(|&node| self.nodes[node]).collect()
    }

    /// The nodes in an order that lowers the sum of the length and the turning, of an open path or a loop.
    ///
    /// Method: each node is brought beside each of its neighbours by reversing a run or by moving a short one, wherever
    /// that costs less. The result is a local optimum, which may be wrong where strands run close together.
    pub fn improved(mut self, is_loop: bool) -> Vec<DVec3> {
        self.is_loop = is_loop;
        let mut is_unsettled = vec![true; self.nodes.len()];
        for _ in 0..MAX_SWEEPS {
            for node in 0..self.nodes.len() {
                if std::mem::take(&mut is_unsettled[node]) && self.improve_at(node) {
                    is_unsettled[node] = true;
                    self.neighbours[node].iter().for_each(|&near| is_unsettled[near] = true);
                }
            }
        }
        self.places()
    }

    fn improve_at(&mut self, node: usize) -> bool {
        let count = self.order.len();
        let own = self.ranks[node];
        let mut best: (f64, Vec<Run>) = (-LEAST_GAIN, Vec::new());
        let mut offer = |runs: &[Run]| {
            let change = self.change(runs);
            if change < best.0 {
                best = (change, runs.to_vec());
            }
        };
        for other in self.neighbours[node].iter().map(|&near| self.ranks[near]) {
            // Bringing nodes of one strand together only puts them out of order.
            if self.is_along_one_strand(own, other) {
                continue;
            }
            for shift in [0, 1] {
                let cuts = [own.min(other) + shift, own.max(other) + shift];
                offer(&[(0..cuts[0], false), (cuts[0]..cuts[1], true), (cuts[1]..count, false)]);
                if !self.is_loop {
                    offer(&[(0..cuts[0], true), (cuts[0]..count, false)]);
                    offer(&[(0..cuts[1], false), (cuts[1]..count, true)]);
                    offer(&[(0..cuts[0], false), (cuts[1]..count, true), (cuts[0]..cuts[1], true)]);
                    offer(&[(cuts[0]..cuts[1], true), (0..cuts[0], true), (cuts[1]..count, false)]);
                }
                let gap = other + shift;
                for (end, is_reversed) in
                    (own + 1..=count.min(own + LONGEST_MOVE)).flat_map(|end| [(end, false), (end, true)])
                {
                    let moved = (own..end, is_reversed);
                    if gap < own {
                        offer(&[(0..gap, false), moved, (gap..own, false), (end..count, false)]);
                    } else if gap > end {
                        offer(&[(0..own, false), (end..gap, false), moved, (gap..count, false)]);
                    }
                }
            }
        }
        if best.1.is_empty() {
            return false;
        }
        self.order =
            best.1.iter().flat_map(|run| (0..run.0.len()).map(|step| self.order[rank_in(run, step)])).collect();
        self.rank();
        true
    }

    /// Whether the path between two ranks is hardly longer than their chord.
    fn is_along_one_strand(&self, first: usize, second: usize) -> bool {
        let run = &self.order[first.min(second)..=first.max(second)];
        let chord = self.nodes[run[0]] - self.nodes[run[run.len() - 1]];
        run.len() <= self.neighbours[run[0]].len() + 1
            && run.windows(2).all(|pair| (self.nodes[pair[0]] - self.nodes[pair[1]]).dot(chord) > 0.0)
    }

    /// What the cost would change by if the order were that of some runs, which cover it.
    fn change(&self, runs: &[Run]) -> f64 {
        let count = self.order.len();
        let rearranged = |mut place: usize| {
            for run in runs {
                if place < run.0.len() {
                    return self.order[rank_in(run, place)];
                }
                place -= run.0.len();
            }
            self.order[count - 1]
        };
        let mut change = 0.0;
        let mut start = 0;
        for run in runs.iter().filter(|run| !run.0.is_empty()) {
            let length = run.0.len();
            // Only the ends of a run get other neighbours.
            for step in (0..length).step_by((length - 1).max(1)) {
                change += self.cost_at(start + step, rearranged);
                change -= self.cost_at(rank_in(run, step), |rank| self.order[rank]);
            }
            start += length;
        }
        change
    }

    /// Half of each link of the node at a rank, and its turning.
    fn cost_at(&self, rank: usize, node_at: impl Fn(usize) -> usize) -> f64 {
        let last = self.order.len() - 1;
        let node = node_at(rank);
        let link = |other: usize| self.nodes[node_at(other)] - self.nodes[node];
        if !self.is_loop && (rank == 0 || rank == last) {
            return link(if rank == 0 { 1 } else { last - 1 }).length() / 2.0;
        }
        let back = link(if rank == 0 { last } else { rank - 1 });
        let forth = link(if rank == last { 0 } else { rank + 1 });
        let lengths = [back.length(), forth.length()];
        lengths[0].midpoint(lengths[1]) + self.stiffness[node] * (back / lengths[0] + forth / lengths[1]).length()
    }

    fn rank(&mut self) {
        self.order.iter().enumerate().for_each(|(rank, &node)| self.ranks[node] = rank);
    }
}

fn rank_in((ranks, is_reversed): &Run, step: usize) -> usize {
    if *is_reversed { ranks.end - 1 - step } else { ranks.start + step }
}

/// Links ends of paths, the nearest first: those of neighbours, and then any that are left.
fn link_shortest_first(nodes: &[DVec3], neighbours: &[Vec<usize>]) -> Vec<usize> {
    let mut links: Vec<Vec<usize>> = vec![Vec::new(); nodes.len()];
    let mut far_ends: Vec<usize> = (0..nodes.len()).collect();
    let mut link = |links: &mut [Vec<usize>], pairs: Vec<[usize; 2]>| {
        let mut pairs: Vec<_> = pairs.into_iter().map(|[a, b]| (nodes[a].distance_squared(nodes[b]), a, b)).collect();
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, a, b) in pairs {
            if links[a].len() < 2 && links[b].len() < 2 && far_ends[a] != b {
                let ends = [far_ends[a], far_ends[b]];
                far_ends[ends[0]] = ends[1];
                far_ends[ends[1]] = ends[0];
                links[a].push(b);
                links[b].push(a);
            }
        }
    };
    let near = neighbours.iter().enumerate().flat_map(|(node, near)| near.iter().map(move |&other| [node, other]));
    link(&mut links, near.collect());
    let ends: Vec<usize> = (0..nodes.len()).filter(|&node| links[node].len() < 2).collect();
    let any = ends.iter().enumerate().flat_map(|(index, &end)| ends[..index].iter().map(move |&other| [end, other]));
    link(&mut links, any.collect());
    let mut order: Vec<usize> = links.iter().position(|links| links.len() < 2).into_iter().collect();
    while let Some(&next) =
        order.last().and_then(|&last| links[last].iter().find(|&next| Some(next) != order.iter().nth_back(1)))
    {
        order.push(next);
    }
    order
}
