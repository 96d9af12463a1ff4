//! Many short lists in one array.

use kiwic_ingest::paged::{Paged, Pager};

/// A list of items for each key from 0 up.
pub(crate) struct Groups<T> {
    starts: Paged<u32>,
    items: Paged<T>,
}

impl<T: Copy> Groups<T> {
    /// Sorts `(key, item)` pairs by counting, keeping their order within a key.
    /// `pairs` is called more than once, so that the pairs are never stored.
    pub fn collect<I: Iterator<Item = (u32, T)>>(
        keys: usize,
        pager: &Pager,
        pairs: impl Fn() -> I,
    ) -> Self {
        // Shifted by one place, `starts` serves as the write cursors and ends up unshifted.
        let mut starts = Paged::filled(0u32, keys + 2, pager);
        pairs().for_each(|(key, _)| starts[key as usize + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let total = starts[keys + 1] as usize;
        let mut items = pairs()
            .next()
            .map_or_else(Paged::default, |(_, any)| Paged::filled(any, total, pager));
        pairs().for_each(|(key, item)| {
            let cursor = &mut starts[key as usize + 1];
            items[*cursor as usize] = item;
            *cursor += 1;
        });
        starts.pop();
        Self { starts, items }
    }

    /// The number of keys.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn get(&self, key: u32) -> &[T] {
        &self.items[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_keep_their_order_within_a_key() {
        let groups = Groups::collect(4, &Pager::default(), || {
            [(2, 'x'), (0, 'b'), (2, 'a')].into_iter()
        });
        let lists: Vec<String> = (0..4).map(|key| groups.get(key).iter().collect()).collect();
        assert_eq!(lists, ["b", "", "xa", ""]);
        assert_eq!(groups.len(), 4);
    }
}
