//! Keeps tables of nodes between calls. A table depends on its key alone, so no result depends on what is kept.

use std::any::{Any, TypeId};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::rule::{Nodes, nodes};
use crate::budget::{Budget, Stopped};
use crate::interval::Arithmetic;

/// About the most memory that is kept.
const MAX_BYTES: usize = 16 << 20;

/// The tables by degree, precision and kind of column, and their size in bytes.
type Store = (BTreeMap<(usize, u32, TypeId), Arc<dyn Any + Send + Sync>>, usize);

static KEPT: Mutex<Store> = Mutex::new((BTreeMap::new(), 0));

/// As [`nodes`], from memory if it is there.
pub(crate) fn kept_nodes<A: Arithmetic>(
    arith: &A,
    n: usize,
    budget: &Budget,
) -> Result<Arc<Nodes<A::Column>>, Stopped> {
    let (key, store) = ((n, arith.bits(), TypeId::of::<A::Column>()), || {
        KEPT.lock().unwrap_or_else(PoisonError::into_inner)
    });
    let known = store().0.get(&key).cloned();
    if let Some(table) = known.and_then(|table| table.downcast().ok()) {
        return Ok(table);
    }
    let (table, bytes) =
        (Arc::new(nodes(arith, n, budget)?), 2 * (n + 16) * (arith.bits() as usize / 8 + 80));
    if bytes <= MAX_BYTES / 4 {
        let (tables, total) = &mut *store();
        if *total + bytes > MAX_BYTES {
            (*tables, *total) = Default::default();
        }
        if tables.insert(key, table.clone()).is_none() {
            *total += bytes;
        }
    }
    Ok(table)
}
