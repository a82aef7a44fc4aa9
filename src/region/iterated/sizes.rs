//! Figures of an integral in the paper's form on which no proof rests.

use super::Iterated;
use crate::formula::algebra::{Expr, Id};
use crate::formula::syntax::Formula;
use crate::region::Setting;

impl<'a> Iterated<'a> {
    /// b - a, in a fresh algebra. It scales a K that is assumed or reported.
    pub fn length(&self) -> (Setting<'a>, Id) {
        let mut setting = self.setting();
        let (_, length) = self.point(&mut setting, 0, 0);
        (setting, length)
    }

    /// Guesses the sign of a formula in the outer variable.
    pub fn seems_negative(&self, formula: &Formula) -> bool {
        let mut setting = self.setting();
        let [from, to] = self.ends.map(|end| setting.translate(end));
        let distance = setting.algebra.leaf(Expr::Distance(0));
        let x = setting.algebra.between(from, to, distance);
        let value = setting.translate_at(formula, &self.problem.ranges[0].variable, x);
        setting.algebra.likely_negative(value)
    }
}
