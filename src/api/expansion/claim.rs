//! The integrals that only a claim may hold.

use super::{Expansion, Locals, infinite};
use crate::api::fault::Fault;
use crate::formula::syntax::{Formula, Node, Notation};
use crate::formula::text::InputError;

impl Expansion<'_> {
    /// For a claim.
    pub fn with_integrals() -> Self {
        Self { takes_integrals: true, ..Self::default() }
    }

    pub(super) fn integral(
        &mut self,
        integral: &Formula,
        variables: &[String],
        parts: &[Formula],
        locals: &Locals,
        depth: u32,
    ) -> Result<Formula, Fault> {
        self.steps += locals.iter().map(|local| u64::from(local.1.size())).sum::<u64>();
        if locals.iter().any(|local| variables.iter().any(|variable| local.1.mentions(variable))) {
            return Err(Fault::at(
                integral,
                InputError::new("an integral cannot stand inside another, or take a variable from outside"),
            ));
        }
        let mut inner = locals.clone();
        inner.extend(variables.iter().map(|variable| (variable.as_str(), Formula::var(variable))));
        let mut expanded = vec![self.walk(&parts[0], &inner, depth + 1)?];
        for limit in &parts[1..] {
            expanded.push(if infinite(limit).is_some() {
                limit.clone()
            } else {
                self.walk(limit, &inner, depth + 1)?
            });
        }
        Ok(Node::Notation(Notation::Integral(variables.to_vec()), expanded).into())
    }
}
