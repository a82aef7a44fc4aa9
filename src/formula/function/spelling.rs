//! The names under which a user may type a function. A certificate has each function's own alone.

use super::declaration::{Declaration, Naming};
use super::registry::Func;

impl Func {
    /// The function with this spelling, in any case.
    pub fn named(name: &str) -> Option<Self> {
        Self::typed().find(|func| func.spellings().iter().any(|known| known.eq_ignore_ascii_case(name)))
    }

    pub fn spellings(self) -> &'static [&'static str] {
        self.facts().spellings
    }

    /// Whether no variable may take its name.
    pub fn is_reserved(self) -> bool {
        self.facts().naming == Naming::Reserved
    }
}
