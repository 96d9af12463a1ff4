//! Divides what shares a name into streets: one for each cluster of links, each town and each spelling.

use std::collections::BTreeMap;

use kiwic_ingest::Grid;
use smallvec::SmallVec;

use super::clusters::clusters;
use super::parts::{House, Link, NamedRoad, Range};
use super::towns::{TownId, Towns};
use super::tying::Tie;
use crate::base::sphere::{Degrees, chord, in_space};

/// A link without houses takes the town that the nearest house states, if it is within this.
const STATED_REACH_M: f64 = 1000.0;

/// A link, with the road that it is of and its middle.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    pub link: &'a Link<'a>,
    pub road: &'a NamedRoad<'a>,
    pub middle: Degrees,
}

/// A house or a range, and where its numbers meet the street.
pub(super) struct Numbered<'a> {
    pub house: &'a House,
    pub range: Option<&'a Range>,
    pub tie: Option<Tie>,
    /// Its own town, if a boundary or its address gives one.
    pub town: Option<TownId>,
    /// Its own postal code, or else that of a boundary; it may be empty.
    pub postal_code: &'a str,
    /// Those numbers that the street file can hold.
    pub held: Vec<(u32, Tie)>,
}

/// One street in one town.
#[derive(Default)]
pub(super) struct Street<'a> {
    pub town: Option<TownId>,
    pub name: &'a str,
    /// The places of its links among those of the name.
    pub links: SmallVec<[usize; 8]>,
    pub numbered: Vec<&'a Numbered<'a>>,
}

/// The streets, by their cluster, town and name. Houses without a link form streets too.
pub(super) fn divide<'p>(
    stretches: &[Stretch<'p>],
    numbered: &'p [Numbered<'p>],
    grid: &Grid,
    towns: &Towns,
) -> Vec<Street<'p>> {
    let untied = || numbered.iter().filter(|it| it.tie.is_none());
    let ends = stretches.iter().map(|it| it.link.points.ends());
    let ends: SmallVec<[_; 32]> = ends
        .chain(untied().map(|it| [grid.point(it.house.at); 2]))
        .collect();
    let clusters = clusters(&ends, grid);
    let stated = StatedTowns::new(stretches, numbered, &clusters);
    let key = |(&Stretch { link, road, middle }, &cluster): (&Stretch<'p>, &usize)| {
        let town = Towns::of_area(link.area)
            .or_else(|| towns.stated(stated.near(cluster, middle)?, middle))
            .or_else(|| towns.nearest(middle));
        let name = road.name.spellings().nth(road.spelling);
        (cluster, town, name.unwrap_or_default())
    };
    let keys: SmallVec<[_; 32]> = stretches.iter().zip(&clusters).map(key).collect();
    let (mut streets, mut links) = (BTreeMap::<_, Street>::new(), 0..);
    for run in keys.chunk_by(|a, b| a == b) {
        let street = streets.entry(run[0]).or_default();
        street.links.extend(links.by_ref().take(run.len()));
    }
    let tied = (numbered.iter()).filter_map(|it| Some((keys[it.tie?.link], it)));
    let untied = untied()
        .zip(&clusters[stretches.len()..])
        .map(|(it, &cluster)| {
            let town = it.town.or_else(|| towns.nearest(it.house.at.degrees()));
            ((cluster, town, it.house.address.street.as_str()), it)
        });
    for (key, numbered) in tied.chain(untied) {
        streets.entry(key).or_default().numbered.push(numbered);
    }
    let named = |((_, town, name), street)| Street {
        town,
        name,
        ..street
    };
    streets.into_iter().map(named).collect()
}

/// For each link whose houses state a town: its cluster, its middle in space, and the commonest.
struct StatedTowns<'p>(Vec<(usize, [f64; 3], &'p str)>);

impl<'p> StatedTowns<'p> {
    fn new(stretches: &[Stretch], numbered: &[Numbered<'p>], clusters: &[usize]) -> Self {
        let stating = numbered
            .iter()
            .filter(|it| !it.house.address.town.is_empty());
        let statement = |it: &Numbered<'p>| {
            let link = it.tie?.link;
            Some((clusters[link], link, it.house.address.town.as_str()))
        };
        let mut statements: Vec<_> = stating.filter_map(statement).collect();
        statements.sort_unstable();
        let commonest = |of_link: &[(usize, usize, &'p str)]| {
            let runs = of_link.chunk_by(|a, b| a == b);
            let (cluster, link, town) = runs.max_by_key(|run| run.len())?[0];
            Some((cluster, in_space(stretches[link].middle), town))
        };
        let of_links = statements.chunk_by(|a, b| a.1 == b.1);
        Self(of_links.filter_map(commonest).collect())
    }

    /// What the houses of the nearest such link of a cluster say.
    fn near(&self, cluster: usize, at: Degrees) -> Option<&'p str> {
        let rest = &self.0[self.0.partition_point(|it| it.0 < cluster)..];
        let point = (rest.first()?.0 == cluster).then(|| in_space(at))?;
        let links = rest.iter().take_while(|it| it.0 == cluster);
        let distances = links.map(|&(_, middle, town)| (chord(point, middle), town));
        let (metres, town) = distances.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (metres <= STATED_REACH_M).then_some(town)
    }
}
