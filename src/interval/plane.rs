//! A double sum as one task, for arithmetics on which a call for each short row would cost more than its work.

use super::{Binary, Span, Unary};

/// A value at each node of a plane.
pub(crate) enum Operand<'a, C> {
    /// The same in each row: an entry for each place in it, or one for all.
    Row(Span<'a, C>),
    /// An entry for each row.
    PerRow(Span<'a, C>),
    /// That of the earlier step with this index.
    Result(usize),
}

pub(crate) enum PlaneStep<'a, C> {
    Unary(Unary, Operand<'a, C>),
    Binary(Binary, Operand<'a, C>, Operand<'a, C>),
}

/// The sum over rows i and places j of `row_weights[i] · weights[j] · kernel(i)[j] · factor[i, j]`.
pub(crate) struct Plane<'a, 'k, C> {
    pub steps: &'a [PlaneStep<'a, C>],
    pub factor: Operand<'a, C>,
    pub row_weights: Span<'a, C>,
    pub weights: Span<'a, C>,
    pub kernel: Option<&'a dyn Fn(usize) -> Span<'k, C>>,
}
