//! Writes a problem out, for reports and new certificates.

use super::{Posed, Statement};
use crate::api::stated::{Definition, Variable};
use crate::formula::syntax::Formula;
use crate::region::problem::Sense;

impl Statement {
    pub fn of(Posed { stated, .. }: &Posed) -> Self {
        let range = |Variable { name, limits: [from, to] }: &Variable| format!("{name}={from:#}..{to:#}");
        let condition = stated.conditions.iter().cloned().reduce(Formula::and);
        Self {
            f: format!("{:#}", stated.integrand),
            ranges: stated.variables.iter().map(range).collect(),
            condition: condition.map(|condition| format!("{condition:#}")),
            definitions: stated.definitions.iter().map(Definition::write).collect(),
            complex: stated.complex,
            convergence: Some(stated.sense).filter(|sense| *sense != Sense::Absolute),
        }
    }
}

impl Definition {
    fn head(&self) -> String {
        if self.arguments.is_empty() {
            self.name.clone()
        } else {
            format!("{}({})", self.name, self.arguments.join(","))
        }
    }

    pub fn write(&self) -> String {
        match self.ends.as_slice() {
            [low, high] => format!("{}=[{low:#},{high:#}]", self.name),
            ends => format!("{}={:#}", self.head(), ends[0]),
        }
    }
}
