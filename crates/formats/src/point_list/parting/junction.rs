//! The geometry of a list at one gap, beside its habit elsewhere.

use std::f64::consts::PI;
use std::ops::Range;

use fairline_curves::median;
use fairline_spline::{Frame, extent};
use glam::DVec3;

const DEGREE: f64 = PI / 180.0;
/// A step is judged beside this many on each side of it.
const NEARBY: usize = 8;
/// Directions are also taken over this many steps, which noise turns less than it does one.
const LONG_CHORD: usize = 4;
/// A run that turns by less than this across a gap goes straight on.
pub(super) const STRAIGHT: f64 = 30.0 * DEGREE;
/// A run that turns by more has a kink. A ring needs six points to turn by less at each.
const KINK: f64 = 60.0 * DEGREE;
/// A run that turns by more doubles back. Sections in alternating direction turn by 180°, less their difference in flare.
pub(super) const REVERSAL: f64 = 135.0 * DEGREE;
/// A turn beyond a chine's right angle is the mark of noise, or of no order.
const SHARP: f64 = 100.0 * DEGREE;
/// The share of sharp turns above which a list is noisy, and above which it is in no order. Shuffled, two thirds are.
const NOISY: f64 = 0.02;
const UNORDERED: f64 = 0.4;
/// Disorder is told from the keels of V sections by blocks of this many points, or else by this many turns in all.
const MIN_UNORDERED_BLOCK: f64 = 5.0;
const MIN_UNORDERED_TURNS: usize = 40;
/// A step of this many nearby ones is a jump. Straight on it takes more, since a scan may just have a hole.
const JUMP: f64 = 3.0;
const STRAIGHT_JUMP: f64 = 10.0;
/// Points lie in a plane if they are no thicker than this share of their size.
const FLAT: f64 = 0.01;
/// Two blocks lie in parallel planes if each is thinner than this share of the distance between them,
const THIN: f64 = 0.2;
/// and if that distance is at least this share of the step from one to the other, which noise across a plane is not.
const ACROSS: f64 = 0.3;
/// A block under this share of the whole list's size is a detail, and ends that near each other meet.
const SMALL: f64 = 0.05;
/// A step of up to this many of its neighbours is an ordinary one.
pub(super) const ORDINARY: f64 = 1.5;
/// At the nose of an airfoil, the usual step is over this many of those there.
const CROWDED: f64 = 2.5;
/// The least points of a section that only its direction sets apart. With two, any chine would do.
pub(super) const MIN_POINTS: usize = 3;
/// The least points that tell a plane from chance: any three lie in one.
const MIN_PLANE_POINTS: usize = 4;
/// A block with this share of the usual points is a whole one.
const WHOLE: f64 = 0.75;

/// How the list runs within its blocks, to compare its gaps with.
pub(super) struct Habit {
    size: f64,
    is_flat: bool,
    usual_points: f64,
    usual_turn: f64,
    turns: usize,
    sharp_share: f64,
}

/// The blocks on either side of a gap, each from the gap outwards.
pub(super) struct Junction {
    sides: [Vec<DVec3>; 2],
    step: DVec3,
}

/// How far the points reach along a direction.
fn depth(points: &[DVec3], direction: DVec3) -> f64 {
    let heights = points.iter().map(|&point| (point - points[0]).dot(direction));
    heights.clone().fold(0.0, f64::max) - heights.fold(0.0, f64::min)
}

pub(super) fn is_flat(points: &[DVec3]) -> bool {
    depth(points, Frame::principal(points).axes[2]) <= FLAT * extent(points)
}

/// The sum of the angles between the steps that have a length.
fn turning(steps: &[DVec3]) -> f64 {
    let directions: Vec<DVec3> = steps.iter().filter_map(|step| step.try_normalize()).collect();
    directions.windows(2).map(|pair| pair[0].angle_between(pair[1])).sum()
}

impl Habit {
    pub fn of(points: &[DVec3], blocks: &[Range<usize>]) -> Self {
        let corners = blocks.iter().flat_map(|block| points[block.clone()].windows(3));
        let turns: Vec<f64> = corners.map(|run| turning(&[run[1] - run[0], run[2] - run[1]])).collect();
        Self {
            size: extent(points),
            is_flat: is_flat(points),
            usual_points: median(blocks.iter().map(|block| block.len() as f64).collect()),
            sharp_share: turns.iter().filter(|&&turn| turn > SHARP).count() as f64 / turns.len().max(1) as f64,
            turns: turns.len(),
            usual_turn: median(turns),
        }
    }

    pub fn is_unordered(&self) -> bool {
        self.sharp_share > UNORDERED && (self.usual_points >= MIN_UNORDERED_BLOCK || self.turns >= MIN_UNORDERED_TURNS)
    }
}

impl Junction {
    pub fn new(points: &[DVec3], blocks: &[Range<usize>]) -> Self {
        let mut sides = [0, 1].map(|side| points[blocks[side].clone()].to_vec());
        sides[0].reverse();
        sides.iter_mut().for_each(Vec::dedup);
        Self { step: sides[1][0] - sides[0][0], sides }
    }

    fn fewest_points(&self) -> usize {
        self.sides[0].len().min(self.sides[1].len())
    }

    fn smaller_extent(&self) -> f64 {
        extent(&self.sides[0]).min(extent(&self.sides[1]))
    }

    /// The lengths of the first `count` steps on each side.
    fn steps(&self, count: usize) -> impl Iterator<Item = f64> {
        self.sides.iter().flat_map(move |side| side.windows(2).take(count).map(|pair| pair[0].distance(pair[1])))
    }

    fn longest_step(&self, count: usize) -> f64 {
        self.steps(count).fold(0.0, f64::max)
    }

    /// How far the run turns from the chord of `count` steps before the gap to the one after it.
    pub fn turn(&self, count: usize) -> f64 {
        turning(&self.chords(count))
    }

    /// Those two chords, with the step between them.
    pub fn chords(&self, count: usize) -> [DVec3; 3] {
        let [back, on] = self.sides.each_ref().map(|side| side[count.min(side.len() - 1)] - side[0]);
        // A step that is short beside the chords repeats a point, or is noise, and makes no turn.
        let share = if count == 1 { SMALL } else { 2.0 / LONG_CHORD as f64 };
        let is_repeated = self.step.length() < share * back.length().min(on.length());
        [-back, if is_repeated { DVec3::ZERO } else { self.step }, on]
    }

    pub fn changes_plane(&self, habit: &Habit) -> bool {
        let [before, after] = &self.sides;
        let count = before.len() + after.len();
        // Where noise or disorder governs the steps, a few points fall in a plane by chance.
        let is_chance = habit.is_unordered() || self.step.length() < FLAT * habit.size;
        if habit.is_flat || before.len().max(after.len()) < if is_chance { NEARBY } else { MIN_POINTS } {
            return false;
        }
        let normals = self.sides.each_ref().map(|side| Frame::principal(side).axes[2]);
        let are_parallel_planes = |&normal: &DVec3| {
            let distance = self.step.dot(normal).abs();
            distance > ACROSS * self.step.length() && depth(before, normal).max(depth(after, normal)) <= THIN * distance
        };
        let turns_out_of = |side: usize| {
            let own = &self.sides[side];
            let other = &self.sides[1 - side];
            let thickness = depth(own, normals[side]);
            thickness <= FLAT * extent(own) && depth(other, normals[side]) > THIN * extent(other) + thickness / FLAT
        };
        DVec3::AXES.iter().any(are_parallel_planes)
            || count >= 2 * MIN_POINTS && normals.iter().any(are_parallel_planes)
            || self.fewest_points() >= MIN_PLANE_POINTS && self.turn(1) > KINK && (0..2).all(turns_out_of)
    }

    pub fn jumps(&self, habit: &Habit) -> bool {
        let length = self.step.length();
        let nearby = self.longest_step(NEARBY);
        let is_cloud = habit.is_unordered() && !habit.is_flat;
        if nearby == 0.0 || is_cloud {
            return false;
        }
        if self.turn(LONG_CHORD) < STRAIGHT || self.fewest_points() < MIN_POINTS {
            return length > STRAIGHT_JUMP * nearby && 2.0 * length > self.smaller_extent();
        }
        length > JUMP * nearby && (habit.sharp_share <= NOISY || length > SMALL * habit.size)
    }

    pub fn doubles_back(&self, habit: &Habit) -> bool {
        let is_noise = habit.sharp_share > NOISY && self.smaller_extent() < SMALL * habit.size;
        if habit.is_unordered() || is_noise || self.turn(1).min(self.turn(LONG_CHORD)) < REVERSAL {
            return false;
        }
        let before = &self.sides[0];
        let start = before[before.len() - 1];
        let restarts = 2.0 * start.distance(self.sides[1][0]) < start.distance(before[0]);
        if self.fewest_points() < MIN_POINTS {
            return restarts && self.step.length() > self.longest_step(NEARBY);
        }
        // A step has a turn at each end, so a coarse ring turns by twice its usual angle across any gap.
        restarts || self.turn(1) > 2.0 * habit.usual_turn + STRAIGHT
    }

    /// Whether the blocks are the two sides of one thin outline: they meet at both ends, and the points crowd at the
    /// gap, or else it is the only one.
    pub fn is_nose(&self, is_only: bool) -> bool {
        let [first, last] = self.sides.each_ref().map(|side| side[side.len() - 1]);
        let step = self.longest_step(1);
        let is_crowded = CROWDED * step < median(self.steps(usize::MAX).collect());
        let meet = first.distance(last) <= SMALL * self.smaller_extent();
        meet && self.step.length() <= ORDINARY * step && (is_only || is_crowded)
    }

    pub fn is_kink_between_sections(&self, habit: &Habit) -> bool {
        let are_whole = self.fewest_points() as f64 >= (WHOLE * habit.usual_points).max(MIN_POINTS as f64);
        let is_kink = self.turn(1) > KINK.max(habit.usual_turn + STRAIGHT) && self.turn(LONG_CHORD) > KINK;
        are_whole && is_kink && habit.sharp_share <= NOISY && !self.is_nose(false)
    }
}
