//! Compares the destinations of two search indexes.

use std::fmt::{self, Display, Formatter};
use std::hash::{DefaultHasher, Hash, Hasher};

use kiwic_emit::Image;
use kiwic_emit::index::{Entry, EntryKind, PLACE_FILE, STREET_FILE};
use rustc_hash::FxHashMap;
use schemars::JsonSchema;
use serde::Serialize;

use super::header::checksum;
use super::{Kind, Release, of_both};
use crate::Error;
use crate::navigate::search::{self, Hit};

/// How the search indexes differ. A disc without one of kiwic's has no destinations.
#[derive(Debug, Default, Serialize, JsonSchema)]
pub(super) struct SearchDifference {
    /// How many destinations only the new image has.
    pub added: usize,
    /// How many only the old image has.
    pub removed: usize,
    /// How many have moved, or have other names or details.
    pub changed: usize,
    /// The street or place file differs, as it does when links or towns are numbered anew.
    pub files_differ: bool,
    /// Those added, removed and changed.
    pub changes: Vec<DestinationChange>,
}

/// A destination that was added, removed or changed.
#[derive(Debug, Serialize, JsonSchema)]
pub(super) struct DestinationChange {
    /// What happened to it.
    change: Kind,
    /// What it is. A range of house numbers counts as one address.
    kind: search::Kind,
    /// Its name and town; in the new image, unless it was removed.
    name: String,
    /// Longitude and latitude, in the same image.
    position: [f64; 2],
}

/// A destination, with the hashes of what identifies it and of all that is known of it.
struct Destination {
    hit: Hit,
    identity: u64,
    content: u64,
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

fn destinations(image: &Image, mut visit: impl FnMut(Destination)) -> Result<(), Error> {
    let mut add = |hit: Hit, details: u64| {
        let identity = hash((hit.kind, &hit.name, &hit.town));
        let content = hash((identity, details));
        visit(Destination {
            hit,
            identity,
            content,
        });
    };
    let of_entry = |_, entry: Entry| {
        let own = Hit::of(&entry);
        let address = |number: &str, position| Hit {
            kind: search::Kind::Address,
            name: format!("{} {number}", own.name),
            position,
            ..own.clone()
        };
        for house in &entry.houses {
            add(address(&house.number, house.at.degrees()), hash(house));
        }
        for range in &entry.ranges {
            let [first, last] = range.numbers;
            add(
                address(&format!("{first}-{last}"), range.line[0].degrees()),
                hash(range),
            );
        }
        if entry.kind != EntryKind::Houses {
            let texts = [&entry.category, &entry.subcategory, &entry.address];
            add(
                own,
                hash((
                    entry.at,
                    entry.rank,
                    &entry.names,
                    &entry.nearby,
                    &entry.postal_codes,
                    texts,
                )),
            );
        }
    };
    Ok(image
        .lookup()?
        .map_or(Ok(()), |mut lookup| lookup.walk(of_entry))?)
}

impl SearchDifference {
    pub fn of(releases: [Release; 2]) -> Result<Self, Error> {
        let [old, new] = of_both(releases, |image| {
            let mut contents = Vec::new();
            destinations(image, |it| contents.push(it.content))?;
            contents.sort_unstable();
            let files = image
                .index_files()
                .filter(|file| [STREET_FILE, PLACE_FILE].contains(&file.name()));
            let sums = files.map(|file| checksum(file, 0..file.size()));
            Ok((contents, sums.collect::<Result<Vec<_>, _>>()?))
        })?;
        let mut found = Self {
            files_differ: old.1 != new.1,
            ..Self::default()
        };
        if old.0 == new.0 {
            return Ok(found);
        }
        let gone = only_in(releases[0].image, &new.0)?;
        let mut unpaired = FxHashMap::<u64, usize>::default();
        gone.iter()
            .for_each(|it| *unpaired.entry(it.identity).or_default() += 1);
        let mut takes_one = |it: &Destination| {
            let left = unpaired.get_mut(&it.identity).filter(|left| **left > 0);
            left.map(|left| *left -= 1).is_some()
        };
        for new in only_in(releases[1].image, &old.0)? {
            found.add(
                if takes_one(&new) {
                    Kind::Changed
                } else {
                    Kind::Added
                },
                new,
            );
        }
        for old in gone.into_iter().filter(takes_one) {
            found.add(Kind::Removed, old);
        }
        found
            .changes
            .sort_by(|a, b| (a.kind, &a.name).cmp(&(b.kind, &b.name)));
        Ok(found)
    }

    fn add(&mut self, change: Kind, Destination { hit, .. }: Destination) {
        *match change {
            Kind::Added => &mut self.added,
            Kind::Removed => &mut self.removed,
            Kind::Changed => &mut self.changed,
        } += 1;
        self.changes.push(DestinationChange {
            change,
            kind: hit.kind,
            name: hit.to_string(),
            position: hit.position,
        });
    }

    pub fn is_equal(&self) -> bool {
        self.changes.is_empty() && !self.files_differ
    }
}

/// The destinations of an image beyond those whose contents, in order, are `others`.
fn only_in(image: &Image, others: &[u64]) -> Result<Vec<Destination>, Error> {
    let (mut is_taken, mut found) = (vec![false; others.len()], Vec::new());
    destinations(image, |own| {
        let equal = others.partition_point(|&it| it < own.content)
            ..others.partition_point(|&it| it <= own.content);
        match is_taken[equal].iter_mut().find(|is_taken| !**is_taken) {
            Some(is_taken) => *is_taken = true,
            None => found.push(own),
        }
    })?;
    Ok(found)
}

impl Display for DestinationChange {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (change, [lon, lat]) = (format!("{:?}", self.change).to_lowercase(), self.position);
        write!(
            f,
            "{change:7} {} {} {lon:.5},{lat:.5}",
            self.kind, self.name
        )
    }
}
