//! The trait behind which sums run: operations on whole columns of real enclosures.
//!
//! An entry is either *valid*, and then finite and containing the true result for every choice of
//! points in the operands, or *invalid*. An operand that reaches outside an operation's domain,
//! overflow, or an invalid operand gives an invalid entry. Underflow gives a valid one.

use super::{Ball, Mag, Plane};

/// An operation on one operand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unary {
    Neg,
    Abs,
    Square,
    /// Invalid if the operand holds 0.
    Recip,
    /// Invalid if the operand holds a negative number; may be invalid if it holds 0.
    Sqrt,
    /// Valid for every operand far enough below overflow, however negative.
    Exp,
    /// Invalid unless the operand is positive.
    Log,
    Sin,
    Cos,
    Atan,
    /// The operand itself if it lies in [-1/2, 1/2], else invalid.
    WithinHalf,
}

/// An operation on two operands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    /// Invalid if the divisor holds 0.
    Div,
    /// Of two enclosures of one number, the narrower. Invalid only if both are.
    Tighter,
}

/// Consecutive entries of a column.
pub(crate) struct Span<'a, C> {
    pub column: &'a C,
    pub start: usize,
    pub len: usize,
}

impl<C> Clone for Span<'_, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C> Copy for Span<'_, C> {}

impl<C> Span<'_, C> {
    pub fn part(self, start: usize, len: usize) -> Self {
        assert!(start + len <= self.len);
        Self { column: self.column, start: self.start + start, len }
    }

    pub fn at(self, index: usize) -> Self {
        self.part(index, 1)
    }
}

/// A growable list of enclosures. The default is empty and has not allocated.
pub(crate) trait Column: Clone + Default + Send + Sync + 'static {
    fn len(&self) -> usize;

    /// Empties the column and keeps its storage.
    fn clear(&mut self);

    fn all(&self) -> Span<'_, Self> {
        Span { column: self, start: 0, len: self.len() }
    }
}

/// One way to hold and combine enclosures. Results depend on the operands alone.
pub(crate) trait Arithmetic: Sync {
    /// Whether special functions may come from tables of polynomials, rather than from FLINT at each node.
    const TAKES_TABLES: bool = true;

    type Column: Column;
    /// Whether it has only the exponents of doubles.
    const IS_ON_DOUBLES: bool = false;
    /// Whether it has its own [`Self::push_plane`].
    const PLANES: bool = false;

    /// The precision of one operation, in bits.
    fn bits(&self) -> u32;

    /// Appends an enclosure of `value`.
    fn push(&self, out: &mut Self::Column, value: &Ball);

    /// Appends an enclosure of `mid ± radius`.
    fn push_f64(&self, out: &mut Self::Column, mid: f64, radius: f64);

    /// Appends copies of the entries.
    fn extend(&self, out: &mut Self::Column, entries: Span<Self::Column>);

    /// An enclosure of one entry; not finite if the entry is invalid.
    fn ball(&self, column: &Self::Column, index: usize) -> Ball;

    /// An upper bound on the absolute value of one entry; infinite if the entry is invalid.
    fn magnitude(&self, column: &Self::Column, index: usize) -> Mag;

    /// Replaces `out` by the results, and reuses its storage.
    fn unary(&self, op: Unary, out: &mut Self::Column, a: Span<Self::Column>);

    /// As [`Self::unary`]. The operands are equally long, or one has a single entry, used for all.
    fn binary(&self, op: Binary, out: &mut Self::Column, a: Span<Self::Column>, b: Span<Self::Column>);

    /// Appends one entry: the sum of the products of two equally long operands.
    fn push_dot(&self, out: &mut Self::Column, a: Span<Self::Column>, b: Span<Self::Column>);

    /// Appends one entry: a whole double sum. The last column is scratch space.
    fn push_plane(&self, out: &mut Self::Column, _: &Plane<Self::Column>, _: &mut Self::Column) {
        self.push(out, &Ball::invalid());
    }

    /// [`Self::unary`] into a new column, for use outside inner loops.
    fn map(&self, op: Unary, a: Span<Self::Column>) -> Self::Column {
        let mut out = Self::Column::default();
        self.unary(op, &mut out, a);
        out
    }

    /// [`Self::binary`] into a new column, for use outside inner loops.
    fn zip(&self, op: Binary, a: Span<Self::Column>, b: Span<Self::Column>) -> Self::Column {
        let mut out = Self::Column::default();
        self.binary(op, &mut out, a, b);
        out
    }

    fn ones(&self, count: usize) -> Self::Column {
        let mut out = Self::Column::default();
        (0..count).for_each(|_| self.push_f64(&mut out, 1.0, 0.0));
        out
    }

    /// A column that holds `value` alone.
    fn single(&self, value: &Ball) -> Self::Column {
        let mut out = Self::Column::default();
        self.push(&mut out, value);
        out
    }
}
