//! Makes entries of places of interest, and hands houses and ranges on to their streets.

use kiwic_emit::index::{Entry, EntryKind, PlaceRecord};
use kiwic_emit::{Angle, Position};
use kiwic_ingest::house_numbers::is_name;
use kiwic_ingest::{Address, Dataset, Listed, Listing, ListingBatch, Name, Place, Sample};

use super::output::{Output, rank};
use super::parts::{House, Part, Range};
use super::reasons::NO_STREET;
use super::towns::Towns;
use crate::Error;
use crate::base::sphere::Degrees;
use crate::navigate::search::categories::BUILT_IN;
use crate::navigate::search::words::key;

/// The codes of the place file are multiples of 128, and the standard's list of them is not known.
const FIRST_CATEGORY: u16 = 0x8000;
const CATEGORY_STEP: u16 = 128;
/// A place stands in the place file under so many tails of its name.
const MOST_TAILS: usize = 4;

impl Output {
    pub fn add_sites(
        &mut self,
        batch: &ListingBatch,
        dataset: &Dataset,
        towns: &Towns,
    ) -> Result<(), Error> {
        for listing in batch.sites() {
            let Listing {
                source,
                at,
                subject,
            } = listing?;
            match subject {
                Listed::Site(mut address, mut place) => {
                    if !address.number.is_empty() && address.street.is_empty() {
                        let sample = || Sample::new(dataset.describe(source), Some(at.degrees()));
                        self.notices.add(NO_STREET, sample);
                        place = place.or_else(|| named_house(&address.number));
                    }
                    if let Some(place) = place.or_else(|| named_house(&address.house_name)) {
                        self.add_place(place, &address, at.degrees(), towns);
                    }
                    if address.street.is_empty() && !is_name(&address.number) {
                        address.street.clone_from(&address.town);
                    }
                    if !address.number.is_empty() && !address.street.is_empty() {
                        let key = key(&address.street);
                        self.street_parts.push(
                            key.as_bytes(),
                            &Part::House(Box::new(House {
                                source,
                                at,
                                address,
                            })),
                        );
                    }
                }
                Listed::Range {
                    address,
                    numbers,
                    is_left,
                    line,
                } => {
                    let (key, house) = (
                        key(&address.street),
                        House {
                            source,
                            at,
                            address,
                        },
                    );
                    self.street_parts.push(
                        key.as_bytes(),
                        &Part::Range(Box::new(Range {
                            house,
                            numbers,
                            is_left,
                            line,
                        })),
                    );
                }
                Listed::Label { .. } | Listed::Boundary { .. } => {}
            }
        }
        Ok(())
    }

    fn add_place(&mut self, place: Place, address: &Address, at: Degrees, towns: &Towns) {
        let town = towns.locate(at, &address.town);
        let postal_code = Some(address.postal_code.as_str()).filter(|it| !it.is_empty());
        let street_and_number = joined([&address.number, &address.street], " ");
        let class = match place.category.as_str() {
            "station" | "airport" => 4,
            // Houses are often named after a place, which is then the likelier to be meant.
            "building" if place.name.best() == address.house_name.as_str() => 7,
            "building" | "other" => 6,
            _ => 5,
        };
        let entry = Entry {
            rank: rank(class, 0),
            names: place.name.spellings().collect(),
            postal_codes: Vec::from_iter(postal_code.or_else(|| towns.postal_code(at))),
            category: &*place.category,
            subcategory: &place.subcategory,
            address: &street_and_number,
            ..Towns::entry(EntryKind::Place, at, town, address.localities())
        };
        self.add_place_records(&entry, towns.name(town));
        self.add_entry(entry, &towns.cells);
    }

    fn add_place_records(&mut self, entry: &Entry<&str>, town: &str) {
        let name = match entry.names.first() {
            Some(name) => self.plain(name, entry.at),
            None => self.plain(&entry.category.replace('_', " "), entry.at),
        };
        let number = BUILT_IN.iter().position(|&known| known == entry.category);
        let [longitude, latitude] = entry.at.degrees().map(Angle::from_degrees);
        let record = PlaceRecord {
            area: entry.area,
            category: FIRST_CATEGORY + CATEGORY_STEP * number.unwrap_or(0) as u16,
            position: Position {
                latitude,
                longitude,
            },
            name: self.plain_with_address(&name, &joined([entry.address, town], ", "), entry.at),
        };
        let tails = name.match_indices(' ').map(|(space, _)| &name[space + 1..]);
        let tails = tails.filter(|tail| tail.starts_with(|it: char| it.is_ascii_alphanumeric()));
        for key in [name.as_str()]
            .into_iter()
            .chain(tails)
            .take(MOST_TAILS)
            .filter(|it| !it.is_empty())
        {
            self.place_records.push(key.as_bytes(), &record);
        }
    }
}

/// A house that has a name is found as a place.
fn named_house(name: &str) -> Option<Place> {
    is_name(name).then(|| Place {
        name: Name::new([name]),
        category: "building".into(),
        subcategory: Default::default(),
    })
}

fn joined(parts: [&str; 2], with: &str) -> String {
    match parts {
        [only, ""] | ["", only] => only.into(),
        [first, second] => [first, with, second].concat(),
    }
}
