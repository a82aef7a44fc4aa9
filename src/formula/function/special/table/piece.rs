//! Cuts an interpolant into pieces on which Horner's rule loses little (docs/theory/special.md, "Tables").

use rug::{Float, Integer};

use super::cell::Cell;
use super::interpolant::{GROWTH, Polynomial};
use crate::interval::{Arithmetic, Ball, Binary, Column, Mag, Span};

/// The most halvings of an interpolant's cell.
const MAX_HALVINGS: u32 = 7;

/// A polynomial whose value holds the function's, wherever the offset is within `REACH`.
pub(super) struct Piece<C> {
    /// The left end of its cell.
    pub start: f64,
    /// A hint: smaller values are not accurate.
    pub floor: Mag,
    /// Whether its variable is x over the cell's width, so that small values stay accurate. Else it is the offset.
    is_about_zero: bool,
    /// The centre, and the reciprocals of the radius and the width.
    frame: C,
    /// The highest first.
    coefficients: C,
}

impl<C: Column> Piece<C> {
    /// The offsets (x - centre)/radius, and the values.
    pub fn evaluate<'s, A: Arithmetic<Column = C>>(
        &self,
        arith: &A,
        x: Span<C>,
        [offsets, scaled, product, values]: &'s mut [C; 4],
    ) -> [&'s C; 2] {
        let (frame, coefficients) = (self.frame.all(), self.coefficients.all());
        arith.binary(Binary::Sub, scaled, x, frame.at(0));
        arith.binary(Binary::Mul, offsets, scaled.all(), frame.at(1));
        if self.is_about_zero {
            arith.binary(Binary::Mul, scaled, x, frame.at(2));
        }
        let variable = if self.is_about_zero { scaled.all() } else { offsets.all() };
        for index in 1..coefficients.len {
            let sum = if index == 1 { coefficients.at(0) } else { values.all() };
            arith.binary(Binary::Mul, product, sum, variable);
            arith.binary(Binary::Add, values, product.all(), coefficients.at(index));
        }
        [offsets, values]
    }

    /// About the memory that it takes, with the spare room of its columns.
    pub fn bytes(&self, bits: u32) -> usize {
        2 * (self.coefficients.len() + 24) * (bits as usize / 8 + 16)
    }
}

/// At least one piece, from left to right.
pub(super) fn pieces<A: Arithmetic>(arith: &A, whole: Cell, polynomial: Polynomial) -> Vec<Piece<A::Column>> {
    let (mut pending, mut pieces) = (vec![(whole, polynomial)], Vec::new());
    while let Some((cell, mut polynomial)) = pending.pop() {
        polynomial.shorten();
        let about_zero = cell.touches_zero().then(|| polynomial.about_end(cell.centre() < 0.0));
        let is_tame = about_zero
            .as_ref()
            .map_or_else(|| polynomial.is_tame(), |own| own.is_tame_from_end(cell.centre() < 0.0));
        if is_tame || cell.depth == whole.depth + MAX_HALVINGS {
            pieces.push(about_zero.unwrap_or(polynomial).piece(arith, cell, is_tame));
        } else {
            let [left, right] = cell.halves();
            pending.extend([(right, polynomial.clone().on_half(true)), (left, polynomial.on_half(false))]);
        }
    }
    pieces
}

impl Polynomial {
    /// An upper bound on the size of a coefficient.
    fn size_of(&self, term: &Integer) -> Mag {
        let (leading, exponent) = term.to_f64_exp();
        let leading = if term.is_zero() { 0.0 } else { leading.abs().next_up() };
        Mag::from_f64(leading).mul_pow2(i64::from(exponent) + self.exponent)
    }

    fn total(&self) -> Mag {
        self.terms.iter().fold(Mag::ZERO, |sum, term| sum + self.size_of(term))
    }

    /// A count m ≥ 1, as small as leaves little, and a bound within `REACH` on both the later terms and their quotient by t^m.
    fn head(&self, little: Mag) -> (usize, Mag) {
        let (mut count, mut tail) = (self.terms.len(), Mag::ZERO);
        while count > 1 && tail + self.size_of(&self.terms[count - 1]) <= little {
            (count, tail) = (count - 1, tail + self.size_of(&self.terms[count - 1]));
        }
        (count, tail * Mag::from_f64(GROWTH).powi(self.terms.len() as u64))
    }

    /// Drops the terms that add little to the error.
    fn shorten(&mut self) {
        let (count, tail) = self.head(self.error.mul_pow2(-3));
        self.terms.truncate(count);
        self.error = self.error + tail;
    }

    /// Replaces t by t + 1, or by t - 1.
    fn shift(&mut self, is_up: bool) {
        for done in 1..self.terms.len() {
            for k in (done..self.terms.len()).rev() {
                let (lower, upper) = self.terms.split_at_mut(k);
                if is_up { lower[k - 1] += &upper[0] } else { lower[k - 1] -= &upper[0] }
            }
        }
    }

    /// The same on one half of the cell, where t = (u ± 1)/2.
    fn on_half(mut self, is_right: bool) -> Self {
        self.terms.iter_mut().rev().zip(0u32..).for_each(|(term, power)| *term <<= power);
        self.exponent -= self.terms.len() as i64 - 1;
        self.shift(is_right);
        self
    }

    /// The same in the distance v from one end, in widths, where t = 2v ± 1.
    fn about_end(&self, is_right: bool) -> Self {
        let mut moved = self.clone();
        moved.shift(is_right);
        moved.terms.iter_mut().zip(0u32..).for_each(|(term, power)| *term <<= power);
        moved
    }

    /// Whether the higher terms add little to the rounding, and to what an argument's width is multiplied by.
    fn is_tame(&self) -> bool {
        let sizes = self.terms.iter().map(|term| self.size_of(term)).zip(0u32..);
        let [mut low, mut high] = [self.error, Mag::ZERO];
        for (size, k) in sizes {
            if k < 2 { low = low + size } else { high = high + size * Mag::from_f64(k.into()) }
        }
        high <= low * Mag::from_f64(1.5)
    }

    /// Whether the terms about one end cancel little at the other.
    fn is_tame_from_end(&self, is_right: bool) -> bool {
        let at_end = self
            .terms
            .iter()
            .rfold(Integer::new(), |sum, term| if is_right { term - sum } else { term + sum });
        self.total() <= (self.size_of(&at_end) + self.error).mul_pow2(2)
    }

    fn piece<A: Arithmetic>(&self, arith: &A, cell: Cell, is_tame: bool) -> Piece<A::Column> {
        let (bits, total) = (i64::from(arith.bits()), self.total());
        let (count, tail) = self.head(total.mul_pow2(-bits - 3));
        let (mut frame, mut coefficients) = Default::default();
        for number in [cell.centre(), 1.0 / cell.radius(), 0.5 / cell.radius()] {
            arith.push_f64(&mut frame, number, 0.0);
        }
        arith.push(&mut coefficients, &Ball::zero(arith.bits()).widened(tail));
        for (k, term) in self.terms[..count].iter().enumerate().rev() {
            let exact = Ball::new(Float::with_val(term.significant_bits().max(2), term), Mag::ZERO);
            let error = if k == 0 { self.error } else { Mag::ZERO };
            arith.push(&mut coefficients, &exact.mul_pow2(self.exponent).widened(error));
        }
        let floor = self.error.mul_pow2(bits - 4).max(if is_tame { Mag::ZERO } else { total.mul_pow2(-4) });
        Piece {
            start: cell.centre() - cell.radius(),
            floor,
            is_about_zero: cell.touches_zero(),
            frame,
            coefficients,
        }
    }
}
