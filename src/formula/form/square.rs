//! Completes squares. Intervals enclose a sum of squares far better than the polynomial it equals.

use super::typed::Scope;
use crate::formula::algebra::{Algebra, Id};
use crate::formula::syntax::{Formula, Node};

/// The coefficients of a polynomial of degree at most 2: `[i][j]` is that of x^i·y^j.
type Quadratic = [[Id; 3]; 3];

const ZERO: Quadratic = [[Id::ZERO; 3]; 3];

fn occurrences(formula: &Formula, name: &str) -> usize {
    match formula.node() {
        Node::Name(own) => usize::from(own == name),
        node => node.children().map(|child| occurrences(child, name)).sum(),
    }
}

impl Algebra {
    /// A definite quadratic in which a variable occurs twice, as squares of one sign plus a constant.
    /// With `zero_free`, only if the constant has that sign too.
    pub(super) fn completed_square(
        &mut self,
        formula: &Formula,
        scope: &Scope,
        zero_free: bool,
    ) -> Option<Id> {
        let variables: Vec<(&str, Id)> =
            scope.iter().copied().filter(|entry| !self.is_constant(entry.1)).collect();
        let repeats =
            variables.iter().any(|entry| !self.is_free(entry.1) && occurrences(formula, entry.0) > 1);
        if !repeats || variables.len() > 2 {
            return None;
        }
        let mut c = self.quadratic(formula, scope, &variables)?;
        let (mut terms, mut sign) = (Vec::new(), None);
        // The inner variable first, so that the second square depends on the outer alone.
        for index in (0..variables.len()).rev() {
            let [leading, linear, mixed] =
                if index == 1 { [c[0][2], c[0][1], c[1][1]] } else { [c[2][0], c[1][0], Id::ZERO] };
            if [leading, linear, mixed] == [Id::ZERO; 3] {
                continue;
            }
            let own = self.known_sign(leading).filter(|&own| own != 0 && own == *sign.get_or_insert(own))?;
            // a·v² + (b + m·x)·v = a·(v + p + q·x)² - a·(p + q·x)², with p = b/2a and q = m/2a.
            let twice = self.add(leading, leading);
            let (p, q) = (self.div(linear, twice), self.div(mixed, twice));
            for (degree, factors) in [[leading, p, p], [twice, p, q], [leading, q, q]].into_iter().enumerate()
            {
                let product = self.product(&factors);
                c[degree][0] = self.sub(c[degree][0], product);
            }
            let slant = self.mul(q, variables[0].1);
            let base = self.sum([variables[index].1, p, slant]);
            terms.push(self.product(&[leading, base, base]));
            sign = Some(own);
        }
        let has_zero = self.known_sign(c[0][0]) != sign;
        terms.push(c[0][0]);
        (sign.is_some() && !(zero_free && has_zero)).then(|| self.sum(terms))
    }

    fn quadratic(&mut self, formula: &Formula, scope: &Scope, variables: &[(&str, Id)]) -> Option<Quadratic> {
        let mut c = ZERO;
        match formula.node() {
            _ if !variables.iter().any(|entry| formula.mentions(entry.0)) => {
                c[0][0] = self.translate(formula, scope)
            }
            Node::Name(name) if variables.last()?.0 == name && variables.len() == 2 => c[0][1] = Id::ONE,
            Node::Name(_) => c[1][0] = Id::ONE,
            Node::Neg(a) => {
                c = self.quadratic(a, scope, variables)?.map(|row| row.map(|entry| self.neg(entry)))
            }
            Node::Sum(parts) => {
                for part in parts {
                    let own = self.quadratic(part, scope, variables)?;
                    c = [0, 1, 2].map(|i| [0, 1, 2].map(|j| self.add(c[i][j], own[i][j])));
                }
            }
            Node::Product(parts) => {
                c[0][0] = Id::ONE;
                for part in parts {
                    let own = self.quadratic(part, scope, variables)?;
                    c = self.quadratic_product(c, own)?;
                }
            }
            Node::Power(base, exponent) if matches!(exponent.node(), Node::Number(two) if *two == 2) => {
                let base = self.quadratic(base, scope, variables)?;
                c = self.quadratic_product(base, base)?;
            }
            _ => return None,
        }
        Some(c)
    }

    fn quadratic_product(&mut self, a: Quadratic, b: Quadratic) -> Option<Quadratic> {
        let entries = |c: Quadratic| {
            (0..9).map(move |n| (n / 3, n % 3, c[n / 3][n % 3])).filter(|entry| entry.2 != Id::ZERO)
        };
        let mut c = ZERO;
        for (i, j, first) in entries(a) {
            for (k, l, second) in entries(b) {
                if i + j + k + l > 2 {
                    return None;
                }
                let product = self.mul(first, second);
                c[i + k][j + l] = self.add(c[i + k][j + l], product);
            }
        }
        Some(c)
    }
}
