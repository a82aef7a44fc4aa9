//! Values on columns, from polynomials on a fixed grid of arguments (docs/theory/special.md, "Tables").
//!
//! Which polynomial serves an entry depends on its column alone, and the polynomial on its function, cell and
//! arithmetic alone. So what is kept from earlier calls changes no bit. `sincert check` does not run this module.

mod cell;
mod interpolant;
mod kept;
mod piece;
#[cfg(all(test, feature = "special"))]
mod tests;

use std::ops::Range;

use self::cell::{Cell, Content, Node};
use self::kept::Table;
use self::piece::Piece;
use super::super::declaration::Declaration;
use super::call::{Special, Usage};
use crate::interval::{Arithmetic, Ball, Binary, Column, Mag, Span, Unary};

/// Beyond this precision a polynomial has too many terms to pay.
const MAX_BITS: u32 = 512;
/// How many rows like it a row in a nest of loops is taken to stand for.
const ROWS: usize = 16;
/// A cell with fewer entries is not looked at.
const LEAST_ENTRIES: usize = 3;

impl Special {
    /// Whether it is one function of its last argument, which FLINT evaluates.
    fn has_table(self) -> bool {
        let facts = &self.kernel().facts;
        matches!(self.usage, Usage::Plain | Usage::OnAxis)
            && facts.definition.is_none()
            && (facts.arity == 1 || self.order.is_some())
    }

    /// A hint: the multiplications for a node. The declared cost is that of FLINT's value. A polynomial takes about
    /// 100, and a few nodes go without one; so do most of a far factor's, which crowd towards 0.
    pub fn node_cost(self) -> f64 {
        let cost = self.facts().cost;
        if self.has_table() && !self.kernel().is_far { (cost / 32.0).max(100.0) } else { cost }
    }

    /// Appends the values at `arguments`, and takes from `plain` those that no polynomial serves well. `is_row` says
    /// that similar columns will follow. Appends nothing and returns false if there is no table for this call.
    pub fn push_tabulated<A: Arithmetic>(
        self,
        arith: &A,
        out: &mut A::Column,
        arguments: Span<A::Column>,
        is_row: bool,
        plain: &dyn Fn(usize) -> Ball,
    ) -> bool {
        let weight = if is_row { ROWS } else { 1 };
        if !A::TAKES_TABLES
            || !self.has_table()
            || arith.bits() > MAX_BITS
            || arguments.len * weight < LEAST_ENTRIES
        {
            return false;
        }
        let Some(table) = kept::table::<A>(self, arith.bits()) else { return false };
        let mut filler = Filler {
            arith,
            table: &table,
            arguments,
            places: places(arith, arguments),
            weight,
            advance: (30000.0 / self.facts().cost).min(6.0),
            plain,
            out,
            scratch: Default::default(),
        };
        filler.fill();
        true
    }
}

/// About the value of each entry. It only chooses a polynomial.
fn places<A: Arithmetic>(arith: &A, x: Span<A::Column>) -> Vec<f64> {
    let doubled = arith.zip(Binary::Add, x, arith.map(Unary::Abs, x).all());
    let place = |index: usize| {
        let size = arith.magnitude(x.column, x.start + index);
        if arith.magnitude(&doubled, index) >= size { size.to_f64() } else { -size.to_f64() }
    };
    (0..x.len).map(place).collect()
}

/// Appends the values for one column, run by run of neighbours that share a cell.
struct Filler<'f, A: Arithmetic> {
    arith: &'f A,
    table: &'f Table<A::Column>,
    arguments: Span<'f, A::Column>,
    places: Vec<f64>,
    /// How many entries each counts for.
    weight: usize,
    /// How many of FLINT's values a root may take for each entry, beyond those that the entry would cost.
    advance: f64,
    plain: &'f dyn Fn(usize) -> Ball,
    out: &'f mut A::Column,
    scratch: [A::Column; 4],
}

impl<A: Arithmetic> Filler<'_, A> {
    fn fill(&mut self) {
        let mut rest = 0..self.places.len();
        while let Some(run) = self.take_run(&mut rest, Cell::root_of) {
            match Cell::root_of(self.places[run.start]) {
                Some(cell) => self.on_cell(cell, self.table.root(cell), run),
                None => self.plainly(run),
            }
        }
    }

    /// Takes off the first entries, as far as their places have one key.
    fn take_run<K: PartialEq>(
        &self,
        rest: &mut Range<usize>,
        key: impl Fn(f64) -> K,
    ) -> Option<Range<usize>> {
        let (first, others) = self.places[rest.clone()].split_first()?;
        let (start, first) = (rest.start, key(*first));
        rest.start += 1 + others.iter().take_while(|&&place| key(place) == first).count();
        Some(start..rest.start)
    }

    /// What a polynomial may cost. Roots are few, and likely to serve later columns too.
    fn values_per_entry(&self, cell: Cell) -> f64 {
        1.5 + self.advance / f64::from(1 << cell.depth)
    }

    fn plainly(&mut self, run: Range<usize>) {
        run.for_each(|index| self.arith.push(self.out, &(self.plain)(index)));
    }

    fn on_cell(&mut self, cell: Cell, node: &Node<A::Column>, mut rest: Range<usize>) {
        let (table, count) = (self.table, rest.len() * self.weight);
        if count < LEAST_ENTRIES {
            return self.plainly(rest);
        }
        match table.content(cell, node) {
            Content::Halves(nodes) => {
                let (halves, centre) = (cell.halves(), cell.centre());
                while let Some(run) = self.take_run(&mut rest, |place| place >= centre) {
                    let side = usize::from(self.places[run.start] >= centre);
                    self.on_cell(halves[side], &nodes[side], run);
                }
            }
            Content::Whole(design, pieces)
                if count as f64 * self.values_per_entry(cell) > design.degree as f64
                    && let Some(pieces) = pieces.get_or_init(|| table.pieces(self.arith, cell, design)) =>
            {
                let position = |place: f64| pieces[1..].partition_point(|piece| piece.start <= place);
                while let Some(run) = self.take_run(&mut rest, position) {
                    self.on_piece(&pieces[position(self.places[run.start])], run);
                }
            }
            _ => self.plainly(rest),
        }
    }

    fn on_piece(&mut self, piece: &Piece<A::Column>, run: Range<usize>) {
        let (arith, x) = (self.arith, self.arguments.part(run.start, run.len()));
        let [offsets, values] = piece.evaluate(arith, x, &mut self.scratch);
        let is_served = |index: usize| {
            let size = arith.magnitude(values, index);
            // Only the first condition is needed for truth.
            arith.magnitude(offsets, index) <= Mag::from_f64(interpolant::REACH)
                && size.is_finite()
                && size >= piece.floor
        };
        let mut start = 0;
        for index in (0..=values.len()).filter(|&index| index == values.len() || !is_served(index)) {
            arith.extend(self.out, values.all().part(start, index - start));
            if index < values.len() {
                arith.push(self.out, &(self.plain)(run.start + index));
            }
            start = index + 1;
        }
    }
}
