//! Completes squares. Intervals enclose a sum of squares far better than the polynomial it equals.

use std::collections::BTreeMap;

use crate::formula::algebra::translate::Scope;
use crate::formula::algebra::{Algebra, Id};
use crate::formula::syntax::{Formula, Node};

/// A polynomial of degree at most 2: `(i, j)` with i ≤ j has the coefficient of v_i·v_j, where v_0 = 1.
type Quadratic = BTreeMap<(usize, usize), Id>;

impl Algebra {
    /// A definite quadratic in which a variable occurs twice, as squares of one sign plus a constant.
    /// With `zero_free`, only if the constant has that sign too.
    pub(in crate::formula::algebra) fn completed_square(
        &mut self,
        formula: &Formula,
        scope: &Scope,
        zero_free: bool,
    ) -> Option<Id> {
        let variables: Vec<(&str, Id)> =
            scope.iter().copied().filter(|entry| !self.is_constant(entry.1)).collect();
        if !self.is_overestimated(formula, &variables) {
            return None;
        }
        let mut c = self.quadratic(formula, scope, &variables)?;
        let value = |index: usize| index.checked_sub(1).map_or(Id::ONE, |index| variables[index].1);
        let (mut terms, mut sign) = (Vec::new(), None);
        // The innermost variable first, so that each later square depends on fewer.
        for index in (1..=variables.len()).rev() {
            let leading = c.remove(&(index, index)).unwrap_or(Id::ZERO);
            let mut linear: Vec<_> =
                (0..index).filter_map(|other| Some((other, c.remove(&(other, index))?))).collect();
            if leading == Id::ZERO && linear.is_empty() {
                continue;
            }
            let own = self.known_sign(leading).filter(|&own| own != 0 && own == *sign.get_or_insert(own))?;
            // a·v² + b·v = a·(v + p)² - a·p², with p = b/2a linear in the other variables.
            let twice = self.add(leading, leading);
            linear.iter_mut().for_each(|term| term.1 = self.div(term.1, twice));
            let mut base = value(index);
            for &(i, p) in &linear {
                let part = self.mul(p, value(i));
                base = self.add(base, part);
                for &(j, q) in &linear {
                    let product = self.product(&[Id::MINUS_ONE, leading, p, q]);
                    self.include_term(&mut c, (i.min(j), i.max(j)), product);
                }
            }
            terms.push(self.product(&[leading, base, base]));
            sign = Some(own);
        }
        let constant = c.remove(&(0, 0)).unwrap_or(Id::ZERO);
        let has_zero = self.known_sign(constant) != sign;
        terms.push(constant);
        (sign.is_some() && !(zero_free && has_zero)).then(|| self.sum(terms))
    }

    fn include_term(&mut self, c: &mut Quadratic, key: (usize, usize), term: Id) {
        let sum = self.add(c.remove(&key).unwrap_or(Id::ZERO), term);
        c.extend((sum != Id::ZERO).then_some((key, sum)));
    }

    fn quadratic(&mut self, formula: &Formula, scope: &Scope, variables: &[(&str, Id)]) -> Option<Quadratic> {
        let mut c = Quadratic::new();
        match formula.node() {
            _ if !variables.iter().any(|entry| formula.mentions(entry.0)) => {
                let constant = self.translate(formula, scope);
                self.include_term(&mut c, (0, 0), constant);
            }
            Node::Name(name) => {
                c.extend([((0, 1 + variables.iter().rposition(|entry| entry.0 == name)?), Id::ONE)])
            }
            Node::Neg(a) => {
                c = self.quadratic(a, scope, variables)?;
                c.values_mut().for_each(|entry| *entry = self.neg(*entry));
            }
            Node::Sum(parts) => {
                for part in parts {
                    for (key, term) in self.quadratic(part, scope, variables)? {
                        self.include_term(&mut c, key, term);
                    }
                }
            }
            Node::Product(parts) => {
                c.insert((0, 0), Id::ONE);
                for part in parts {
                    let own = self.quadratic(part, scope, variables)?;
                    c = self.quadratic_product(&c, &own)?;
                }
            }
            Node::Power(base, exponent) if matches!(exponent.node(), Node::Number(two) if *two == 2) => {
                let base = self.quadratic(base, scope, variables)?;
                c = self.quadratic_product(&base, &base)?;
            }
            _ => return None,
        }
        Some(c)
    }

    fn quadratic_product(&mut self, a: &Quadratic, b: &Quadratic) -> Option<Quadratic> {
        let mut c = Quadratic::new();
        for (&(i, j), &first) in a {
            for (&(k, l), &second) in b {
                let mut indices = [i, j, k, l];
                indices.sort_unstable();
                let [0, 0, low, high] = indices else { return None };
                let product = self.mul(first, second);
                self.include_term(&mut c, (low, high), product);
            }
        }
        Some(c)
    }
}
