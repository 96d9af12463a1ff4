//! What only OpenStreetMap does with addresses: relations that give houses their street, and lines
//! that stand for the houses between two others.

use rustc_hash::FxHashMap;

use super::meaning::Entry;
use super::protobuf::sums;
use super::records::{self, RawWay};
use super::relations::{StreetNumber, Want};
use super::tags::Dialects;
use crate::model::listing::{Address, Listed};
use crate::model::reasons::BAD_INTERPOLATION;
use crate::profile::Verdicts;
use crate::read::along::along;
use crate::read::collector::Harvest;
use crate::work::parallel;
use crate::work::spill::{Batch, Sorted};
use crate::{Geometry, Position, Result, Sample, ShortText, SourceId};

/// More houses than this between two are a mistake.
const MOST_BETWEEN: u32 = 1000;

/// The street, town and postal code of each street relation.
pub(super) struct Streets(Vec<Address>);

impl Streets {
    /// A relation without a name has that of its roads.
    pub fn new(mut streets: Vec<Address>, ways: &Sorted, dialects: &Dialects) -> Result<Self> {
        let is_any_unnamed = streets.iter().any(|it| it.street.is_empty());
        let names = |verdicts: &mut [Verdicts; 2], batch: Batch| {
            let (mut unpacker, mut names) = (dialects.unpacker(), Vec::new());
            records::each(&batch, |_, way: Option<RawWay>, wants| {
                for want in wants {
                    if let (&mut Want::Names(street), Some(way)) = (want, way) {
                        let (tags, values) = unpacker.unpack(way.tags);
                        let verdicts = &mut verdicts[usize::from(tags.is_first_drawing)];
                        let meaning = tags.way(&Vec::from_iter(sums(way.nodes)), values, verdicts);
                        names.extend(meaning.and_then(|it| Some((street, it.road?.text.name))));
                    }
                }
                Ok(())
            })?;
            Ok(names)
        };
        if is_any_unnamed {
            parallel::ordered_with(ways.batches(), Default::default, names, |names| {
                for (street, name) in names {
                    fill(&mut streets[street as usize].street, name.best());
                }
                Ok(())
            })?;
        }
        Ok(Self(streets))
    }

    /// Fills in what the relation of a house or of an interpolation line says.
    pub fn complete(&self, entry: &mut Entry, street: Option<StreetNumber>) {
        if let Some(street) = street.map(|number| &self.0[number as usize]) {
            let site = entry.site.iter_mut().map(|site| &mut site.0);
            let line = entry.interpolation.iter_mut().map(|line| &mut line.1);
            site.chain(line).for_each(|it| fill_from(it, street));
        }
    }
}

impl Entry {
    pub fn list(self, source: SourceId, geometry: Geometry<Position>, harvest: &mut Harvest) {
        if let Some(site) = self.site {
            harvest.listings.add_site(source, site, &geometry);
        }
        if let (Some(zone), Geometry::Areas(areas)) = (self.zone, geometry) {
            harvest.listings.add_boundary(source, zone, areas);
        }
    }
}

/// The addresses of the nodes of interpolation lines.
#[derive(Default)]
pub(super) struct LineHouses(pub FxHashMap<i64, Box<Address>>);

impl LineHouses {
    /// Adds the houses between each two on a line, which is given as its nodes' ids and positions.
    /// Those on it that name no street are listed once more, with the line's.
    pub fn interpolate(
        &self,
        source: SourceId,
        (rule, own): &(String, Address),
        nodes: &[(i64, Position)],
        harvest: &mut Harvest,
    ) {
        let line: Vec<_> = nodes.iter().map(|&(_, at)| at).collect();
        let houses = nodes.iter().enumerate().filter_map(|(place, (id, _))| {
            let address = &**self.0.get(id)?;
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
            [first, last]
                .into_iter()
                .for_each(|end| fill_from(&mut shared, end));
            for (number, share) in numbers {
                let address = Address {
                    number: number.into(),
                    house_name: ShortText::default(),
                    ..shared.clone()
                };
                if let Some(at) = along(&line[start..=end], share) {
                    harvest
                        .listings
                        .add(source, at, Listed::Site(address, None));
                }
            }
        }
        for (place, house) in houses {
            if house.street.is_empty() && !own.street.is_empty() {
                let mut address = house.clone();
                fill_from(&mut address, own);
                address.house_name = ShortText::default();
                (harvest.listings).add(source, line[place], Listed::Site(address, None));
            }
        }
        if !is_sound {
            let sample = || Sample::new(source.describe(&[]), line.first().map(|at| at.degrees()));
            harvest.notices.add(BAD_INTERPOLATION, sample);
        }
    }
}

fn fill(part: &mut ShortText, with: &str) {
    if part.is_empty() {
        *part = with.into();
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
