//! Says which town a position lies in: by a boundary, else by its address, else by the nearest.

use kiwic_emit::index::{Cells, Entry, EntryKind, Spot};
use kiwic_ingest::parallel::ordered;
use kiwic_ingest::{Class, Dataset, Name, Zone};
use rustc_hash::FxHashMap;

use super::boundaries::Boundaries;
use super::nearest::Labels;
use super::output::rank;
use super::survey::{Survey, Town, add_regions};
use crate::Error;
use crate::base::sphere::{self, Degrees, chord, in_space, wrapped};
use crate::navigate::search::reading::NARROW_REGION;
use crate::navigate::search::words::key;

/// How far a town's name reaches: as the nearest, and as one that an address states.
const NEAREST_M: f64 = 20_000.0;
const STATED_M: f64 = 40_000.0;
/// How far from its label a suburb and a hamlet are still spoken of.
const SUBURB_M: f64 = 2_500.0;
const HAMLET_M: f64 = 800.0;

/// A town's place in the list.
pub(super) type TownId = usize;

/// An entry's own town, and those that it may be said to lie in.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Surroundings([u32; 6]);

pub(super) struct Towns {
    all: Vec<Town>,
    boundaries: Boundaries<TownId>,
    postal_codes: Boundaries<String>,
    /// The towns of each name, with their latitudes, from the south.
    by_key: FxHashMap<String, Vec<(f64, TownId)>>,
    /// The key of each name that a town has, since working it out for every house takes long.
    keys: FxHashMap<String, String>,
    settlements: Labels,
    cities: Labels,
    /// The greatest reach of any city.
    widest_city: f64,
    suburbs: Labels,
    hamlets: Labels,
    /// A grid over the map and every listing.
    pub cells: Cells,
}

impl Towns {
    pub fn of(dataset: &Dataset) -> Result<Self, Error> {
        let (grid, bounds) = (dataset.grid(), dataset.data_bounds());
        let size = [
            (bounds.max.x - bounds.min.x, grid.parcel_width),
            (bounds.max.y - bounds.min.y, grid.parcel_height),
        ];
        let half = size.map(|(units, parcel)| {
            f64::from(units) / f64::from(2 * kiwic_ingest::Grid::UNITS) * parcel.degrees()
        });
        let middle = [0, 1].map(|axis| grid.degrees(bounds.min)[axis] + half[axis]);
        let mut survey = Survey {
            reach: [half.map(|it| -it), half],
            ..Survey::default()
        };
        let batches = dataset.listing_batches().map(|batch| Ok(batch?));
        ordered(
            batches,
            |batch| Survey::of(batch, middle),
            |later| {
                survey.add(later);
                Ok(())
            },
        )?;
        let [least, greatest] = survey.reach.map(|[east, north]| {
            // Round the whole world, the two edges must still differ.
            let east = east.clamp(-179.999, 179.999);
            Spot::from_degrees([
                wrapped(middle[0] + east),
                (middle[1] + north).clamp(-90.0, 90.0),
            ])
        });
        Ok(Self::new(survey, Cells { least, greatest }))
    }

    fn new(survey: Survey, cells: Cells) -> Self {
        let tree = |classes: &[Class]| {
            let towns = survey.labels.iter().enumerate();
            let towns =
                towns.filter(|(_, town)| town.class.is_some_and(|it| classes.contains(&it)));
            Labels::new(towns.map(|(id, town)| (town.point, id)))
        };
        let cities = tree(&[Class::Capital, Class::City]);
        let reaches = cities.ids().map(|id| survey.labels[id].reach_as_city());
        let mut towns = Self {
            widest_city: reaches.fold(0.0, f64::max),
            settlements: tree(&[Class::Capital, Class::City, Class::Town, Class::Village]),
            cities,
            suburbs: tree(&[Class::Suburb]),
            hamlets: tree(&[Class::Hamlet]),
            all: Vec::new(),
            boundaries: Boundaries::new(Vec::new()),
            postal_codes: Boundaries::new(Vec::new()),
            by_key: FxHashMap::default(),
            keys: FxHashMap::default(),
            cells,
        };
        survey
            .labels
            .into_iter()
            .for_each(|town| _ = towns.add(town));
        let (mut boundaries, mut postal_codes) = (Vec::new(), Vec::new());
        for (zone, outline, at, is_listed) in survey.boundaries {
            match zone {
                Zone::PostalCode(code) => postal_codes.push((0, outline, code)),
                Zone::Town {
                    name,
                    precedence,
                    needs_namesake,
                } => {
                    let namesakes = name
                        .spellings()
                        .flat_map(|it| towns.namesakes(it))
                        .map(|it| it.1);
                    let namesake = namesakes
                        .filter(|&id| outline.contains(towns.all[id].at))
                        .min_by_key(|&id| (towns.all[id].class, id));
                    let id = match namesake {
                        Some(id) => towns.add_spellings(id, &name),
                        None if needs_namesake => continue,
                        None => towns.add(Town::unlabelled(name, at, is_listed)),
                    };
                    let own = &mut towns.all[id].boundary;
                    *own = Some(own.map_or(precedence, |other| other.min(precedence)));
                    boundaries.push((precedence, outline, id));
                }
            }
        }
        for ((name, _), (at, regions)) in survey.stated {
            let unlabelled = || Town::unlabelled(Name::new([name.as_str()]), at, true);
            let id = (towns.stated(&name, at)).unwrap_or_else(|| towns.add(unlabelled()));
            add_regions(&mut towns.all[id].regions, &regions);
        }
        (towns.boundaries, towns.postal_codes) =
            (Boundaries::new(boundaries), Boundaries::new(postal_codes));
        towns
    }

    fn add(&mut self, mut town: Town) -> TownId {
        let name = std::mem::take(&mut town.name);
        self.all.push(town);
        self.add_spellings(self.all.len() - 1, &name)
    }

    fn add_spellings(&mut self, id: TownId, name: &Name) -> TownId {
        let town = &mut self.all[id];
        town.name = Name::new(town.name.spellings().chain(name.spellings()));
        for spelling in name.spellings().filter(|_| !town.is_region()) {
            let key = self
                .keys
                .entry(spelling.into())
                .or_insert_with(|| key(spelling));
            let (namesakes, latitude) = (self.by_key.entry(key.clone()).or_default(), town.at[1]);
            namesakes.insert(
                namesakes.partition_point(|it| it.0 <= latitude),
                (latitude, id),
            );
        }
        id
    }

    fn namesakes(&self, name: &str) -> &[(f64, TownId)] {
        let known = match self.keys.get(name) {
            Some(known) => self.by_key.get(known),
            None => self.by_key.get(&key(name)),
        };
        known.map_or(&[], Vec::as_slice)
    }

    pub fn by_boundary(&self, at: Degrees) -> Option<TownId> {
        self.boundaries.at(at).copied()
    }

    /// The same for positions near each other.
    pub fn by_boundaries(&self, all: &[Degrees]) -> impl Iterator<Item = Option<TownId>> {
        self.boundaries.at_each(all).map(|town| town.copied())
    }

    /// The town that an address at this position means by this name.
    pub fn stated(&self, name: &str, at: Degrees) -> Option<TownId> {
        let namesakes = (!name.is_empty()).then(|| self.namesakes(name))?;
        let span = STATED_M / sphere::DEGREE_M;
        let [first, end] =
            [at[1] - span, at[1] + span].map(|edge| namesakes.partition_point(|it| it.0 < edge));
        // Twice what the reach spans at its poleward edge, which spares most of the exact distances.
        let width = 2.0 * span / (at[1].abs() + span).min(90.0).to_radians().cos();
        let near = namesakes[first..end].iter();
        let near = near.filter(|it| wrapped(self.all[it.1].at[0] - at[0]).abs() <= width);
        let point = in_space(at);
        let near = near.map(|&(_, id)| (chord(point, self.all[id].point), id));
        let (_, id) = near
            .filter(|it| it.0 <= STATED_M)
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(id)
    }

    pub fn nearest(&self, at: Degrees) -> Option<TownId> {
        let point = in_space(at);
        let trees = [
            (&self.settlements, NEAREST_M),
            (&self.suburbs, NEAREST_M),
            (&self.hamlets, SUBURB_M),
        ];
        let mut found = trees
            .into_iter()
            .filter_map(|(tree, reach)| nearest(tree, point, reach));
        found.next().map(|it| it.1)
    }

    /// The town of something at this position whose address states this one, or none.
    pub fn locate(&self, at: Degrees, stated: &str) -> Option<TownId> {
        self.by_boundary(at)
            .or_else(|| self.stated(stated, at))
            .or_else(|| self.nearest(at))
    }

    pub fn postal_code(&self, at: Degrees) -> Option<&str> {
        self.postal_codes.at(at).map(String::as_str)
    }

    pub fn name(&self, town: Option<TownId>) -> &str {
        town.map_or("", |id| self.all[id].name.best())
    }

    /// The code of a town in the files of chapter 11.
    pub fn area(town: Option<TownId>) -> u32 {
        town.map_or(0, |id| id as u32 + 1)
    }

    /// The town with such a code.
    pub fn of_area(area: u32) -> Option<TownId> {
        (area as usize).checked_sub(1)
    }

    /// An entry that is still to be [finished](super::entries). `stated` are towns of its addresses.
    pub fn entry<'a>(
        kind: EntryKind,
        at: Degrees,
        town: Option<TownId>,
        stated: impl IntoIterator<Item = &'a str>,
    ) -> Entry<&'a str> {
        let mut nearby: Vec<_> = stated.into_iter().filter(|it| !it.is_empty()).collect();
        nearby.sort_unstable();
        nearby.dedup();
        Entry {
            kind,
            at: Spot::from_degrees(at),
            area: Self::area(town),
            nearby,
            ..Entry::default()
        }
    }

    pub fn surroundings(&self, at: Degrees, own: Option<TownId>) -> Surroundings {
        let point = in_space(at);
        // Near the line between two, nobody knows which is meant.
        let doubtful = |metres: f64| 1.5 * metres + 200.0;
        let [first, second] = self.settlements.nearest(point, doubtful(NEAREST_M));
        let first = first.filter(|it| it.0 <= NEAREST_M);
        let second = second.filter(|it| first.is_some_and(|first| it.0 <= doubtful(first.0)));
        // But a boundary between the two leaves no doubt.
        let is_beyond = |&(_, other): &(f64, TownId)| {
            let is_peer = |&own: &TownId| {
                let [own, other] = [own, other].map(|id| self.all[id].boundary);
                own.is_some() && own == other
            };
            own.filter(is_peer)
                .is_some_and(|own| own != other && self.by_boundary(at) == Some(own))
        };
        let [first, second] = [first, second].map(|it| it.filter(|it| !is_beyond(it)));
        let city = nearest(&self.cities, point, self.widest_city);
        let city = city.filter(|&(metres, id)| metres <= self.all[id].reach_as_city());
        let suburb = nearest(&self.suburbs, point, SUBURB_M);
        let hamlet = nearest(&self.hamlets, point, HAMLET_M);
        let [a, b, c, d, e] = [first, second, city, suburb, hamlet].map(|it| Some(it?.1));
        Surroundings([own, a, b, c, d, e].map(Self::area))
    }

    pub fn spellings(&self, Surroundings(areas): Surroundings) -> impl Iterator<Item = &str> {
        let towns = areas.into_iter().filter_map(Self::of_area);
        towns.flat_map(|id| self.all[id].spellings())
    }

    pub fn all_spellings(&self) -> impl Iterator<Item = &str> {
        self.all.iter().flat_map(Town::spellings)
    }

    /// The entries of the towns themselves, and of countries, states and islands. Only an island is both a
    /// region and a destination.
    pub fn entries(&self) -> impl Iterator<Item = Entry<&str>> {
        let listed = self
            .all
            .iter()
            .enumerate()
            .filter(|(_, town)| town.is_listed || town.is_region());
        listed.flat_map(move |(id, town)| {
            let (class, within) = match town.class {
                Some(Class::Capital | Class::City) => (0, Some(id)),
                Some(Class::Town) => (1, Some(id)),
                Some(Class::Village) => (2, Some(id)),
                None => (3, Some(id)),
                Some(Class::Suburb) => (3, self.locate(town.at, "")),
                Some(Class::State | Class::Island) => (NARROW_REGION, self.locate(town.at, "")),
                Some(_) => (6, self.locate(town.at, "")),
            };
            let kinds: &[_] = match town.class {
                Some(Class::Island) if town.is_listed => &[EntryKind::Region, EntryKind::Town],
                _ if town.is_region() => &[EntryKind::Region],
                _ => &[EntryKind::Town],
            };
            kinds.iter().map(move |&kind| Entry {
                rank: rank(class, u64::from(town.population) / 256),
                names: town.name.spellings().collect(),
                ..Self::entry(
                    kind,
                    town.at,
                    within,
                    [self.name(self.by_boundary(town.at))],
                )
            })
        })
    }
}

fn nearest(labels: &Labels, point: [f64; 3], reach: f64) -> Option<(f64, TownId)> {
    labels.nearest::<1>(point, reach)[0]
}
