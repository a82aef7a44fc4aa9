//! Which nodes the iterated formula uses, and where its inner integral starts.

use rug::Rational;

use crate::rule::bound::Cutoffs;

/// The nodes of the iterated formula: `i·ratio·step` outside, `j·step` inside.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Grid {
    pub step: Rational,
    /// 2 for the modified formula, 1 for Muhammad and Mori's.
    pub ratio: u32,
    pub outer: Cutoffs,
    pub inner: Cutoffs,
}

impl Grid {
    pub fn outer_step(&self) -> Rational {
        self.step.clone() * self.ratio
    }

    /// The least and the greatest `ratio·i - j`.
    pub(super) fn offsets(&self) -> (i64, i64) {
        let reach = |outer: u64, inner: u64| (u64::from(self.ratio) * outer + inner) as i64;
        (-reach(self.outer.left, self.inner.right), reach(self.outer.right, self.inner.left))
    }
}

/// Where the inner integral starts, for x from a to b. It always ends at q(x).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// At q(a), as under an increasing curve.
    Increasing,
    /// At q(b), as under a decreasing curve.
    Decreasing,
}

impl Direction {
    /// The kernel is σ plus this many halves.
    pub(super) fn halves(self) -> i32 {
        match self {
            Self::Increasing => 1,
            Self::Decreasing => -1,
        }
    }
}
