//! Remembers how a part was reached, so that the certificate of a refusal can name it.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::division::Division;
use super::part::Region;

/// The divisions that lead from the whole to a part, each with the index of the part taken.
pub(crate) type Path = Vec<(Division, usize)>;

/// The last division, and the index of the part taken. All trails are equal, so that regions compare by shape.
#[derive(Clone, Debug, Default)]
pub(super) struct Trail(Option<(Arc<Origin>, usize)>);

/// A division, and how its region was reached.
#[derive(Debug)]
struct Origin(Division, Option<(Arc<Origin>, usize)>);

impl Trail {
    /// The trails of the parts of a division, in their order.
    pub fn branches(&self, division: &Division) -> impl Iterator<Item = Self> {
        let origin = Arc::new(Origin(division.clone(), self.0.clone()));
        (0..).map(move |index| Self(Some((Arc::clone(&origin), index))))
    }
}

impl Region {
    pub fn path(&self) -> Path {
        let links = std::iter::successors(self.trail.0.as_ref(), |(origin, _)| origin.1.as_ref());
        let mut path: Path = links.map(|(origin, index)| (origin.0.clone(), *index)).collect();
        path.reverse();
        path
    }
}

impl PartialEq for Trail {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Trail {}

impl Hash for Trail {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl Drop for Origin {
    /// A long chain must not be dropped by recursion.
    fn drop(&mut self) {
        while let Some(mut parent) = self.1.take().and_then(|(parent, _)| Arc::into_inner(parent)) {
            self.1 = parent.1.take();
        }
    }
}
