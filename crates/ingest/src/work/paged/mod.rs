//! Arrays that may outgrow the memory budget.
//!
//! A small one lies on the heap. A large one is a memory map: of a temporary file if the budget is
//! tight, so that only the pages in use are resident, and else of huge pages, which are quicker.
//!
//! Each use of a list in a file helps to keep the budget. So a loop that jumps about must go through
//! some list itself, and not only through slices that it borrowed before.

mod mapping;
mod pager;
mod residence;
mod splice;

use std::fmt;
use std::ops::{Deref, DerefMut};

use bincode::de::Decoder;
use bincode::enc::Encoder;
use bincode::error::{DecodeError, EncodeError};
use bincode::{Decode, Encode};
use mapping::Mapping;
pub use pager::Pager;
use rayon::prelude::*;
pub(crate) use splice::Change;

/// A list of plain values, used as a slice.
pub struct Paged<T> {
    store: Store<T>,
    pager: Pager,
}

enum Store<T> {
    Heap(Vec<T>),
    /// The map starts with so many values.
    Mapped(Mapping, usize),
}

impl<T: Copy> Paged<T> {
    /// An empty list.
    pub fn new(pager: &Pager) -> Self {
        let (store, pager) = (Store::Heap(Vec::new()), pager.clone());
        Self { store, pager }
    }

    /// An empty list with room for so many values.
    pub fn with_capacity(count: usize, pager: &Pager) -> Self {
        let mut list = Self::new(pager);
        list.make_room(count);
        list
    }

    /// So many copies of a value.
    pub fn filled(value: T, count: usize, pager: &Pager) -> Self {
        let mut list = Self::new(pager);
        list.resize(count, value);
        list
    }

    /// The values of an iterator.
    pub fn collect(values: impl Iterator<Item = T>, pager: &Pager) -> Self {
        let mut list = Self::new(pager);
        list.extend(values);
        list
    }

    /// The value for each index, worked out on the threads of the current rayon pool.
    pub fn computed(count: usize, pager: &Pager, value: impl Fn(usize) -> T + Sync) -> Self
    where
        T: Send,
    {
        let mut list = Self::new(pager);
        if count > 0 {
            list.resize(count, value(0));
        }
        let places = list.par_iter_mut().enumerate().with_min_len(1024);
        places.for_each(|(index, place)| *place = value(index));
        list
    }

    /// What decides where it lies.
    pub fn pager(&self) -> &Pager {
        &self.pager
    }

    #[inline]
    fn note_use(&self) {
        if matches!(&self.store, Store::Mapped(mapping, _) if mapping.is_in_file()) {
            self.pager.note_use();
        }
    }

    #[inline]
    fn capacity(&self) -> usize {
        match &self.store {
            Store::Heap(values) => values.capacity(),
            Store::Mapped(mapping, _) => mapping.size() / size_of::<T>(),
        }
    }

    /// Makes room for so many more values, where the pager now wants the list.
    pub fn reserve(&mut self, more: usize) {
        let (count, capacity) = (self.len(), self.capacity());
        let wanted = match count + more <= capacity {
            true => capacity,
            false => (count + more).max(2 * capacity).max(4),
        };
        let size = wanted.strict_mul(size_of::<T>());
        let is_settled = match &mut self.store {
            Store::Mapped(mapping, _) => wanted == capacity || self.pager.grow(mapping, size),
            Store::Heap(values) if !self.pager.maps(size) => {
                values.reserve_exact(wanted - count);
                true
            }
            Store::Heap(_) => false,
        };
        if !is_settled {
            self.move_out(wanted);
        }
    }

    /// Like [`Self::reserve`], for values that are sure to come. All threads of the current rayon
    /// pool fetch their pages, so that the one that fills them need not wait for each to be cleared.
    pub(crate) fn make_room(&mut self, more: usize) {
        const STEP: usize = 2 << 20;
        self.reserve(more);
        if let Store::Mapped(mapping, count) = &self.store
            && rayon::current_thread_index().is_some()
        {
            let [start, end] = [*count, count + more].map(|count| count * size_of::<T>());
            let pager = &self.pager;
            (start.div_ceil(STEP)..end / STEP)
                .into_par_iter()
                .for_each(|step| {
                    pager.relieve();
                    mapping.populate(step * STEP, STEP);
                });
        }
    }

    #[cold]
    fn move_out(&mut self, capacity: usize) {
        let store = match (self.pager.map(capacity * size_of::<T>()), &mut self.store) {
            (Some(mapping), _) => Store::Mapped(mapping, 0),
            (None, Store::Heap(values)) => return values.reserve_exact(capacity - values.len()),
            (None, Store::Mapped(..)) => Store::Heap(Vec::with_capacity(capacity)),
        };
        let old = std::mem::replace(&mut self.store, store);
        self.store.append(old.as_slice());
    }

    /// Appends a value.
    #[inline]
    pub fn push(&mut self, value: T) {
        if self.len() == self.capacity() {
            self.reserve(1);
        }
        self.store.append(&[value]);
    }

    /// Appends some values.
    pub fn extend_from_slice(&mut self, values: &[T]) {
        if values.is_empty() {
            return;
        }
        self.reserve(values.len());
        self.store.append(values);
    }

    /// Takes the last value.
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        let last = *self.last()?;
        self.truncate(self.len() - 1);
        Some(last)
    }

    /// Keeps at most the first `count` values.
    #[inline]
    pub fn truncate(&mut self, count: usize) {
        match &mut self.store {
            Store::Heap(values) => values.truncate(count),
            Store::Mapped(_, own) => *own = count.min(*own),
        }
    }

    /// Shortens the list, or lengthens it with copies of a value.
    pub fn resize(&mut self, count: usize, value: T) {
        self.truncate(count);
        self.make_room(count - self.len());
        let copies = [value; 256];
        while self.len() < count {
            let more = copies.len().min(count - self.len());
            self.store.append(&copies[..more]);
        }
    }
}

/// A memory map is only bytes, so seeing values in it is unsafe.
#[allow(unsafe_code)]
impl<T: Copy> Store<T> {
    /// There must be room.
    #[inline]
    fn append(&mut self, values: &[T]) {
        match self {
            Self::Heap(own) => own.extend_from_slice(values),
            Self::Mapped(mapping, count) => {
                assert!(values.len() <= mapping.size() / size_of::<T>() - *count);
                // SAFETY: they fit, a page is aligned for any value, and nothing borrows the map.
                unsafe {
                    let end = mapping.start().cast::<T>().add(*count);
                    end.copy_from_nonoverlapping(values.as_ptr(), values.len());
                }
                *count += values.len();
            }
        }
    }

    #[inline]
    fn as_slice(&self) -> &[T] {
        match self {
            Self::Heap(values) => values,
            // SAFETY: `append` wrote so many values, and no other process can open the file.
            Self::Mapped(mapping, count) => unsafe {
                std::slice::from_raw_parts(mapping.start().cast(), *count)
            },
        }
    }

    #[inline]
    fn as_mut_slice(&mut self) -> &mut [T] {
        match self {
            Self::Heap(values) => values,
            // SAFETY: as above, and only this store reads or writes the map.
            Self::Mapped(mapping, count) => unsafe {
                std::slice::from_raw_parts_mut(mapping.start().cast(), *count)
            },
        }
    }
}

impl<T: Copy> Default for Paged<T> {
    fn default() -> Self {
        Self::new(&Pager::default())
    }
}

impl<T: Copy> Deref for Paged<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        self.note_use();
        self.store.as_slice()
    }
}

impl<T: Copy> DerefMut for Paged<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        self.note_use();
        self.store.as_mut_slice()
    }
}

impl<T: Copy> Extend<T> for Paged<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, values: I) {
        let values = values.into_iter();
        self.reserve(values.size_hint().0);
        values.for_each(|value| self.push(value));
    }
}

impl<T: Copy + fmt::Debug> fmt::Debug for Paged<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self[..].fmt(formatter)
    }
}

impl<T: Copy + Encode> Encode for Paged<T> {
    fn encode<E: Encoder>(&self, encoder: &mut E) -> Result<(), EncodeError> {
        self[..].encode(encoder)
    }
}

impl<T: Copy + Decode<Pager>> Decode<Pager> for Paged<T> {
    fn decode<D: Decoder<Context = Pager>>(decoder: &mut D) -> Result<Self, DecodeError> {
        let mut list = Self::new(decoder.context());
        for _ in 0..u64::decode(decoder)? {
            list.push(T::decode(decoder)?);
        }
        Ok(list)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Resources;

    /// With so small a budget, the pages are taken away all the time.
    fn tight_pager(folder: &str) -> Pager {
        let pager = Pager::new(&Resources {
            memory: Some(1 << 16),
            temp_dir: std::env::temp_dir().join(folder),
            ..Resources::default()
        });
        pager.start();
        pager
    }

    #[test]
    fn a_list_that_outgrows_the_heap_does_what_a_vector_does() {
        for pager in [Pager::default(), tight_pager("")] {
            let (mut list, mut vector) = (Paged::new(&pager), Vec::new());
            for round in 0..12_u64 {
                let more: Vec<_> = (0..50_000).map(|n| (n * round, n as u8)).collect();
                list.extend_from_slice(&more);
                list.extend(more[..999].iter().copied());
                list.resize(list.len() + 700, (round, 1));
                list.reverse();
                vector.extend([&more[..], &more[..999], &[(round, 1); 700]].concat());
                vector.reverse();
                assert_eq!(list.pop(), vector.pop());
            }
            assert!(list[..] == vector[..]);
            assert!(matches!(list.store, Store::Mapped(..)));
            pager.check().unwrap();
        }
    }

    #[test]
    fn a_list_whose_file_cannot_be_made_is_whole_and_the_folder_is_named() {
        let pager = tight_pager("no/such/folder");
        let list = Paged::computed(9000, &pager, |index| index);
        assert!(list.iter().copied().eq(0..9000));
        let message = pager.check().unwrap_err().to_string();
        assert!(message.contains("no/such/folder"), "{message}");
    }
}
