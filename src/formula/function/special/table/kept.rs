//! Keeps the tables between calls, in bounded memory.

use std::any::{Any, TypeId};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, OnceLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::super::call::{Special, Usage};
use super::super::rough::Instance;
use super::cell::{Cell, Content, Node, ROOTS};
use super::interpolant::Design;
use super::piece::{Piece, pieces};
use crate::interval::{Arithmetic, Ball, Column};

/// All is dropped once about this much memory is kept.
const MAX_BYTES: usize = 16 << 20;
/// The most halvings of a root. Closer to a singular point, too few nodes share a cell.
const MAX_DEPTH: u32 = 14;

/// The tables by function, precision and kind of column.
type Store = FxHashMap<(Special, u32, TypeId), Arc<dyn Any + Send + Sync>>;

static KEPT: LazyLock<RwLock<Store>> = LazyLock::new(RwLock::default);
/// What has been built since the store was last emptied.
static BYTES: AtomicUsize = AtomicUsize::new(0);

/// One function of a fixed order, in one arithmetic.
pub(super) struct Table<C> {
    instance: Instance,
    bits: u32,
    roots: [Node<C>; ROOTS],
}

/// The table of a function that has no order, or holds it exactly.
pub(super) fn table<A: Arithmetic>(special: Special, bits: u32) -> Option<Arc<Table<A::Column>>> {
    if BYTES.load(Relaxed) > MAX_BYTES {
        forget();
    }
    let special = Special { usage: Usage::Plain, ..special };
    let key = (special, bits, TypeId::of::<A::Column>());
    if let Some(table) = KEPT.read().unwrap_or_else(PoisonError::into_inner).get(&key) {
        return table.clone().downcast().ok();
    }
    let instance = Instance::new(special, Ball::invalid)?;
    let new = Arc::new(Table::<A::Column> { instance, bits, roots: [const { OnceLock::new() }; ROOTS] });
    let table = KEPT.write().unwrap_or_else(PoisonError::into_inner).entry(key).or_insert(new).clone();
    BYTES.fetch_add(size_of::<Table<A::Column>>(), Relaxed);
    table.downcast().ok()
}

/// Empties the store. A table in use lasts to the end of its column.
pub(super) fn forget() {
    let mut store = KEPT.write().unwrap_or_else(PoisonError::into_inner);
    *store = Store::default();
    BYTES.store(0, Relaxed);
}

impl<C: Column> Table<C> {
    pub fn root(&self, cell: Cell) -> &Node<C> {
        &self.roots[cell.rank()]
    }

    pub fn content<'n>(&self, cell: Cell, node: &'n Node<C>) -> &'n Content<C> {
        node.get_or_init(|| match Design::new(&self.instance, cell, self.bits) {
            Some(design) => Content::Whole(design, OnceLock::new()),
            None if cell.depth < MAX_DEPTH => {
                BYTES.fetch_add(size_of::<[Node<C>; 2]>(), Relaxed);
                Content::Halves(Box::default())
            }
            None => Content::Nothing,
        })
    }

    pub fn pieces<A: Arithmetic<Column = C>>(
        &self,
        arith: &A,
        cell: Cell,
        design: &Design,
    ) -> Option<Vec<Piece<C>>> {
        let pieces = pieces(arith, cell, design.interpolate(&self.instance, cell)?);
        BYTES.fetch_add(pieces.iter().map(|piece| piece.bytes(self.bits)).sum(), Relaxed);
        Some(pieces)
    }
}
