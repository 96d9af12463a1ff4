//! Builds the search index from a dataset's roads and listings.
//!
//! Only the towns and their boundaries stay in memory. Everything else goes through stores that
//! sort within the budget: by street name to tie houses to links, and then into each file's order.

mod boundaries;
mod clusters;
mod division;
mod entries;
mod files;
mod nearest;
mod output;
mod parts;
mod postings;
mod reasons;
mod sites;
mod streets;
mod survey;
mod terms;
mod towns;
mod tying;

use kiwic_emit::index::{Entry, EntryKind};
use kiwic_emit::{FrameFile, FrameWriter, IndexCounts, IndexWriter};
use kiwic_ingest::parallel::{ordered, ordered_large_alone};
use kiwic_ingest::spill::{Spill, TextBatch, TextSpill, decode_compact};
use kiwic_ingest::{Dataset, Notices, Resources, Sample};
use output::{Output, PostalUse, rank};
pub(crate) use reasons::REASONS;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use streets::Streets;
use towns::Towns;

use crate::Error;

/// The entries that are made at a time, where one thread makes them.
const ENTRIES_AT_ONCE: usize = 256;

/// What the search index holds, and what it could not.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "SearchStatistics")]
pub(crate) struct Statistics {
    #[serde(flatten)]
    pub(crate) counts: IndexCounts,
    /// What was left out or shortened.
    pub(crate) notices: Notices,
}

impl Statistics {
    /// Those of a disc that was to have an index, and has none.
    pub(crate) fn left_out(cause: String) -> Self {
        let mut statistics = Self::default();
        statistics
            .notices
            .add(reasons::LEFT_OUT, || Sample::new(cause, None));
        statistics
    }
}

/// The stores behind the batches of an [`Output`].
struct Stores {
    entries: Spill,
    street_parts: TextSpill,
    street_records: TextSpill,
    place_records: TextSpill,
    postal_codes: TextSpill,
    statistics: Statistics,
}

impl Stores {
    fn take(&mut self, output: Output) -> Result<(), Error> {
        self.statistics.counts.add(output.counts);
        self.statistics.notices.merge(output.notices);
        self.entries.push(output.entries)?;
        self.street_parts.push(output.street_parts)?;
        self.street_records.push(output.street_records)?;
        self.place_records.push(output.place_records)?;
        Ok(self.postal_codes.push(output.postal_codes)?)
    }

    /// Does `work` on each batch, on all threads.
    fn fill<B>(
        &mut self,
        batches: impl Iterator<Item = kiwic_ingest::Result<B>> + Send,
        work: impl Fn(&mut Output, B) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let work = |batch| {
            let mut output = Output::default();
            work(&mut output, batch).map(|()| output)
        };
        ordered(batches.map(|batch| Ok(batch?)), work, |output| {
            self.take(output)
        })
    }

    /// Makes an entry of each postal code in each town.
    fn add_postal_codes(&mut self, uses: TextSpill, towns: &Towns) -> Result<(), Error> {
        files::each_group(uses, |code, mut uses: Vec<PostalUse>| {
            let mut output = Output::default();
            uses.sort_by(|a, b| a.area.cmp(&b.area).then(a.at[1].total_cmp(&b.at[1])));
            for uses in uses.chunk_by(|a, b| a.area == b.area) {
                let PostalUse { area, at } = uses[uses.len() / 2];
                let code = String::from_utf8_lossy(code);
                let entry = Entry {
                    rank: rank(2, uses.len() as u64),
                    names: vec![&*code],
                    ..Towns::entry(EntryKind::PostalCode, at, Towns::of_area(area), [])
                };
                output.add_entry(entry, &towns.cells);
            }
            self.take(output)
        })
    }
}

/// Writes the index into `frames`. Without `has_paths`, the street file names only drivable links.
pub(crate) fn build(
    dataset: &Dataset,
    has_paths: bool,
    resources: &Resources,
    frames: FrameWriter,
) -> Result<(Statistics, FrameFile), Error> {
    dataset.check_budget_for_index(resources)?;
    let by_text = || TextSpill::new(resources.spill());
    let mut stores = Stores {
        entries: resources.spill(),
        street_parts: by_text(),
        street_records: by_text(),
        place_records: by_text(),
        postal_codes: by_text(),
        statistics: Statistics::default(),
    };
    let towns = &Towns::of(dataset)?;
    let mut entries = towns.entries();
    let batches =
        std::iter::repeat_with(|| entries.by_ref().take(ENTRIES_AT_ONCE).collect::<Vec<_>>());
    stores.fill(
        batches.take_while(|it| !it.is_empty()).map(Ok),
        |output, entries| {
            (entries.into_iter()).for_each(|entry| output.add_entry(entry, &towns.cells));
            Ok(())
        },
    )?;
    stores.fill(dataset.road_batches(), |output, batch| {
        output.add_roads(&batch, dataset.grid(), towns)
    })?;
    stores.fill(dataset.listing_batches(), |output, batch| {
        output.add_sites(&batch, dataset, towns)
    })?;
    (resources.progress)(0.3);

    let parts = std::mem::replace(&mut stores.street_parts, by_text());
    let streets = Streets {
        dataset,
        towns,
        has_paths,
    };
    let add_streets = |(): &mut (), batch: TextBatch| {
        let (records, mut output, mut parts) = (batch.sorted(), Output::default(), Vec::new());
        for namesakes in records.chunk_by(|a, b| a.0 == b.0) {
            parts.clear();
            for (_, part) in namesakes {
                parts.push(decode_compact(part)?);
            }
            streets.add(&parts, &mut output);
        }
        Ok::<_, Error>(output)
    };
    ordered_large_alone(
        parts.batches()?.map(|batch| Ok(batch?)),
        |batch| resources.is_large(batch.packed()),
        || (),
        add_streets,
        |output| stores.take(output),
    )?;
    let postal_codes = std::mem::replace(&mut stores.postal_codes, by_text());
    stores.add_postal_codes(postal_codes, towns)?;
    (resources.progress)(0.7);

    let mut writer = IndexWriter::new(frames);
    files::write_streets(stores.street_records, &mut writer)?;
    files::write_places(stores.place_records, &mut writer)?;
    let (entries, notices) = (stores.entries.finish()?, &mut stores.statistics.notices);
    files::write_lookup((entries, towns), resources, &mut writer, notices)?;
    let frames = writer.finish(towns.cells, stores.statistics.counts)?;
    Ok((stores.statistics, frames))
}
