//! Compares what two images hold, wherever and in whatever form they store it.

pub(crate) mod form;
mod header;
mod pairing;
mod search;
mod summary;
mod text;

use std::collections::BTreeSet;

use kiwic_emit::{Image, Level};
use rayon::prelude::*;
use schemars::JsonSchema;
use serde::Serialize;

use self::header::FieldChange;
use self::pairing::Pairs;
use self::search::SearchDifference;
use self::summary::{Part, Summary};
pub(crate) use self::text::Text;
use super::atlas::Sheet;
use crate::Error;

/// What `kiwic diff --json` prints.
#[derive(Debug, Serialize, JsonSchema)]
pub(crate) struct Difference {
    /// Whether the images have the same content.
    pub equal: bool,
    /// The header fields and extra files that differ.
    header: Vec<FieldChange>,
    /// The parcels of each map level of either image, finest first.
    map_levels: Vec<LevelDifference>,
    /// The regions of each routing level of either image, lowest first.
    routing_levels: Vec<LevelDifference>,
    /// The destinations of the search index.
    search: SearchDifference,
}

/// How the parcels or the regions of one level differ.
#[derive(Debug, Default, Serialize, JsonSchema)]
struct LevelDifference {
    /// The level's number.
    level: Level,
    /// The level in the old image.
    old: Totals,
    /// The level in the new image.
    new: Totals,
    /// How many only the new image has.
    added: usize,
    /// How many only the old image has.
    removed: usize,
    /// How many have other content.
    changed: usize,
    /// How many have the same content under other link ids or node or region numbers.
    renumbered: usize,
    /// Those added, removed and changed, from south to north.
    changes: Vec<Change>,
}

/// The size of a level.
#[derive(Debug, Default, Serialize, JsonSchema)]
struct Totals {
    /// Parcels or regions.
    count: usize,
    /// Bytes in their frames.
    bytes: u64,
    /// The length of their roads in metres, ferries included.
    road_m: u64,
}

/// A parcel or region that was added, removed or changed.
#[derive(Debug, Serialize, JsonSchema)]
struct Change {
    /// What happened to it.
    change: Kind,
    /// West, south, east and north edge in degrees; in the new image, unless it was removed.
    bounds: Option<[f64; 4]>,
    /// A region's number, in the same image.
    #[serde(skip_serializing_if = "Option::is_none")]
    region: Option<u16>,
    /// What differs in one that was changed.
    parts: Vec<Part>,
    /// Bytes in its frames in the old image.
    old_bytes: u64,
    /// Bytes in its frames in the new image.
    new_bytes: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Kind {
    Added,
    Removed,
    Changed,
}

impl Totals {
    fn of(summaries: &[Summary]) -> Self {
        Self {
            count: summaries.len(),
            bytes: summaries.iter().map(|summary| summary.bytes).sum(),
            road_m: summaries
                .iter()
                .map(|summary| summary.metres)
                .sum::<f64>()
                .round() as u64,
        }
    }
}

impl LevelDifference {
    fn new(level: Level, [old, new]: &[Vec<Summary>; 2], pairs: Pairs) -> Self {
        let mut found = Self {
            level,
            old: Totals::of(old),
            new: Totals::of(new),
            ..Self::default()
        };
        for (old, new) in pairs {
            let (change, counter, subject, parts) = match (old, new) {
                (Some(old), Some(new)) if old.content == new.content => {
                    found.renumbered += usize::from(old.numbering != new.numbering);
                    continue;
                }
                (Some(old), Some(new)) => (
                    Kind::Changed,
                    &mut found.changed,
                    new,
                    old.content.differences(&new.content),
                ),
                (None, Some(new)) => (Kind::Added, &mut found.added, new, Vec::new()),
                (Some(old), None) => (Kind::Removed, &mut found.removed, old, Vec::new()),
                (None, None) => continue,
            };
            *counter += 1;
            let [old_bytes, new_bytes] = [old, new].map(|side| side.map_or(0, |side| side.bytes));
            let bounds = subject.area.map(|area| area.degrees());
            found.changes.push(Change {
                change,
                bounds,
                region: subject.region,
                parts,
                old_bytes,
                new_bytes,
            });
        }
        let corner = |change: &Change| {
            change
                .bounds
                .map(|[west, south, ..]| [south, west])
                .unwrap_or_default()
        };
        found.changes.sort_by(|a, b| {
            let ([a_south, a_west], [b_south, b_west]) = (corner(a), corner(b));
            a_south.total_cmp(&b_south).then(a_west.total_cmp(&b_west))
        });
        found
    }

    fn is_equal(&self) -> bool {
        self.changes.is_empty() && self.renumbered == 0
    }
}

/// An image, and what to call it in an error.
#[derive(Clone, Copy)]
pub(crate) struct Release<'a> {
    pub image: &'a Image,
    pub name: &'a std::path::Path,
}

/// Does the same for the old and the new image.
fn of_both<T>(
    releases: [Release; 2],
    read: impl Fn(&Image) -> Result<T, Error>,
) -> Result<[T; 2], Error> {
    let [old, new] = releases.map(|Release { image, name }| {
        read(image)
            .map_err(|cause| Error::new(cause.kind(), format!("{}: {cause}", name.display())))
    });
    Ok([old?, new?])
}

/// The results in order, so that the error is the same whatever the threads.
fn summarise<T: Sync>(
    items: &[T],
    summary: impl Fn(&T) -> Result<Summary, Error> + Send + Sync,
) -> Result<Vec<Summary>, Error> {
    items
        .par_iter()
        .map(summary)
        .collect::<Vec<_>>()
        .into_iter()
        .collect()
}

pub(crate) fn compare(releases: [Release; 2]) -> Result<Difference, Error> {
    let images = || releases.iter().map(|release| release.image);
    let mut map_levels = Vec::new();
    let levels = images().flat_map(|image| image.geometry().levels());
    for level in levels.map(|level| level.level).collect::<BTreeSet<_>>() {
        let sides = of_both(releases, |image| match image.geometry().level(level) {
            Some(level) => summarise(&image.parcels(level.level)?, |&parcel| {
                Summary::of_parcel(image, &Sheet::new(level, parcel))
            }),
            None => Ok(Vec::new()),
        })?;
        map_levels.push(LevelDifference::new(
            level,
            &sides,
            pairing::parcels(&sides),
        ));
    }
    let mut routing_levels = Vec::new();
    let levels = images().flat_map(|image| image.region_levels());
    for level in levels.map(|level| level.level).collect::<BTreeSet<_>>() {
        let sides = of_both(releases, |image| {
            summarise(&image.regions(level)?, |region| {
                Summary::of_region(image, region)
            })
        })?;
        routing_levels.push(LevelDifference::new(
            level,
            &sides,
            pairing::regions(&sides),
        ));
    }
    let are_isos = releases
        .iter()
        .all(|release| release.image.files().is_iso());
    let header = header::changes(of_both(releases, |image| header::fields(image, are_isos))?);
    let search = SearchDifference::of(releases)?;
    let equal = header.is_empty()
        && search.is_equal()
        && map_levels
            .iter()
            .chain(&routing_levels)
            .all(LevelDifference::is_equal);
    Ok(Difference {
        equal,
        header,
        map_levels,
        routing_levels,
        search,
    })
}
