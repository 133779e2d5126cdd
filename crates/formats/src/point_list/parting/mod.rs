//! Whether the points of a list carry on across the gaps in its text.

mod junction;

use std::ops::Range;

use glam::DVec3;

use self::junction::{Habit, Junction, MIN_POINTS, ORDINARY, REVERSAL, STRAIGHT, is_flat};

/// Where this share of the gaps part, the list is written in sections.
const IN_SECTIONS: f64 = 1.0 / 3.0;

/// Those of the `gaps`, each the index of the point after it, at which a new section starts.
///
/// Method: a gap parts where the points move to another plane, jump, double back, or have come round to their start.
/// Each is judged beside the steps and turns within the blocks, so neither scale, noise nor sparseness matters. In a list
/// that is mostly parted so, a kink between two whole blocks parts too. Sections that continue one another smoothly
/// cannot be told from one, and a cusp with a gap exactly on it is taken for two.
pub(super) fn breaks(points: &[DVec3], gaps: &[usize]) -> Vec<usize> {
    // Blocks of one or two points have no turns of their own, so disorder shows only across them.
    let are_scraps = points.len() < MIN_POINTS * gaps.len();
    if are_scraps && Habit::of(points, &blocks(&[], points.len())).is_unordered() {
        return Vec::new();
    }
    let gaps = without_scraps(points, gaps);
    let blocks = blocks(&gaps, points.len());
    let habit = Habit::of(points, &blocks);
    let junctions = || blocks.windows(2).map(|pair| Junction::new(points, pair));

    let is_only = gaps.len() == 1;
    let mut parts: Vec<bool> = junctions()
        .map(|junction| {
            let is_nose = junction.is_nose(is_only);
            junction.changes_plane(&habit) || junction.jumps(&habit) || junction.doubles_back(&habit) && !is_nose
        })
        .collect();
    if !habit.is_unordered() {
        part_rings(points, &gaps, &mut parts);
        if parts.iter().filter(|&&parts| parts).count() as f64 >= IN_SECTIONS * gaps.len() as f64 {
            for (parts, junction) in parts.iter_mut().zip(junctions()) {
                *parts |= junction.is_kink_between_sections(&habit);
            }
        }
    }
    gaps.into_iter().zip(parts).filter_map(|(gap, parts)| parts.then_some(gap)).collect()
}

/// The gaps that are left once each block too short to judge has joined the neighbour that runs on into it.
fn without_scraps(points: &[DVec3], gaps: &[usize]) -> Vec<usize> {
    let blocks = blocks(gaps, points.len());
    let habit = Habit::of(points, &blocks);
    let turn_across = |gap: usize| {
        let junction = Junction::new(points, blocks.get(gap..gap + 2)?);
        let turn = junction.turn(1);
        let corners = junction.chords(1).iter().filter(|&&chord| chord != DVec3::ZERO).count().max(2) - 1;
        (turn < REVERSAL && !junction.changes_plane(&habit) && !junction.jumps(&habit)).then_some(turn / corners as f64)
    };
    let mut is_kept = vec![true; gaps.len()];
    for index in (0..blocks.len()).filter(|&index| blocks[index].len() < MIN_POINTS) {
        let joins_earlier = match (index.checked_sub(1).and_then(turn_across), turn_across(index)) {
            (None, None) => continue,
            (Some(earlier), Some(later)) if (earlier - later).abs() > STRAIGHT => earlier < later,
            // Between rings both ways run on, and the shorter ring is the one that lacks it.
            (Some(_), Some(_)) => blocks[index - 1].len() <= blocks[index + 1].len(),
            (earlier, _) => earlier.is_some(),
        };
        is_kept[index - usize::from(joins_earlier)] = false;
    }
    gaps.iter().zip(is_kept).filter_map(|(&gap, is_kept)| is_kept.then_some(gap)).collect()
}

fn blocks(gaps: &[usize], count: usize) -> Vec<Range<usize>> {
    let starts = [0].into_iter().chain(gaps.iter().copied());
    starts.zip(gaps.iter().copied().chain([count])).map(|(start, end)| start..end).collect()
}

/// Parts after each run that has come round to its start, unless only the points that close it follow.
fn part_rings(points: &[DVec3], gaps: &[usize], parts: &mut [bool]) {
    let mut ends = vec![points.len(); gaps.len()];
    for index in (1..gaps.len()).rev() {
        ends[index - 1] = if parts[index] { gaps[index] } else { ends[index] };
    }
    let mut start = 0;
    for (index, &gap) in gaps.iter().enumerate() {
        let block_start = index.checked_sub(1).map_or(0, |earlier| gaps[earlier]);
        let is_followed = |from: usize| ends[index] - gap >= MIN_POINTS.max((gap - from) / 4);
        // A block that closes exactly is a ring, whatever came before it.
        let is_closed = points[block_start] == points[gap - 1] && is_ring(&points[block_start..gap]);
        parts[index] |= is_closed && is_followed(block_start) || is_followed(start) && is_ring(&points[start..gap]);
        start = if parts[index] { gap } else { start };
    }
}

fn is_ring(run: &[DVec3]) -> bool {
    let [first, second, .., before, last] = *run else { return false };
    let opening = first.distance(last);
    let step = first.distance(second).max(before.distance(last));
    let has_come_round = opening <= ORDINARY * step && ORDINARY * opening < first.distance(run[run.len() / 2]);
    // A coil comes round too, but not in a plane.
    has_come_round && (opening == 0.0 || is_flat(run))
}
