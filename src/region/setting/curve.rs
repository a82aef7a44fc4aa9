//! Cuts along curves that are known only by an equation (docs/theory/curves.md).

use super::{Setting, numbers};
use crate::region::{Place, Root};

impl Setting<'_> {
    /// The index of the curve in the algebra. The `names` are those of the outer variable and of the curve's.
    pub(super) fn curve(&mut self, root: &Root, names: [&str; 2]) -> Option<usize> {
        let (over, scope) = (root.over.as_ref().filter(|_| root.along.is_none())?, self.free_scope(&names));
        let (constants, x) = (&scope[..self.parameters], scope[self.parameters].1);
        let index = self.algebra.curve(|algebra| {
            let rectangle = [numbers(algebra, over, constants)?, numbers(algebra, &root.between, constants)?];
            Some((algebra.translate(&root.zero_of, &scope), rectangle))
        })?;
        for place in &root.meets {
            match place {
                Place::Exact(other) => {
                    self.algebra.suggest(index, |algebra| algebra.translate(other, &scope[..scope.len() - 1]))
                }
                Place::Root(other) => {
                    let other = self.curve(other, names)?;
                    self.algebra.suggest(index, |algebra| algebra.height(other, x));
                }
            }
        }
        Some(index)
    }
}
