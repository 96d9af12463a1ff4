//! The sort-merge join of a layer with one table.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use bincode::{Decode, Encode};

use super::side_table::for_each_row;
use super::stored_row::StoredRow;
use crate::model::row_reasons::{BAD_ROW, JOIN_REPEATED, JOIN_UNMATCHED};
use crate::read::gis::tables::filter::Filter;
use crate::read::gis::tables::layer::Layer;
use crate::read::gis::tables::record::Record;
use crate::read::gis::tables::selection::Selection;
use crate::read::gis::values::flaw::Flaw;
use crate::read::gis::values::numbers::plain_id;
use crate::read::gis::values::wording::excerpt;
use crate::work::spill::{Batch, Sorted, Spill, decode};
use crate::{Join, Notices, Resources, Result, Sample};

pub(super) struct Sides {
    pub(super) layer: Layer,
    pub(super) table: Layer,
    pub(super) join: Join,
    pub(super) resources: Resources,
}

/// A row of either side, stored under the hash of its key.
#[derive(Encode, Decode)]
struct Keyed {
    is_of_table: bool,
    number: u64,
    key: String,
    row: StoredRow,
}

/// A spill store that takes single records.
struct Store(Spill, Batch);

impl Store {
    const BATCH_BYTES: usize = 64 << 10;

    fn push(&mut self, key: u64, value: &impl Encode) -> Result<()> {
        self.1.push(key, value);
        if self.1.size() < Self::BATCH_BYTES {
            return Ok(());
        }
        self.0.push(std::mem::take(&mut self.1))
    }

    fn push_keyed(&mut self, row: &Keyed) -> Result<()> {
        let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(&row.key);
        self.push(hash, row)
    }

    fn finish(mut self) -> Result<Sorted> {
        self.0.push(self.1)?;
        self.0.finish()
    }
}

/// The selection of these columns and a key, with the slots of each.
fn select(
    layer: &Layer,
    columns: &[usize],
    key: &str,
    null_words: &[&'static str],
) -> (Selection, Vec<usize>, usize) {
    let mut selection = Selection::new(&layer.fields);
    selection.null_words = null_words.to_vec();
    let slots = columns
        .iter()
        .map(|&column| selection.select(&layer.fields[column]));
    let slots = slots.collect();
    let key = selection.select(key);
    (selection, slots, key)
}

fn key_of(record: &Record, slot: usize) -> Option<String> {
    record
        .values
        .get(slot)
        .map(|key| plain_id(key).into_owned())
}

impl Sides {
    /// The layer's rows by their numbers, each with these columns of its own and then of the table.
    pub(super) fn merge(
        &self,
        of_layer: &[usize],
        of_table: &[usize],
        null_words: &[&'static str],
    ) -> Result<(Sorted, Notices)> {
        let store = || Store(self.resources.spill(), Batch::default());
        let (mut by_key, mut joined, mut notices) = (store(), store(), Notices::default());
        // The sort is stable, so under each key the table's rows come before the layer's.
        self.store_table(of_table, null_words, &mut by_key, &mut notices)?;
        let (selection, slots, key) = select(&self.layer, of_layer, &self.join.key, null_words);
        for_each_row(&self.layer, &selection, |number, row| {
            let key = row.as_ref().ok().and_then(|record| key_of(record, key));
            let row = StoredRow::of(row, &slots, true);
            let is_served = !of_table.is_empty() || self.join.gives.is_some_and(|it| row.lacks(it));
            match key.filter(|_| is_served) {
                Some(key) => by_key.push_keyed(&Keyed {
                    is_of_table: false,
                    number,
                    key,
                    row,
                }),
                None => joined.push(number, &row),
            }
        })?;
        self.pair(&by_key.finish()?, &mut joined, &mut notices)?;
        Ok((joined.finish()?, notices))
    }

    fn store_table(
        &self,
        columns: &[usize],
        null_words: &[&'static str],
        by_key: &mut Store,
        notices: &mut Notices,
    ) -> Result<()> {
        let key = self.join.table_key.as_ref().unwrap_or(&self.join.key);
        let (mut selection, slots, key) = select(&self.table, columns, key, null_words);
        let filter = Filter::when(&self.join.when, &mut selection);
        for_each_row(&self.table, &selection, |number, row| {
            match row {
                Ok(record) if filter.passes(&record.values) => {
                    if let Some(key) = key_of(record, key) {
                        let row = StoredRow::of(Ok(record), &slots, self.join.gives.is_some());
                        by_key.push_keyed(&Keyed {
                            is_of_table: true,
                            number,
                            key,
                            row,
                        })?;
                    }
                }
                Err(Flaw::Bad(cause)) => notices.add(BAD_ROW, || {
                    Sample::new(
                        format!("{} row {number}: {cause}", self.table.title()),
                        None,
                    )
                }),
                _ => {}
            }
            Ok(())
        })
    }

    fn pair(&self, by_key: &Sorted, joined: &mut Store, notices: &mut Notices) -> Result<()> {
        // The table's first row for each key with the hash at hand, and the first that differs from it.
        let (mut hash_at_hand, mut offers) = (None, Vec::<(Keyed, Option<u64>)>::new());
        let (mut has_met, mut lonely_key) = (false, None);
        for batch in by_key.parted(|_, _| true) {
            for (hash, bytes) in batch?.records() {
                if hash_at_hand.replace(hash) != Some(hash) {
                    offers.clear();
                }
                let mut own: Keyed = decode(bytes)?;
                let offer = offers.iter_mut().find(|(offer, _)| offer.key == own.key);
                let sample = |layer: &Layer, number| {
                    let (title, key) = (layer.title(), excerpt(&own.key));
                    Sample::new(format!("{title} row {number}: key {key}"), None)
                };
                match (own.is_of_table, offer) {
                    (true, None) => offers.push((own, None)),
                    (true, Some((first, rival))) => {
                        *rival = rival.or((first.row != own.row).then_some(own.number));
                    }
                    (false, Some((offer, rival))) => {
                        if let Some(number) = rival.take() {
                            notices.add(JOIN_REPEATED, || sample(&self.table, number));
                        }
                        has_met = true;
                        own.row.take_from(&offer.row, self.join.gives);
                        joined.push(own.number, &own.row)?;
                    }
                    (false, None) => {
                        notices.add(JOIN_UNMATCHED, || sample(&self.layer, own.number));
                        joined.push(own.number, &own.row)?;
                        lonely_key.get_or_insert(own.key);
                    }
                }
            }
        }
        match lonely_key.filter(|_| !has_met) {
            Some(key) => Err(self.table.fault(format!(
                "no row has any of the keys of {}, such as {}; check the join's `key`, `table_key` and `when`",
                self.layer.title(),
                excerpt(&key)
            ))),
            None => Ok(()),
        }
    }
}
