//! The categories of places, and the nearest places of one.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::ops::Range;

use kiwic_emit::Result;
use kiwic_emit::index::{Cells, Entry, EntryKind, Lookup};

use super::hit::Hit;
use super::words::CATEGORY_MARK;
use crate::base::sphere::{self, DEGREE_M, Degrees};

/// The categories of the built-in profiles. Their order gives the codes of the place file, so new
/// ones go at the end.
pub(crate) const BUILT_IN: [&str; 22] = [
    "other",
    "fuel",
    "charging",
    "parking",
    "rest_area",
    "car",
    "food",
    "hotel",
    "shop",
    "health",
    "bank",
    "toilets",
    "station",
    "airport",
    "sight",
    "public",
    "education",
    "worship",
    "leisure",
    "nature",
    "business",
    "building",
];

/// The postings that are read at a time.
const STRIDE: u32 = 256;

/// The places of one category or subcategory.
pub(super) struct Category {
    /// Empty for all places.
    name: String,
    pub postings: Range<u32>,
}

impl Category {
    pub fn all(lookup: &mut Lookup) -> Result<Self> {
        Self::exactly("", lookup)
    }

    fn exactly(name: &str, lookup: &mut Lookup) -> Result<Self> {
        Ok(Self {
            postings: lookup.postings_of_word(format!("{CATEGORY_MARK}{name}").as_bytes())?,
            name: name.into(),
        })
    }

    /// The category of this name, in the singular or the plural, if it is built in or on the disc.
    pub fn named(name: &str, lookup: &mut Lookup) -> Result<Option<Self>> {
        let name = kiwic_ingest::category_word(name);
        let singular = [("ies", "y"), ("s", ""), ("es", "")].into_iter();
        let singular =
            singular.filter_map(|(plural, end)| Some(name.strip_suffix(plural)?.to_owned() + end));
        for name in [name.clone()]
            .into_iter()
            .chain(singular)
            .filter(|it| !it.is_empty())
        {
            let category = Self::exactly(&name, lookup)?;
            if !category.postings.is_empty() || BUILT_IN.contains(&name.as_str()) {
                return Ok(Some(category));
            }
        }
        Ok(None)
    }

    /// The categories and subcategories of a disc. A long one is cut as its term is.
    pub fn names(lookup: &mut Lookup) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for number in lookup.terms_with(CATEGORY_MARK.to_string().as_bytes())? {
            let term = lookup.term(number)?.unwrap_or_default();
            let name = term.bytes().get(1..).filter(|name| !name.is_empty());
            names.extend(name.map(|name| String::from_utf8_lossy(name).into_owned()));
        }
        Ok(names)
    }

    pub fn holds(&self, entry: &Entry) -> bool {
        entry.kind == EntryKind::Place
            && ["", &entry.category, &entry.subcategory].contains(&self.name.as_str())
    }

    pub fn has(&self, hit: &Hit) -> bool {
        [&hit.category, &hit.subcategory]
            .into_iter()
            .flatten()
            .any(|it| *it == self.name)
    }

    /// The nearest places, nearest first. Postings stand row by row, so only a band is read.
    pub fn nearest(&self, to: Degrees, limit: usize, lookup: &mut Lookup) -> Result<Vec<Hit>> {
        let cells = lookup.cells;
        let [width, height] = cells.cell_size().map(|degrees| degrees * DEGREE_M);
        let middle = lookup.posting_at(self.postings.clone(), cells.number(to))?;
        let mut queue = BinaryHeap::from([
            Step(0.0, Lead::North(middle..self.postings.end)),
            Step(0.0, Lead::South(self.postings.start..middle)),
        ]);
        let mut hits = Vec::<Hit>::new();
        while let Some(Step(_, lead)) = queue.pop().filter(|_| hits.len() < limit) {
            let (now, later) = match lead {
                Lead::Found(hit) => {
                    hits.extend((!hits.iter().any(|known| known.repeats(&hit))).then_some(*hit));
                    continue;
                }
                Lead::Entry(offset) => {
                    let entry = lookup.entry(offset)?;
                    let metres = sphere::metres(to, entry.at.degrees());
                    queue.extend(
                        self.holds(&entry)
                            .then(|| Step(metres, Lead::Found(Hit::of(&entry).into()))),
                    );
                    continue;
                }
                Lead::North(rest) => {
                    let cut = rest.end.min(rest.start.saturating_add(STRIDE));
                    (rest.start..cut, Lead::North(cut..rest.end))
                }
                Lead::South(rest) => {
                    let cut = rest.start.max(rest.end.saturating_sub(STRIDE));
                    (cut..rest.end, Lead::South(rest.start..cut))
                }
            };
            let postings = lookup.postings(now)?;
            let edge = match later {
                Lead::North(_) => postings.last(),
                _ => postings.first(),
            };
            let rows =
                edge.map(|edge| Cells::row(edge.cell).abs_diff(Cells::row(cells.number(to))));
            queue.extend(rows.map(|rows| Step((f64::from(rows) - 1.0) * height, later)));
            queue.extend(postings.iter().map(|posting| {
                let metres = sphere::metres(to, cells.centre(posting.cell));
                Step(
                    metres - width.hypot(height) / 2.0,
                    Lead::Entry(posting.entry),
                )
            }));
        }
        Ok(hits)
    }
}

enum Lead {
    /// Postings that are not read yet.
    North(Range<u32>),
    South(Range<u32>),
    Entry(u32),
    Found(Box<Hit>),
}

/// A lead, and the least distance that a place behind it can have. The nearest is the greatest.
struct Step(f64, Lead);

impl Ord for Step {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.total_cmp(&self.0)
    }
}

impl PartialOrd for Step {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Step {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Step {}
