//! The store of expressions, and the limits on its work.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::curve::Curve;
use super::expr::{Expr, Id, Unknown};
use super::guards::Ledger;
use super::notes::Notes;
use crate::budget::Stop;
use crate::formula::axes::{Axes, Axis};
use crate::formula::exact::Exact;
use crate::interval::Ball;

/// The time limit is looked at once in this much work.
const WORK_BETWEEN_LOOKS: usize = 1024;
/// The most constructor calls spent on one expression.
const MAX_WORK: usize = 400_000;
/// The deepest nesting of an expression. It bounds every recursion over one.
const MAX_HEIGHT: u32 = 700;
/// The most bits in one exact number.
pub(super) const MAX_NUMBER_BITS: u32 = 1 << 20;

/// What an algebra's forms are made for.
#[derive(Clone)]
pub(crate) struct Ground {
    pub axes: usize,
    /// Signs are decided for σ up to here, and forms hold no further.
    pub reach: f64,
    /// Whether each sign that doubles show is confirmed in MPFR.
    pub confirm: bool,
    pub stop: Stop,
}

#[derive(Clone)]
struct Entry {
    expr: Rc<Expr>,
    varies: Axes,
    is_free: bool,
    height: u32,
}

/// A store of expressions, and the conditions under which they stand for what was asked.
#[derive(Clone)]
pub(crate) struct Algebra {
    ground: Ground,
    entries: Vec<Entry>,
    names: FxHashMap<Rc<Expr>, Id>,
    work: Cell<usize>,
    pub(super) ledger: Ledger,
    pub(super) unknowns: Vec<Unknown>,
    pub(super) curves: Vec<Curve>,
    pub(super) primes: FxHashMap<Id, Vec<(Id, i64)>>,
    /// Each holds wherever its expression is defined, so none rests on a guard.
    pub(super) signs: FxHashMap<Id, Option<i32>>,
    /// Enclosures of constants, by precision.
    pub(super) constants: RefCell<FxHashMap<(Id, u32), Ball>>,
    pub(super) unknown_balls: RefCell<FxHashMap<(usize, u32), Ball>>,
    /// The number of rewritings under way.
    pub(super) rewritings: u32,
    /// Whether [`Self::centred`] rewrites.
    pub centres: bool,
    pub notes: RefCell<Notes>,
}

impl Algebra {
    pub fn new(ground: Ground) -> Self {
        let (work, ledger, unknowns, primes, signs, constants, unknown_balls, notes) = Default::default();
        let (entries, names) =
            (Vec::with_capacity(56), FxHashMap::with_capacity_and_hasher(56, Default::default()));
        let mut algebra = Self {
            ground,
            entries,
            names,
            work,
            ledger,
            unknowns,
            curves: Vec::new(),
            primes,
            signs,
            constants,
            unknown_balls,
            rewritings: 0,
            centres: false,
            notes,
        };
        for value in [0, 1, -1] {
            algebra.intern(Expr::Number(value.into()));
        }
        algebra.intern(Expr::Exhausted);
        algebra
    }

    pub fn ground(&self) -> &Ground {
        &self.ground
    }

    pub fn axes(&self) -> usize {
        self.ground.axes
    }

    /// From now on, counts as exhausted once this says so.
    pub fn heed(&mut self, stop: Stop) {
        self.ground.stop = stop;
    }

    /// Whether the limits on size or time were passed.
    pub fn exhausted(&self) -> bool {
        self.work.get() > MAX_WORK
    }

    /// Starts the count of work anew for a task of its own, unless the limit is passed.
    pub fn renew(&mut self) {
        if !self.exhausted() && !self.ground.stop.is_set() {
            self.work.set(0);
        }
    }

    /// Counts work towards the limit, in units of about one constructor call.
    pub fn charge(&self, work: usize) {
        let (before, after) = (self.work.get(), self.work.get().saturating_add(work));
        let is_due = before / WORK_BETWEEN_LOOKS != after / WORK_BETWEEN_LOOKS && after <= MAX_WORK;
        self.work.set(if is_due && self.ground.stop.is_set() { MAX_WORK + 1 } else { after });
    }

    /// The name of an expression, if it is in the store.
    pub fn find(&self, expr: &Expr) -> Option<Id> {
        self.names.get(expr).copied()
    }

    pub fn expr_at(&self, index: usize) -> &Expr {
        &self.entries[index].expr
    }

    pub fn expr(&self, id: Id) -> &Expr {
        &self.entries[id.index()].expr
    }

    /// The expression, without a borrow of the store.
    pub fn shared(&self, id: Id) -> Rc<Expr> {
        Rc::clone(&self.entries[id.index()].expr)
    }

    /// The axes that the expression depends on, one bit each.
    pub fn varies(&self, id: Id) -> Axes {
        self.entries[id.index()].varies
    }

    pub fn depends_on(&self, id: Id, axis: Axis) -> bool {
        self.varies(id) & (1 << axis) != 0
    }

    pub fn is_constant(&self, id: Id) -> bool {
        self.varies(id) == 0
    }

    pub fn is_free(&self, id: Id) -> bool {
        self.entries[id.index()].is_free
    }

    pub fn as_number(&self, id: Id) -> Option<&Exact> {
        match self.expr(id) {
            Expr::Number(value) => Some(value),
            _ => None,
        }
    }

    pub fn is_integer(&self, id: Id) -> bool {
        self.as_number(id).is_some_and(Exact::is_integer)
    }

    pub fn as_small_integer(&self, id: Id) -> Option<i32> {
        self.as_number(id)?.to_i32()
    }

    /// Twice the expression, if that is a small integer.
    pub fn as_halves(&self, id: Id) -> Option<i32> {
        (self.as_number(id)? * &2.into()).to_i32()
    }

    pub fn is_natural(&self, id: Id) -> bool {
        self.as_number(id).is_some_and(|value| value.is_integer() && !value.is_negative())
    }

    pub fn number(&mut self, value: impl Into<Exact>) -> Id {
        let value = value.into();
        match value.to_i32() {
            _ if !self.admits(&value) => Id::EXHAUSTED,
            Some(whole @ -1..=1) => {
                self.charge(1);
                [Id::MINUS_ONE, Id::ZERO, Id::ONE][(whole + 1) as usize]
            }
            _ => self.intern(Expr::Number(value)),
        }
    }

    /// π, or a function of one axis alone. Anything with parts must come from its constructor.
    pub fn leaf(&mut self, expr: Expr) -> Id {
        match expr {
            Expr::Pi => self.intern(expr),
            Expr::Free(axis) | Expr::Distance(axis) | Expr::Depth(axis) | Expr::LogDepth(axis)
                if axis < self.axes() =>
            {
                self.intern(expr)
            }
            _ => self.undefined(),
        }
    }

    /// Charges for the size of a number, so that no chain of large ones runs for long.
    pub(super) fn admits(&mut self, value: &Exact) -> bool {
        let bits = value.bits();
        self.charge(if bits > MAX_NUMBER_BITS { MAX_WORK } else { bits as usize / 64 });
        !self.exhausted()
    }

    pub(super) fn intern(&mut self, expr: Expr) -> Id {
        self.charge(1);
        if let Some(id) = self.find(&expr) {
            return id;
        }
        let (mut varies, mut is_free, mut height) = match expr {
            Expr::Free(axis) => (1 << axis, true, 1),
            Expr::Distance(axis) | Expr::Depth(axis) | Expr::LogDepth(axis) => (1 << axis, false, 1),
            _ => (0, false, 1),
        };
        for part in expr.parts().map(|part| &self.entries[part.index()]) {
            (varies, is_free, height) =
                (varies | part.varies, is_free || part.is_free, height.max(part.height + 1));
        }
        if height > MAX_HEIGHT {
            self.charge(MAX_WORK);
        }
        if self.exhausted() {
            return Id::EXHAUSTED;
        }
        let (id, expr) = (Id(self.entries.len() as u32), Rc::new(expr));
        self.names.insert(Rc::clone(&expr), id);
        self.entries.push(Entry { expr, varies, is_free, height });
        id
    }

    /// All subexpressions of the roots, each once.
    pub fn reachable(&self, roots: impl IntoIterator<Item = Id>) -> Vec<Id> {
        let mut seen = SmallVec::<[bool; 128]>::from_elem(false, self.entries.len());
        let (mut pending, mut found) = (SmallVec::<[Id; 32]>::new(), Vec::with_capacity(32));
        pending.extend(roots);
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut seen[id.index()], true) {
                found.push(id);
                pending.extend(self.expr(id).parts());
            }
        }
        found
    }
}
