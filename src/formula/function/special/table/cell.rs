//! The grid of arguments: a tree of halves under each root.

use std::sync::OnceLock;

use super::interpolant::Design;
use super::piece::Piece;

/// The two roots next to 0 have 2 to this power as their width. Each further one is as wide as it is far from 0.
const CENTRAL_LEVEL: i32 = 2;
/// No root is wider than 2 to this power.
const MAX_LEVEL: i32 = 40;
pub(super) const ROOTS: usize = 2 * (MAX_LEVEL - CENTRAL_LEVEL + 2) as usize;

/// The interval from index·2^level to (index + 1)·2^level. Its ends and its centre are doubles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Cell {
    level: i32,
    index: i32,
    /// The number of halvings since its root.
    pub depth: u32,
}

/// What is known of a function on a cell. Each part is found when it is first needed.
pub(super) type Node<C> = OnceLock<Content<C>>;

pub(super) enum Content<C> {
    /// One interpolant, in pieces from left to right; none if FLINT fails on it.
    Whole(Design, OnceLock<Option<Vec<Piece<C>>>>),
    Halves(Box<[Node<C>; 2]>),
    Nothing,
}

impl Cell {
    pub fn root_of(place: f64) -> Option<Self> {
        let level = (place.abs().to_bits() >> 52) as i32 - 1023;
        let outward = i32::from(level >= CENTRAL_LEVEL);
        let index = if place < 0.0 { -1 - outward } else { outward };
        (level <= MAX_LEVEL).then_some(Self { level: level.max(CENTRAL_LEVEL), index, depth: 0 })
    }

    /// The position of a root among all, below [`ROOTS`].
    pub fn rank(self) -> usize {
        let outward = if self.touches_zero() { 0 } else { self.level - CENTRAL_LEVEL + 1 };
        2 * outward as usize + usize::from(self.index < 0)
    }

    pub fn halves(self) -> [Self; 2] {
        [0, 1].map(|side| Self { level: self.level - 1, index: 2 * self.index + side, depth: self.depth + 1 })
    }

    pub fn touches_zero(self) -> bool {
        matches!(self.index, -1 | 0)
    }

    /// Half its width, a power of two.
    pub fn radius(self) -> f64 {
        f64::from_bits(((1022 + self.level) as u64) << 52)
    }

    pub fn centre(self) -> f64 {
        f64::from(2 * self.index + 1) * self.radius()
    }
}
