//! Spreads roads: every link on the finest level, runs between junctions on the coarser ones.

use kiwic_ingest::{Grid, MapLink, Name, Point, RoadChain, RoadClass, RoadTraits};

use super::Spread;
use crate::content::{Link, Piece};
use crate::labels::Subject;
use crate::level::Level;
use crate::shape::length;

/// About how many road points test the coastline.
const DRY_SAMPLES: u64 = 2048;
/// The coarsest level of the default grid that names roads; those above only number them.
const COARSEST_WITH_NAMES: i8 = 2;
/// A shorter bridge or tunnel, in units of a coarser level, is not worth two nodes there.
const SHORTEST_STRUCTURE: f64 = 48.0;

impl Spread<'_> {
    pub(crate) fn chain(&mut self, chain: &RoadChain) {
        for road in &chain.roads {
            self.names.add(&road.text.name, &self.tiler.settings.text);
        }
        self.sample_dry_points(chain);
        for level in &self.tiler.levels {
            if !chain
                .roads
                .iter()
                .any(|road| level.shows(road.traits.max_level))
            {
                break;
            }
            if level.is_finest() {
                self.finest_links(level, chain);
            } else {
                self.coarse_links(level, chain);
            }
            self.road_labels(level, chain);
        }
    }

    fn sample_dry_points(&mut self, chain: &RoadChain) {
        let stride = (self.tiler.dataset.statistics().links / DRY_SAMPLES + 1) as u32;
        for link in chain
            .links
            .iter()
            .filter(|link| link.id.0.is_multiple_of(stride))
        {
            let traits = chain.road(link).traits;
            if traits.class != RoadClass::Ferry && !traits.bridge && !traits.tunnel {
                let points = chain.points(link);
                self.shore.dry.push(points[points.len() / 2]);
            }
        }
    }

    fn finest_links(&mut self, level: &Level, chain: &RoadChain) {
        let corner = |link: &MapLink| Point {
            x: i32::from(link.cell.column) * Grid::UNITS,
            y: i32::from(link.cell.row) * Grid::UNITS,
        };
        for run in chain.links.chunk_by(|a, b| {
            a.road == b.road
                && (a.cell == b.cell || level.group_key(corner(a)) == level.group_key(corner(b)))
        }) {
            let road = chain.road(&run[0]);
            let link = |link: &MapLink| Link {
                traits: road.traits,
                finest: Some((link.id, link.cell)),
                points: chain.points(link).to_vec(),
            };
            self.push(
                level,
                corner(&run[0]),
                &Piece::Road(
                    road.source,
                    road.text.clone(),
                    run.iter().map(link).collect(),
                ),
            );
        }
    }

    fn coarse_links(&mut self, level: &Level, chain: &RoadChain) {
        let coarse_traits = |link: &MapLink| {
            let fine = chain.road(link).traits;
            let mut traits = RoadTraits::new(fine.class);
            (traits.direction, traits.toll, traits.drivable) =
                (fine.direction, fine.toll, fine.drivable);
            if (fine.bridge || fine.tunnel)
                && length(chain.points(link)) >= SHORTEST_STRUCTURE * level.unit()
            {
                (traits.bridge, traits.tunnel) = (fine.bridge, fine.tunnel);
            }
            traits
        };
        let goes_on = |a: &MapLink, b: &MapLink| {
            !b.junction_level.is_some_and(|other| level.shows(other))
                && coarse_traits(a) == coarse_traits(b)
        };
        for run in runs(level, chain, goes_on) {
            let traits = coarse_traits(&run[0]);
            self.line(level, line_of(level, chain, run), &|points| {
                Piece::Link(Link {
                    traits,
                    finest: None,
                    points,
                })
            });
        }
    }

    fn road_labels(&mut self, level: &Level, chain: &RoadChain) {
        let text = |link: &MapLink| &chain.road(link).text;
        if level.shows(COARSEST_WITH_NAMES) {
            for run in runs(level, chain, |a, b| {
                a.road == b.road || text(a).name == text(b).name
            }) {
                let road = chain.road(&run[0]);
                if !road.text.name.is_empty() {
                    self.labels_along(
                        level,
                        line_of(level, chain, run),
                        Subject::Road(road.traits.class),
                        &road.text.name,
                    );
                }
            }
        }
        for run in runs(level, chain, |a, b| {
            a.road == b.road || text(a).number == text(b).number
        }) {
            let road = chain.road(&run[0]);
            if !road.text.number.is_empty() && !road.traits.ramp {
                let number = Name::new(
                    road.text
                        .number
                        .split(';')
                        .filter(|number| !number.trim().is_empty())
                        .take(1),
                );
                self.labels_along(
                    level,
                    line_of(level, chain, run),
                    Subject::RouteNumber(road.traits.class),
                    &number,
                );
            }
        }
    }
}

/// The unbroken runs of the links that a level shows, parted where `goes_on` says no.
fn runs<'c>(
    level: &'c Level,
    chain: &'c RoadChain,
    goes_on: impl Fn(&MapLink, &MapLink) -> bool,
) -> impl Iterator<Item = &'c [MapLink]> {
    let is_shown =
        |link: &MapLink| level.shows(chain.road(link).traits.max_level) && !chain.road(link).copy;
    let meet = |a: &MapLink, b: &MapLink| chain.points(a).last() == chain.points(b).first();
    chain
        .links
        .chunk_by(move |a, b| is_shown(a) == is_shown(b) && meet(a, b) && goes_on(a, b))
        .filter(move |run| is_shown(&run[0]))
}

fn line_of(level: &Level, chain: &RoadChain, run: &[MapLink]) -> Vec<Point> {
    let mut line = Vec::with_capacity(run.iter().map(|link| chain.points(link).len()).sum());
    for link in run {
        line.extend(chain.points(link).iter().map(|&point| level.place(point)));
    }
    line.dedup();
    line
}
