//! A hook for the tests of the core.

use std::cell::Cell;

use crate::formula::function::{Func, Identity};

thread_local! {
    /// A wrong definition, for the test that the witness catches it.
    pub(crate) static PLANTED: Cell<Option<(Func, Identity)>> = const { Cell::new(None) };
}
