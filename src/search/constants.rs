//! Picks the numbers and places that a plan names.

use rug::Rational;

use crate::formula::axes::PerAxis;
use crate::formula::syntax::Formula;
use crate::interval::Mag;
use crate::proof::plan::{Level, Panel};
use crate::region::Root;
use crate::region::fraction::Fraction;

impl Fraction {
    pub const HALF: Self = Self::new(1, 2);

    /// A short fraction at most `value`, and less than 1% below it.
    pub fn just_below(value: f64) -> Option<Self> {
        let grain = (7.0 - value.log2().floor()).exp2().max(1.0);
        Self::exactly(&Rational::from_f64((value * grain).floor() / grain)?)
    }
}

impl Level {
    /// A level with some room above the bound, so that another arithmetic can confirm it.
    pub fn above(bound: Mag) -> Self {
        Self((bound.log2() + 0.25).ceil().max(-1e9) as i32)
    }
}

impl Panel {
    /// The point this far along each side.
    pub fn at(self, share: f64) -> PerAxis<f64> {
        self.0.iter().map(|segment| segment.at(share)).collect()
    }
}

impl Root {
    pub fn new(zero_of: Formula, between: [Formula; 2]) -> Self {
        Self { zero_of, between, over: None, meets: Vec::new(), along: None }
    }
}
