//! Makes streets of everything that shares a name: one for each cluster of links and each town.

use std::collections::BTreeMap;

use kiwic_emit::index::{self, Entry, EntryKind, NumberRange, RangeRecord, Spot};
use kiwic_ingest::{Dataset, Reason, Sample};

use super::clusters::clusters;
use super::output::{Output, rank};
use super::parts::{House, Link, NamedRoad, Part, Range};
use super::reasons::{NUMBER_CUT, UNTIED};
use super::towns::{TownId, Towns};
use super::tying::{Tie, Ties, frame_position};
use crate::Error;
use crate::base::sphere::{self, Degrees};
use crate::navigate::search::numbers;
use crate::navigate::search::words::Folded;

/// A link without houses takes the town that the nearest house states, if it is within this.
const STATED_REACH_M: f64 = 1000.0;
/// The most spellings that houses add to their street's.
const MOST_NAMES: usize = 12;

pub(super) struct Streets<'a> {
    pub dataset: &'a Dataset,
    pub towns: &'a Towns,
    /// Paths are in the map, so the street file may name them.
    pub has_paths: bool,
}

/// A link, with the road that it is of and its middle.
#[derive(Clone, Copy)]
struct Stretch<'a> {
    link: &'a Link<'a>,
    road: &'a NamedRoad<'a>,
    middle: Degrees,
}

/// A house or a range, and where its numbers meet the street.
struct Numbered<'a> {
    house: &'a House,
    range: Option<&'a Range>,
    tie: Option<Tie>,
    /// Those numbers that the street file can hold.
    held: Vec<(u32, Tie)>,
}

/// A street's cluster, town and name.
type StreetKey<'a> = (usize, Option<TownId>, &'a str);

/// One street in one town.
#[derive(Default)]
struct Street<'a> {
    /// The places of its links among those of the name.
    links: Vec<usize>,
    numbered: Vec<&'a Numbered<'a>>,
}

impl Streets<'_> {
    /// `parts` are all that have one key.
    pub fn add(&self, parts: &[Part], out: &mut Output) -> Result<(), Error> {
        let grid = self.dataset.grid();
        let has_numbers = parts.iter().any(|part| !matches!(part, Part::Road(_)));
        let mut stretches = Vec::new();
        for part in parts {
            // Another name of a road matters only to houses that use it.
            if let Part::Road(road) = part
                && (road.spelling == 0 || has_numbers)
            {
                stretches.extend(road.links.iter().map(|link| {
                    let [a, b] = link.middle_step().map(|it| grid.degrees(it));
                    Stretch {
                        link,
                        road,
                        middle: sphere::between(a, b, 0.5),
                    }
                }));
            }
        }
        let numbered = match has_numbers {
            true => self.tie(parts, &stretches, out),
            false => Vec::new(),
        };
        for ((_, town, name), street) in self.divide(&stretches, &numbered) {
            let is_alias = !street.links.is_empty()
                && street
                    .links
                    .iter()
                    .all(|&it| stretches[it].road.spelling > 0);
            if !is_alias || !street.numbered.is_empty() {
                let kind = if is_alias {
                    EntryKind::Houses
                } else {
                    EntryKind::Street
                };
                self.add_street((kind, name, town), &street, &stretches, out)?;
            }
        }
        Ok(())
    }

    fn is_in_map(&self, link: &Link) -> bool {
        link.is_drivable || self.has_paths
    }

    fn tie<'p>(
        &self,
        parts: &'p [Part],
        stretches: &[Stretch],
        out: &mut Output,
    ) -> Vec<Numbered<'p>> {
        let links: Vec<_> = stretches.iter().map(|it| it.link).collect();
        let ties = Ties::new(&links, self.dataset.grid());
        let tie = |part: &'p Part| {
            let (house, range) = match part {
                Part::Road(_) => return None,
                Part::House(house) => (house, None),
                Part::Range(range) => (&range.house, Some(range)),
            };
            let mut note = |reason: Reason, text: &str| {
                let id = || format!("{} ({text})", self.dataset.describe(house.source));
                out.notices
                    .add(reason, || Sample::new(id(), Some(house.at.degrees())));
            };
            let tie = ties.tie(house.at.degrees());
            if tie.is_none_or(|tie| !self.is_in_map(links[tie.link])) {
                note(UNTIED, &house.address.street);
            }
            let mut held = match range {
                Some(range) => ties.tie_range(range),
                None => {
                    let (runs, is_whole) = numbers::runs(&house.address.number);
                    if !is_whole {
                        note(NUMBER_CUT, &house.address.number);
                    }
                    runs.into_iter()
                        .flatten()
                        .filter_map(|number| Some((number, tie?)))
                        .collect()
                }
            };
            held.retain(|(_, tie)| self.is_in_map(links[tie.link]));
            Some(Numbered {
                house,
                range,
                tie,
                held,
            })
        };
        parts.iter().filter_map(tie).collect()
    }

    /// The streets, by their cluster, town and name. Houses without a link form streets too.
    fn divide<'p>(
        &self,
        stretches: &[Stretch<'p>],
        numbered: &'p [Numbered<'p>],
    ) -> BTreeMap<StreetKey<'p>, Street<'p>> {
        let (grid, towns) = (self.dataset.grid(), self.towns);
        let untied = || numbered.iter().filter(|it| it.tie.is_none());
        let ends = stretches.iter().map(|it| it.link.ends());
        let ends: Vec<_> = ends
            .chain(untied().map(|it| [grid.point(it.house.at); 2]))
            .collect();
        let clusters = clusters(&ends, grid);
        let mut stated = BTreeMap::<usize, BTreeMap<usize, Vec<&str>>>::new();
        for Numbered { house, tie, .. } in numbered
            .iter()
            .filter(|it| !it.house.address.town.is_empty())
        {
            if let Some(Tie { link, .. }) = *tie {
                stated
                    .entry(clusters[link])
                    .or_default()
                    .entry(link)
                    .or_default()
                    .push(&house.address.town);
            }
        }
        let stated_town = |link: usize| {
            let at = stretches[link].middle;
            let others = stated.get(&clusters[link])?.iter();
            let others =
                others.map(|(&other, names)| (sphere::metres(at, stretches[other].middle), names));
            let (metres, names) = others.min_by(|a, b| a.0.total_cmp(&b.0))?;
            towns.stated(
                commonest(names.clone()).filter(|_| metres <= STATED_REACH_M)?,
                at,
            )
        };
        let key = |(link, Stretch { road, middle, .. }): (usize, &Stretch<'p>)| {
            let town = towns.by_boundary(*middle).or_else(|| stated_town(link));
            let name = road.name.spellings().nth(road.spelling).unwrap_or_default();
            (
                clusters[link],
                town.or_else(|| towns.nearest(*middle)),
                name,
            )
        };
        let keys: Vec<_> = stretches.iter().enumerate().map(key).collect();
        let mut streets = BTreeMap::<_, Street>::new();
        let mut links = 0..;
        for run in keys.chunk_by(|a, b| a == b) {
            let street = streets.entry(run[0]).or_default();
            street.links.extend(links.by_ref().take(run.len()));
        }
        let tied = numbered
            .iter()
            .filter_map(|it| Some((keys[it.tie?.link], it)));
        let untied = untied()
            .zip(&clusters[stretches.len()..])
            .map(|(it, &cluster)| {
                let House { at, address, .. } = it.house;
                (
                    (
                        cluster,
                        towns.locate(at.degrees(), &address.town),
                        address.street.as_str(),
                    ),
                    it,
                )
            });
        for (key, numbered) in tied.chain(untied) {
            streets.entry(key).or_default().numbered.push(numbered);
        }
        streets
    }

    fn add_street(
        &self,
        (kind, name, town): (EntryKind, &str, Option<TownId>),
        street: &Street,
        stretches: &[Stretch],
        out: &mut Output,
    ) -> Result<(), Error> {
        let own = street.links.iter().map(|&link| stretches[link]);
        let centre =
            central(own.clone().filter(|it| it.link.is_drivable)).or_else(|| central(own.clone()));
        let at = centre.map_or_else(
            || {
                street.numbered[street.numbered.len() / 2]
                    .house
                    .at
                    .degrees()
            },
            |it| it.middle,
        );
        let addresses = || street.numbered.iter().map(|it| &it.house.address);
        let roads = street.links.iter().map(|&link| stretches[link].road);
        let names = distinct_names(name, roads, addresses().map(|it| it.street.as_str()));
        let (mut houses, mut ranges) = (Vec::new(), Vec::new());
        for &Numbered {
            house, range, tie, ..
        } in &street.numbered
        {
            let (at, postal_code) = (house.at.degrees(), self.postal_code(house));
            if let Some(&Range {
                numbers, ref line, ..
            }) = *range
            {
                let line = line
                    .iter()
                    .map(|it| Spot::from_degrees(it.degrees()))
                    .collect();
                ranges.push(NumberRange {
                    numbers,
                    postal_code,
                    line,
                });
                continue;
            }
            houses.push(index::House {
                number: house.address.number.as_str(),
                postal_code,
                town: self
                    .towns
                    .name(self.town(house).filter(|&own| Some(own) != town)),
                at: Spot::from_degrees(at),
                access: Spot::from_degrees(tie.map_or(at, |tie| tie.at)),
            });
        }
        let stated = addresses()
            .map(|it| it.town.as_str())
            .chain(houses.iter().map(|it| it.town));
        let place = self
            .towns
            .entry(kind, at, town, &stated.collect::<Vec<_>>());
        let codes = street.numbered.iter().map(|it| self.postal_code(it.house));
        let codes = codes.chain(self.towns.postal_code(at));
        let codes: std::collections::BTreeSet<_> = codes.filter(|code| !code.is_empty()).collect();
        let class = if centre.is_some_and(|it| it.link.is_drivable) {
            4
        } else {
            5
        };
        let entry = Entry {
            rank: rank(class, (street.links.len() + street.numbered.len()) as u64),
            names,
            postal_codes: codes.into_iter().collect(),
            houses,
            ranges,
            ..place
        };
        if let Some(centre) = centre.filter(|it| self.is_in_map(it.link)) {
            self.add_records(&entry, (street, centre.link), stretches, out);
        }
        out.add_entry(entry, &self.towns.common)
    }

    /// A house's own town, if a boundary or its address gives one.
    fn town(&self, House { at, address, .. }: &House) -> Option<TownId> {
        let at = at.degrees();
        self.towns
            .by_boundary(at)
            .or_else(|| self.towns.stated(&address.town, at))
    }

    fn postal_code<'h>(&'h self, House { at, address, .. }: &'h House) -> &'h str {
        let own = Some(address.postal_code.as_str()).filter(|code| !code.is_empty());
        own.or_else(|| self.towns.postal_code(at.degrees()))
            .unwrap_or_default()
    }

    /// The street's centre, and then one record for the odd or the even numbers on a side of a link.
    fn add_records(
        &self,
        entry: &Entry<&str>,
        (street, centre): (&Street, &Link),
        stretches: &[Stretch],
        out: &mut Output,
    ) {
        let mut sides = BTreeMap::<_, [(u32, f64); 2]>::new();
        for Numbered {
            house, range, held, ..
        } in &street.numbered
        {
            let area = self
                .town(house)
                .map_or(entry.area, |town| Towns::area(Some(town)));
            let is_mixed = range.is_some_and(|range| numbers::step(range.numbers) == 1);
            for &(number, tie) in held {
                let parity = (!is_mixed).then_some(number % 2);
                let key = (tie.link, tie.is_left, parity, area, self.postal_code(house));
                let [least, greatest] = sides.entry(key).or_insert([(number, tie.along); 2]);
                *least = std::cmp::min_by_key(*least, (number, tie.along), |it| it.0);
                *greatest = std::cmp::max_by_key(*greatest, (number, tie.along), |it| it.0);
            }
        }
        let mut record = |link: &Link, area, numbers, postal_code| RangeRecord {
            area,
            numbers,
            link: link.id,
            position: frame_position(link, self.dataset.grid()),
            postal_code: out.plain(postal_code, entry.at),
        };
        let mut records = vec![record(centre, entry.area, None, "")];
        for ((link, _, _, area, postal_code), [low, high]) in sides {
            let numbers = if low.1 <= high.1 {
                [low.0, high.0]
            } else {
                [high.0, low.0]
            };
            records.push(record(
                stretches[link].link,
                area,
                Some(numbers),
                postal_code,
            ));
        }
        let key = out.plain(entry.names[0], entry.at);
        if !key.is_empty() {
            out.street_records
                .push(key.as_bytes(), &(entry.rank, records));
        }
    }
}

/// A street's own name, and those of its roads and houses that have other words.
fn distinct_names<'a>(
    own: &'a str,
    roads: impl Iterator<Item = &'a NamedRoad<'a>>,
    of_houses: impl Iterator<Item = &'a str>,
) -> Vec<&'a str> {
    let (mut names, mut last_road, mut last_refused) = (vec![own], None, None);
    let roads = roads.filter(|road| last_road.replace(&road.name) != Some(&road.name));
    for other in roads.flat_map(|it| it.name.spellings()).chain(of_houses) {
        if names.len() == MOST_NAMES || names.contains(&other) || last_refused == Some(other) {
            continue;
        }
        let folded = Folded::new(other);
        match (names.iter()).any(|known| Folded::new(known).words().eq(folded.words())) {
            true => last_refused = Some(other),
            false => names.push(other),
        }
    }
    names
}

/// The stretch that is nearest to the mean of all.
fn central<'a>(stretches: impl Iterator<Item = Stretch<'a>> + Clone) -> Option<Stretch<'a>> {
    let [lon, lat] = stretches.clone().next()?.middle;
    let offset = |it: &Stretch| [sphere::wrapped(it.middle[0] - lon), it.middle[1] - lat];
    let count = stretches.clone().count() as f64;
    let mean =
        [0, 1].map(|axis| stretches.clone().map(|it| offset(&it)[axis]).sum::<f64>() / count);
    let square =
        |it: &Stretch| (offset(it)[0] - mean[0]).powi(2) + (offset(it)[1] - mean[1]).powi(2);
    stretches.min_by(|a, b| square(a).total_cmp(&square(b)))
}

fn commonest(mut names: Vec<&str>) -> Option<&str> {
    names.sort_unstable();
    names
        .chunk_by(|a, b| a == b)
        .max_by_key(|run| run.len())
        .map(|run| run[0])
}
