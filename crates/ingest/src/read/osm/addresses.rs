//! What only OpenStreetMap does with addresses: relations that give houses their street, and lines
//! that stand for the houses between two others.

use rustc_hash::FxHashMap;

use super::element::{Element, Role, id_of};
use super::meaning::{Entry, WayRecord};
use super::relations::{Relations, Subject};
use crate::model::listing::{Address, Listed};
use crate::model::reasons::BAD_INTERPOLATION;
use crate::read::collector::Harvest;
use crate::read::listings::along;
use crate::work::spill::{Sorted, codec};
use crate::{Geometry, Position, Result, Sample, SourceId};

/// More houses than this between two are a mistake.
const MOST_BETWEEN: u32 = 1000;

#[derive(Default)]
pub(super) struct Addresses {
    /// The street, town and postal code of each relation, and the relation of each house.
    streets: Vec<Address>,
    street_of: FxHashMap<SourceId, usize>,
    /// The nodes of interpolation lines, and the addresses of those that have one.
    on_lines: FxHashMap<i64, Option<Box<Address>>>,
}

impl Addresses {
    pub fn new(relations: &Relations, on_lines: Vec<i64>, ways: &Sorted) -> Result<Self> {
        let mut addresses = Self {
            on_lines: on_lines.into_iter().map(|node| (node, None)).collect(),
            ..Self::default()
        };
        let mut named_by = FxHashMap::<i64, Vec<usize>>::default();
        for relation in &relations.relations {
            let Subject::Street(street) = &relation.subject else {
                continue;
            };
            let number = addresses.streets.len();
            addresses.streets.push((**street).clone());
            for member in &relation.members {
                let house = match (member.role, member.element) {
                    (Role::Street, Element::Way) if street.street.is_empty() => {
                        named_by.entry(member.id).or_default().push(number);
                        continue;
                    }
                    (Role::Street, _) => continue,
                    (_, Element::Node) => SourceId::Node(member.id),
                    (_, Element::Way) => SourceId::Way(member.id),
                    (_, Element::Relation) => SourceId::Relation(member.id),
                };
                addresses.street_of.entry(house).or_insert(number);
            }
        }
        if !named_by.is_empty() {
            addresses.name_streets(&named_by, ways)?;
        }
        Ok(addresses)
    }

    /// A relation without a name has that of its roads.
    fn name_streets(&mut self, named_by: &FxHashMap<i64, Vec<usize>>, ways: &Sorted) -> Result<()> {
        for batch in ways.batches() {
            for (key, bytes) in batch?.records() {
                let Some(streets) = named_by.get(&id_of(key)) else {
                    continue;
                };
                let (_, meaning, _): WayRecord = codec::decode_compact(bytes)?;
                let road = meaning.and_then(|meaning| meaning.road);
                for (&street, road) in streets.iter().zip(road.iter().cycle()) {
                    fill(&mut self.streets[street].street, road.text.name.best());
                }
            }
        }
        Ok(())
    }

    fn complete(&self, source: SourceId, address: &mut Address) {
        if let Some(&street) = self.street_of.get(&source) {
            fill_from(address, &self.streets[street]);
        }
    }

    pub fn add_node(&mut self, id: i64, entry: Entry, at: Position, harvest: &mut Harvest) {
        if let (Some((address, _)), true) = (&entry.site, self.on_lines.contains_key(&id)) {
            let mut address = Box::new(address.clone());
            self.complete(SourceId::Node(id), &mut address);
            self.on_lines.insert(id, Some(address));
        }
        self.add(SourceId::Node(id), entry, Geometry::Point(at), harvest);
    }

    pub fn add(
        &self,
        source: SourceId,
        entry: Entry,
        geometry: Geometry<Position>,
        harvest: &mut Harvest,
    ) {
        if let Some(mut site) = entry.site {
            self.complete(source, &mut site.0);
            harvest.listings.add_site(source, site, &geometry);
        }
        if let (Some(zone), Geometry::Areas(areas)) = (entry.zone, geometry) {
            harvest.listings.add_boundary(source, zone, areas);
        }
    }

    /// Adds the houses between each two on a line, which is given as its nodes' ids and positions.
    pub fn interpolate(
        &self,
        source: SourceId,
        (rule, own): &(String, Address),
        nodes: &[(i64, Position)],
        harvest: &mut Harvest,
    ) {
        let line: Vec<_> = nodes.iter().map(|&(_, at)| at).collect();
        let houses = nodes.iter().enumerate().filter_map(|(place, (id, _))| {
            let address = self.on_lines.get(id)?.as_deref()?;
            (!address.number.is_empty()).then_some((place, address))
        });
        let houses: Vec<_> = houses.collect();
        let mut is_sound = houses.len() > 1;
        for pair in houses.windows(2) {
            let [(start, first), (end, last)] = [pair[0], pair[1]];
            let Some(numbers) = between(rule, &first.number, &last.number) else {
                is_sound = false;
                continue;
            };
            let mut shared = own.clone();
            self.complete(source, &mut shared);
            [first, last]
                .into_iter()
                .for_each(|end| fill_from(&mut shared, end));
            for (number, share) in numbers {
                let address = Address {
                    number,
                    ..shared.clone()
                };
                if let Some(at) = along(&line[start..=end], share) {
                    harvest
                        .listings
                        .add(source, at, Listed::Site(address, None));
                }
            }
        }
        if !is_sound {
            let sample = || Sample::new(source.describe(&[]), line.first().map(|at| at.degrees()));
            harvest.notices.add(BAD_INTERPOLATION, sample);
        }
    }
}

fn fill(part: &mut String, with: &str) {
    if part.is_empty() {
        part.push_str(with);
    }
}

fn fill_from(address: &mut Address, other: &Address) {
    fill(&mut address.street, &other.street);
    fill(&mut address.postal_code, &other.postal_code);
    fill(&mut address.town, &other.town);
}

/// The numbers strictly between two, each with its share of the way.
fn between(rule: &str, first: &str, last: &str) -> Option<Vec<(String, f64)>> {
    let parts = |number: &str| {
        let digits = number.bytes().take_while(u8::is_ascii_digit).count();
        let (digits, rest) = number.split_at(digits);
        Some((digits.parse::<u32>().ok()?, rest.trim().to_owned()))
    };
    let ((from, from_rest), (to, to_rest)) = (parts(first)?, parts(last)?);
    let steps = |from: u32, to: u32, keeps: &dyn Fn(u32) -> bool, text: &dyn Fn(u32) -> String| {
        let share = |at: u32| f64::from(at.abs_diff(from)) / f64::from(to.abs_diff(from));
        let inner = (from.min(to)..from.max(to)).skip(1).filter(|&at| keeps(at));
        (from.abs_diff(to) <= MOST_BETWEEN).then(|| inner.map(|at| (text(at), share(at))).collect())
    };
    let numbers = |keeps: &dyn Fn(u32) -> bool| steps(from, to, keeps, &|at| at.to_string());
    match rule {
        "odd" => numbers(&|at| at % 2 == 1),
        "even" => numbers(&|at| at % 2 == 0),
        "all" => numbers(&|_| true),
        "alphabetic" if from == to => {
            // A bare number comes before its first letter.
            let letter = |rest: &str| match rest.to_ascii_lowercase().as_bytes() {
                [] => Some(0),
                &[letter @ b'a'..=b'z'] => Some(u32::from(letter - b'a') + 1),
                _ => None,
            };
            let text = |at| format!("{from}{}", char::from(b'a' + at as u8 - 1));
            steps(letter(&from_rest)?, letter(&to_rest)?, &|_| true, &text)
        }
        step => {
            let step: u32 = step.parse().ok().filter(|&step| step > 0)?;
            numbers(&|at| at.abs_diff(from) % step == 0)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rule_gives_its_numbers_between_two_houses() {
        let numbers = |rule, first, last| {
            let found = between(rule, first, last)?.into_iter();
            Some(
                found
                    .map(|(number, share)| format!("{number}@{share}"))
                    .collect::<Vec<_>>()
                    .join(" "),
            )
        };
        assert_eq!(numbers("odd", "9", "1a").unwrap(), "3@0.75 5@0.5 7@0.25");
        assert_eq!(numbers("all", "1", "3").unwrap(), "2@0.5");
        assert_eq!(numbers("4", "2", "10").unwrap(), "6@0.5");
        assert_eq!(
            numbers("alphabetic", "7", "7D").unwrap(),
            "7a@0.25 7b@0.5 7c@0.75"
        );
        for (rule, first, last) in [
            ("even", "2", "9000"),
            ("all", "Villa", "3"),
            ("yes", "1", "5"),
        ] {
            assert_eq!(numbers(rule, first, last), None);
        }
    }
}
