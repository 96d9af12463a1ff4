//! Writes the index's files from the sorted stores.

use kiwic_emit::IndexWriter;
use kiwic_emit::index::{RangeRecord, Term};
use kiwic_ingest::parallel::ordered_with;
use kiwic_ingest::spill::{Sorted, TextSpill, decode_compact};
use kiwic_ingest::{Notices, Resources};

use super::entries::{Finished, Finisher};
use super::postings::Postings;
use super::terms::TownTerms;
use super::towns::Towns;
use crate::Error;

/// Gives `visit` each text of a store, with the values under it.
pub(super) fn each_group<T: for<'a> bincode::BorrowDecode<'a, ()>>(
    store: TextSpill,
    mut visit: impl FnMut(&[u8], Vec<T>) -> Result<(), Error>,
) -> Result<(), Error> {
    let (mut last, mut group) = (Vec::new(), Vec::new());
    store.drain(|text, value| {
        if text != last && !group.is_empty() {
            visit(&last, std::mem::take(&mut group))?;
        }
        text.clone_into(&mut last);
        group.push(decode_compact(value)?);
        Ok::<_, Error>(())
    })?;
    if group.is_empty() {
        Ok(())
    } else {
        visit(&last, group)
    }
}

/// One name has one record for all towns. The largest street gives its centre, and of the others
/// only those without numbers keep theirs.
pub(super) fn write_streets(streets: TextSpill, writer: &mut IndexWriter) -> Result<(), Error> {
    each_group(
        streets,
        |key, mut namesakes: Vec<(u8, Vec<RangeRecord>)>| {
            namesakes.sort_by_key(|(rank, _)| *rank);
            let mut ranges = Vec::new();
            for (_, own) in namesakes {
                let is_needless = !ranges.is_empty() && own.len() > 1;
                ranges.extend(own.into_iter().skip(is_needless.into()));
            }
            ranges[1..].sort_by_key(|range| (range.area, range.numbers.map(|[a, b]| a.min(b))));
            Ok(writer.street(key, &ranges)?)
        },
    )
}

pub(super) fn write_places(places: TextSpill, writer: &mut IndexWriter) -> Result<(), Error> {
    places.drain(|key, place| Ok(writer.place(key, &decode_compact(place)?)?))
}

/// Writes the entries, and then the postings of each term.
pub(super) fn write_lookup(
    (entries, towns): (Sorted, &Towns),
    resources: &Resources,
    writer: &mut IndexWriter,
    notices: &mut Notices,
) -> Result<(), Error> {
    let town_terms = TownTerms::new(towns.all_spellings());
    let mut postings = Postings::new(&town_terms, resources);
    ordered_with(
        entries.pieces().map(|batch| Ok(batch?)),
        || Finisher::new(towns, &town_terms),
        |finisher, batch| finisher.finish(&batch),
        |finished: Finished| {
            notices.merge(finished.notices);
            postings.add(&finished.postings, writer.entry(&finished.bytes)?)
        },
    )?;
    drop(entries);
    (postings.finish()?)
        .drain(|term, bytes| Ok(writer.postings(Term::of(term), decode_compact(bytes)?)?))
}
