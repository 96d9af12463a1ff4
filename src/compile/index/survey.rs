//! Gathers what the listings say of towns: their labels, boundaries and addresses.

use std::collections::BTreeMap;

use kiwic_ingest::{Class, Listed, Listing, ListingBatch, Name, ShortText, Zone};

use super::boundaries::Outline;
use crate::Error;
use crate::base::sphere::{Degrees, in_space, wrapped};

/// How far from its label a city is still spoken of: so many metres times the root of its
/// population, or as if it had this many.
const CITY_M: f64 = 8.0;
const CITY_POPULATION: u32 = 300_000;

/// Enough for a state and a county, each in full and in short.
const MOST_REGIONS: usize = 4;

pub(super) struct Town {
    pub name: Name,
    /// The states or provinces that its addresses name.
    pub regions: Name,
    pub at: Degrees,
    /// The same in space.
    pub point: [f64; 3],
    /// None for one that only a boundary or addresses name.
    pub class: Option<Class>,
    pub population: u32,
    pub is_listed: bool,
    /// The precedence of its boundary. Two of one precedence lie side by side.
    pub boundary: Option<u32>,
}

/// What some listings say of towns.
#[derive(Default)]
pub(super) struct Survey {
    pub labels: Vec<Town>,
    pub boundaries: Vec<(Zone, Outline, Degrees, bool)>,
    /// The first address with each town in each square of a quarter degree, and the regions of all.
    pub stated: BTreeMap<(ShortText, [i16; 2]), (Degrees, Name)>,
    /// The least and the greatest degrees from the middle of the map.
    pub reach: [Degrees; 2],
}

impl Survey {
    pub fn of(batch: ListingBatch, middle: Degrees) -> Result<Self, Error> {
        let mut survey = Self::default();
        for listing in batch.listings() {
            let Listing { at, subject, .. } = listing?;
            let at = at.degrees();
            if !matches!(
                subject,
                Listed::Label {
                    is_clipped: true,
                    ..
                }
            ) {
                survey.reach_to([wrapped(at[0] - middle[0]), at[1] - middle[1]]);
            }
            match subject {
                Listed::Label {
                    name,
                    class,
                    importance,
                    is_clipped,
                } => survey.labels.push(Town {
                    class: Some(class),
                    population: importance,
                    ..Town::unlabelled(name, at, !is_clipped)
                }),
                Listed::Boundary {
                    zone,
                    rings,
                    is_clipped,
                } => {
                    let outline = Outline::new(&rings);
                    survey
                        .boundaries
                        .extend(outline.map(|it| (zone, it, at, !is_clipped)));
                }
                Listed::Site(address, _) | Listed::Range { address, .. } => {
                    if !address.town.is_empty() {
                        let square = at.map(|degrees| (degrees * 4.0) as i16);
                        survey.add_stated((address.town, square), at, &address.regions);
                    }
                }
            }
        }
        Ok(survey)
    }

    fn add_stated(&mut self, town: (ShortText, [i16; 2]), at: Degrees, regions: &Name) {
        let (_, known) = self.stated.entry(town).or_insert((at, Name::default()));
        add_regions(known, regions);
    }

    fn reach_to(&mut self, offset: Degrees) {
        let [least, greatest] = self.reach;
        self.reach = [
            [0, 1].map(|axis| least[axis].min(offset[axis])),
            [0, 1].map(|axis| greatest[axis].max(offset[axis])),
        ];
    }

    pub fn add(&mut self, later: Self) {
        self.labels.extend(later.labels);
        self.boundaries.extend(later.boundaries);
        for (town, (at, regions)) in later.stated {
            self.add_stated(town, at, &regions);
        }
        later
            .reach
            .into_iter()
            .for_each(|offset| self.reach_to(offset));
    }
}

pub(super) fn add_regions(known: &mut Name, more: &Name) {
    for region in more.spellings() {
        if known.spellings().count() < MOST_REGIONS && known.spellings().all(|it| it != region) {
            *known = Name::new(known.spellings().chain([region]));
        }
    }
}

impl Town {
    pub fn unlabelled(name: Name, at: Degrees, is_listed: bool) -> Self {
        Self {
            name,
            regions: Name::default(),
            at,
            point: in_space(at),
            class: None,
            population: 0,
            boundary: None,
            is_listed,
        }
    }

    /// What may follow the name of something in it.
    pub fn spellings(&self) -> impl Iterator<Item = &str> {
        self.name.spellings().chain(self.regions.spellings())
    }

    pub fn reach_as_city(&self) -> f64 {
        let population = Some(self.population).filter(|&it| it > 0);
        CITY_M * f64::from(population.unwrap_or(CITY_POPULATION)).sqrt()
    }

    pub fn is_region(&self) -> bool {
        matches!(
            self.class,
            Some(Class::Country | Class::State | Class::Island)
        )
    }
}
