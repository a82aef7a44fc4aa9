//! Storage for the lanes: one plane of doubles for each part of an enclosure.

use super::format::Enclosures;
use crate::interval::double::{pack::Pack, register::Register};
use crate::interval::{Column, Span};

/// The lanes of the widest register.
pub(super) const BLOCK: usize = 8;

/// Has room for a whole register from each entry on, so that loops need no remainder.
#[derive(Clone, Debug, Default)]
pub(crate) struct LaneColumn<const N: usize = 2> {
    /// From `first` on, `N` planes of `capacity` values. Those past `len` in each are arbitrary.
    values: Vec<f64>,
    first: usize,
    capacity: usize,
    len: usize,
}

impl<const N: usize> Column for LaneColumn<N> {
    #[inline]
    fn len(&self) -> usize {
        self.len
    }

    #[inline]
    fn clear(&mut self) {
        self.len = 0;
    }
}

impl<const N: usize> LaneColumn<N> {
    /// Lengthens the column by `count` arbitrary entries, to be overwritten through the result.
    #[inline(always)]
    pub(super) fn append(&mut self, count: usize) -> Writer<'_, N> {
        let start = self.len;
        if start + count + BLOCK > self.capacity {
            self.grow(start + count + BLOCK);
        }
        self.len += count;
        let (mut planes, mut rest): ([&mut [f64]; N], _) =
            (std::array::from_fn(|_| &mut [][..]), &mut self.values[self.first..]);
        for plane in &mut planes {
            let (own, later) = rest.split_at_mut(self.capacity);
            (*plane, rest) = (&mut own[start..], later);
        }
        Writer(planes)
    }

    #[cold]
    fn grow(&mut self, needed: usize) {
        let capacity = needed.max(2 * self.capacity).next_multiple_of(BLOCK);
        let mut values = Vec::with_capacity(N * capacity + BLOCK);
        values.resize(N * capacity + BLOCK, 0.0);
        // A register that straddles two cache lines costs two accesses.
        let first = values.as_ptr().align_offset(size_of::<[f64; BLOCK]>()).min(BLOCK);
        for plane in (0..N).filter(|_| self.len > 0) {
            values[first + plane * capacity..][..self.len].copy_from_slice(&self.plane(plane)[..self.len]);
        }
        *self = Self { values, first, capacity, len: self.len };
    }

    #[inline(always)]
    fn plane(&self, index: usize) -> &[f64] {
        &self.values[self.first + index * self.capacity..][..self.capacity]
    }

    /// The parts of one entry, if it is valid.
    #[inline]
    pub fn entry(&self, index: usize) -> Option<[f64; N]> {
        assert!(index < self.len);
        Some(std::array::from_fn(|plane| self.plane(plane)[index])).filter(|parts| parts[N - 1].is_finite())
    }

    #[inline(always)]
    pub(super) fn push(&mut self, parts: [f64; N]) {
        for (plane, part) in self.append(1).0.into_iter().zip(parts) {
            plane[0] = part;
        }
    }
}

/// Rows of entries, and what follows them.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a, const N: usize> {
    pub planes: [&'a [f64]; N],
    /// Whether the first entry of a row stands for all.
    repeats: bool,
    /// From the start of one row to the next.
    stride: usize,
}

impl<'a, const N: usize> Reader<'a, N> {
    /// The same row again and again.
    #[inline(always)]
    pub fn new(span: &Span<'a, LaneColumn<N>>) -> Self {
        let mut planes = [&[][..]; N];
        for (index, plane) in planes.iter_mut().enumerate() {
            *plane = &span.column.plane(index)[span.start..];
        }
        Self { planes, repeats: span.len == 1, stride: 0 }
    }

    /// Each entry from `first` on as a row of its own.
    #[inline(always)]
    pub fn per_row(span: &Span<'a, LaneColumn<N>>, first: usize) -> Self {
        Self { repeats: true, ..Self::new(span).rows_from(first, 1) }
    }

    #[inline(always)]
    pub fn of(planes: &'a [[f64; BLOCK]; N]) -> Self {
        Self { planes: planes.each_ref().map(|plane| &plane[..]), repeats: false, stride: 0 }
    }

    #[inline(always)]
    pub fn rows_from(mut self, start: usize, stride: usize) -> Self {
        for plane in &mut self.planes {
            *plane = &plane[start..];
        }
        Self { stride, ..self }
    }

    /// One row. Its equal lengths let the compiler merge the bounds checks.
    #[inline(always)]
    pub fn row(mut self, index: usize, padded: usize) -> Self {
        for plane in &mut self.planes {
            *plane = &plane[index * self.stride..][..if self.repeats { 1 } else { padded }];
        }
        self
    }

    #[inline(always)]
    pub fn load<R: Register, E: Enclosures<R, N>>(self, index: usize) -> E {
        let mut parts = [Pack::from(0.0); N];
        for (part, plane) in parts.iter_mut().zip(self.planes) {
            *part = Pack(if self.repeats { R::splat(plane[0]) } else { R::load(&plane[index..]) });
        }
        E::from_parts(parts)
    }
}

/// New entries of a column, and the room after them.
pub(super) struct Writer<'a, const N: usize>(pub [&'a mut [f64]; N]);

impl<'a, const N: usize> Writer<'a, N> {
    #[inline(always)]
    pub fn of(planes: &'a mut [[f64; BLOCK]; N]) -> Self {
        Self(planes.each_mut().map(|plane| &mut plane[..]))
    }

    #[inline(always)]
    pub fn part(&mut self, start: usize, len: usize) -> Writer<'_, N> {
        Writer(self.0.each_mut().map(|plane| &mut plane[start..][..len]))
    }

    #[inline(always)]
    pub fn split(&mut self, at: usize) -> (Writer<'_, N>, Writer<'_, N>) {
        let mut rest = self.0.each_mut().map(|plane| &mut plane[..]);
        let first = rest.each_mut().map(|plane| plane.split_off_mut(..at).expect("the buffer has room"));
        (Writer(first), Writer(rest))
    }

    #[inline(always)]
    pub fn reader(&self) -> Reader<'_, N> {
        Reader { planes: self.0.each_ref().map(|plane| &plane[..]), repeats: false, stride: 0 }
    }

    #[inline(always)]
    pub fn store<R: Register>(&mut self, index: usize, enclosures: impl Enclosures<R, N>) {
        for (plane, part) in self.0.iter_mut().zip(enclosures.parts()) {
            part.0.store(&mut plane[index..]);
        }
    }
}
