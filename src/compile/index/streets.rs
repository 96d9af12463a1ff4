//! Makes the entries and the records of the streets that share a name.

use std::collections::BTreeMap;

use kiwic_emit::index::{self, Entry, EntryKind, NumberRange, RangeRecord, Spot};
use kiwic_ingest::{Address, Dataset, Reason, Sample, house_numbers};
use smallvec::SmallVec;

use super::division::{Numbered, Street, Stretch, divide};
use super::output::{Output, rank};
use super::parts::{Link, NamedRoad, Part, Range, middle};
use super::reasons::{NUMBER_CUT, UNTIED};
use super::towns::Towns;
use super::tying::{Ties, frame_position};
use crate::base::sphere::{self, Degrees};
use crate::navigate::search::numbers;
use crate::navigate::search::words::Folded;

/// The most spellings that houses add to their street's.
const MOST_NAMES: usize = 12;

pub(super) struct Streets<'a> {
    pub dataset: &'a Dataset,
    pub towns: &'a Towns,
    /// Paths are in the map, so the street file may name them.
    pub has_paths: bool,
}

impl Streets<'_> {
    /// `parts` are all that have one key.
    pub fn add(&self, parts: &[Part], out: &mut Output) {
        let grid = self.dataset.grid();
        let has_numbers = parts.iter().any(|part| !matches!(part, Part::Road(_)));
        let mut stretches = SmallVec::<[_; 32]>::new();
        for part in parts {
            // Another name of a road matters only to houses that use it.
            if let Part::Road(road) = part
                && (road.spelling == 0 || has_numbers)
            {
                stretches.extend(road.links.iter().map(|link| Stretch {
                    link,
                    road,
                    middle: middle(link.points, grid),
                }));
            }
        }
        let numbered = match has_numbers {
            true => self.tie(parts, &stretches, out),
            false => Vec::new(),
        };
        for street in divide(&stretches, &numbered, grid, self.towns) {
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
                self.add_street(kind, &street, &stretches, out);
            }
        }
    }

    fn is_in_map(&self, link: &Link) -> bool {
        link.is_drivable || self.has_paths
    }

    fn tie<'p>(
        &'p self,
        parts: &'p [Part],
        stretches: &[Stretch],
        out: &mut Output,
    ) -> Vec<Numbered<'p>> {
        let links: Vec<_> = stretches.iter().map(|it| it.link).collect();
        let ties = Ties::new(&links, self.dataset.grid());
        let tie = |part: &'p Part| {
            let (house, range) = match part {
                Part::Road(_) => return None,
                Part::House(house) => (&**house, None),
                Part::Range(range) => (&range.house, Some(&**range)),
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
            let (at, address) = (house.at.degrees(), &house.address);
            let own_code = Some(address.postal_code.as_str()).filter(|code| !code.is_empty());
            Some(Numbered {
                house,
                range,
                tie,
                town: (self.towns.by_boundary(at)).or_else(|| self.towns.stated(&address.town, at)),
                postal_code: (own_code.or_else(|| self.towns.postal_code(at))).unwrap_or_default(),
                held,
            })
        };
        parts.iter().filter_map(tie).collect()
    }

    fn add_street(
        &self,
        kind: EntryKind,
        street: &Street,
        stretches: &[Stretch],
        out: &mut Output,
    ) {
        let Street { name, town, .. } = *street;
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
        for &numbered in &street.numbered {
            let Numbered {
                house,
                range,
                tie,
                postal_code,
                ..
            } = numbered;
            let (at, postal_code) = (house.at.degrees(), *postal_code);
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
                    .name(numbered.town.filter(|&own| Some(own) != town)),
                at: Spot::from_degrees(at),
                access: Spot::from_degrees(tie.map_or(at, |tie| tie.at)),
            });
        }
        let reached = own.clone().flat_map(|it| it.link.other_areas);
        let stated = addresses()
            .flat_map(Address::localities)
            .chain(reached.map(|area| self.towns.name(Towns::of_area(area))))
            .chain(houses.iter().map(|it| it.town));
        let place = Towns::entry(kind, at, town, stated);
        let codes = street.numbered.iter().map(|it| it.postal_code);
        let codes = codes.chain(self.towns.postal_code(at));
        let mut postal_codes: Vec<_> = codes.filter(|code| !code.is_empty()).collect();
        postal_codes.sort_unstable();
        postal_codes.dedup();
        let class = if centre.is_some_and(|it| it.link.is_drivable) {
            4
        } else {
            5
        };
        let entry = Entry {
            rank: rank(class, (street.links.len() + street.numbered.len()) as u64),
            names,
            postal_codes,
            houses,
            ranges,
            ..place
        };
        if let Some(centre) = centre.filter(|it| self.is_in_map(it.link)) {
            self.add_records(&entry, (street, centre.link), stretches, out);
        }
        out.add_entry(entry, &self.towns.cells);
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
            range,
            town,
            postal_code,
            held,
            ..
        } in &street.numbered
        {
            let area = town.map_or(entry.area, |town| Towns::area(Some(town)));
            // The C library is slow to compare empty texts.
            let postal_code = Some(*postal_code).filter(|code| !code.is_empty());
            let is_mixed = range.is_some_and(|range| house_numbers::step(range.numbers) == 1);
            for &(number, tie) in held {
                let parity = (!is_mixed).then_some(number % 2);
                let key = (tie.link, tie.is_left, parity, area, postal_code);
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
                postal_code.unwrap_or_default(),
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
    let add = |[east, north, count]: [f64; 3], [x, y]: Degrees| [east + x, north + y, count + 1.0];
    let [east, north, count] = stretches.clone().map(|it| offset(&it)).fold([0.0; 3], add);
    let mean = [east / count, north / count];
    let square = |[x, y]: Degrees| (x - mean[0]).powi(2) + (y - mean[1]).powi(2);
    let squares = stretches.map(|it| (square(offset(&it)), it));
    Some(squares.min_by(|a, b| a.0.total_cmp(&b.0))?.1)
}
