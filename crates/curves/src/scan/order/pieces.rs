//! Ordered pieces that come in the wrong order.

use super::COARSE_STEP;
use crate::scan::{Point, median};

/// A step of more than this many median steps may part two pieces.
const JUMP: f64 = 8.0;
/// Chaining takes cubic time in the pieces.
const MAX_PIECES: usize = 200;
/// Among ends that meet equally well, a reversal costs as much as a gap of this share of the size.
const REVERSAL_COST: f64 = 0.002;
/// Another chain is taken if its gaps are less than this share of the given ones.
const MUCH_SHORTER: f64 = 0.5;

/// Rejoins a list that jumps back and forth between ordered pieces, nearest ends first, and says whether it did.
pub(super) fn chain(points: &mut Vec<Point>) -> bool {
    let step = |index: usize| points[index + 1].place - points[index].place;
    let long = (JUMP * median((0..points.len() - 1).map(|index| step(index).length()).collect())).max(COARSE_STEP);
    let turns_back = |index: usize| step(index - 1).dot(step(index)) < 0.0 || step(index).dot(step(index + 1)) < 0.0;
    let jumps: Vec<usize> =
        (1..points.len().saturating_sub(2)).filter(|&index| step(index).length() > long && turns_back(index)).collect();
    let starts: Vec<usize> = [0].into_iter().chain(jumps.iter().map(|index| index + 1)).chain([points.len()]).collect();
    let mut pieces: Vec<Vec<Point>> = starts.windows(2).map(|range| points[range[0]..range[1]].to_vec()).collect();
    if jumps.is_empty() || pieces.len() > MAX_PIECES || pieces.iter().any(|piece| piece.len() < 3) {
        return false;
    }
    // An end of a piece, and the direction out of it.
    let end = |piece: &[Point], is_last: bool| {
        let (tip, inner) = if is_last { (piece.len() - 1, piece.len() - 3) } else { (0, 2) };
        (piece[tip].place, (piece[tip].place - piece[inner].place).normalize_or_zero())
    };
    let mut gaps = 0.0;
    while pieces.len() > 1 {
        let mut best = (f64::INFINITY, [(0, false); 2]);
        for (first, second) in (0..pieces.len()).flat_map(|second| (0..second).map(move |first| (first, second))) {
            for (first_last, second_last) in [(true, false), (true, true), (false, false), (false, true)] {
                let (a, b) = (end(&pieces[first], first_last), end(&pieces[second], second_last));
                let cost = a.0.distance(b.0) + REVERSAL_COST * (1.0 + a.1.dot(b.1));
                if cost < best.0 {
                    best = (cost, [(first, first_last), (second, second_last)]);
                }
            }
        }
        let [(first, first_last), (second, second_last)] = best.1;
        let mut added = pieces.remove(second);
        if first_last == second_last {
            added.reverse();
        }
        let at = if first_last { pieces[first].len() } else { 0 };
        pieces[first].splice(at..at, added);
        gaps += best.0;
    }
    let is_better = gaps < MUCH_SHORTER * jumps.iter().map(|&index| step(index).length()).sum::<f64>();
    if is_better {
        *points = pieces.remove(0);
    }
    is_better
}
