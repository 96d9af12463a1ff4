//! Spreads roads: every link on the finest level, runs between junctions on the coarser ones.

use kiwic_ingest::{Grid, MapLink, Name, Point, RoadChain, RoadClass, RoadTraits};

use super::Spread;
use super::selection::Selection;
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
        let bounds = self.shared_box(chain.links.iter().flat_map(|link| chain.points(link)));
        for level in &self.tiler.levels {
            if !chain
                .roads
                .iter()
                .any(|road| level.shows(road.traits.max_level))
            {
                break;
            }
            if self.is_elsewhere(level, bounds) {
                continue;
            }
            let shown = Selection::new(level, chain);
            if level.is_finest() {
                self.finest_links(level, chain);
            } else {
                self.coarse_links(&shown);
            }
            self.road_labels(&shown);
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
        let stretch = |link: &MapLink| (link.road, level.group_key(corner(link)));
        for run in chain.links.chunk_by(|a, b| stretch(a) == stretch(b)) {
            let road = chain.road(&run[0]);
            let link = |link: &MapLink| Link {
                traits: road.traits,
                finest: Some((link.id, link.cell)),
                points: chain.points(link).to_vec(),
            };
            let links = run.iter().map(link).collect();
            let piece = Piece::Road(road.source, road.text.clone(), links);
            self.push(level, corner(&run[0]), &piece);
        }
    }

    fn coarse_links(&mut self, shown: &Selection) {
        let Selection { level, chain, .. } = *shown;
        let structure = |link: &MapLink| {
            let traits = chain.road(link).traits;
            (traits.bridge, traits.tunnel)
        };
        let mut structures = Vec::with_capacity(chain.links.len());
        for run in chain.links.chunk_by(|a, b| structure(a) == structure(b)) {
            let units = || {
                run.iter()
                    .map(|link| length(chain.points(link)))
                    .sum::<f64>()
            };
            let kept = Some(structure(&run[0]))
                .filter(|&(bridge, tunnel)| bridge || tunnel)
                .filter(|_| units() >= SHORTEST_STRUCTURE * level.unit());
            structures.extend(run.iter().map(|_| kept.unwrap_or_default()));
        }
        let coarse_traits = |link: &MapLink| {
            let fine = chain.road(link).traits;
            let mut traits = RoadTraits::new(shown.class(link).unwrap_or(fine.class));
            (traits.direction, traits.toll, traits.drivable) =
                (fine.direction, fine.toll, fine.drivable);
            traits.train = fine.train;
            (traits.bridge, traits.tunnel) = structures[shown.index(link)];
            traits
        };
        let goes_on = |a: &MapLink, b: &MapLink| {
            !b.junction_level.is_some_and(|other| level.shows(other))
                && coarse_traits(a) == coarse_traits(b)
        };
        for (_, run) in shown.runs(goes_on) {
            let (traits, finest) = (coarse_traits(&run[0]), None);
            let piece = |points| {
                Piece::Link(Link {
                    traits,
                    finest,
                    points,
                })
            };
            self.line(level, shown.line(run), &piece);
        }
    }

    fn road_labels(&mut self, shown: &Selection) {
        let Selection { level, chain, .. } = *shown;
        let text = |link: &MapLink| &chain.road(link).text;
        if level.shows(COARSEST_WITH_NAMES) {
            for (class, run) in shown.runs(|a, b| a.road == b.road || text(a).name == text(b).name)
            {
                let name = &text(&run[0]).name;
                if !name.is_empty() {
                    self.labels_along(level, shown.line(run), Subject::Road(class), name);
                }
            }
        }
        for (class, run) in shown.runs(|a, b| a.road == b.road || text(a).number == text(b).number)
        {
            let mut numbers = text(&run[0]).number.split(';');
            if let Some(first) = numbers.find(|number| !number.trim().is_empty())
                && !chain.road(&run[0]).traits.ramp
            {
                let subject = Subject::RouteNumber(class);
                self.labels_along(level, shown.line(run), subject, &Name::new([first]));
            }
        }
    }
}
