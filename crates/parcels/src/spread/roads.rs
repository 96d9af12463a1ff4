//! Spreads roads: every link on the finest level, runs between junctions on the coarser ones.

use std::borrow::Cow;

use kiwic_ingest::spill::Polyline;
use kiwic_ingest::{
    Grid, MapLink, Name, PackedChain, Point, RoadChain, RoadClass, RoadText, RoadTraits,
};

use super::Spread;
use super::selection::Selection;
use super::share::Share;
use crate::content::{Link, Piece, RoadPiece};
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
    /// `chain` only lends its memory.
    pub(crate) fn chain(
        &mut self,
        packed: PackedChain,
        chain: &mut RoadChain,
    ) -> kiwic_ingest::Result<()> {
        let share = Share::of(self.tiler, (packed.glance.max_level, false), || {
            packed.bounds
        });
        let stride = (self.tiler.dataset.statistics().links / DRY_SAMPLES + 1) as u32;
        let is_sampled = packed.links.start.next_multiple_of(stride) < packed.links.end;
        if !share.is_empty() || is_sampled {
            packed.unpack(chain)?;
        } else if packed.glance.is_ascii {
            self.names.add_ascii(packed.glance.names);
            return Ok(());
        } else {
            packed.unpack_roads(&mut chain.roads)?;
        }
        for road in &chain.roads {
            self.names.add(&road.text.name, &self.tiler.settings.text);
        }
        if is_sampled {
            self.sample_dry_points(chain, stride);
        }
        for level in self.tiler.levels.iter().filter(|level| share.has(level)) {
            let shown = Selection::new(level, chain);
            if level.is_finest() {
                self.finest_links(level, chain);
            } else {
                self.coarse_links(&shown);
            }
            self.road_labels(&shown);
        }
        Ok(())
    }

    fn sample_dry_points(&mut self, chain: &RoadChain, stride: u32) {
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
        let mut links = std::mem::take(&mut self.links);
        for run in chain.links.chunk_by(|a, b| stretch(a) == stretch(b)) {
            let road = chain.road(&run[0]);
            links.clear();
            links.extend(
                run.iter()
                    .flat_map(|it| RoadPiece::link(it.cell, chain.points(it).len())),
            );
            let piece = Piece::Road(RoadPiece {
                source: road.source,
                traits: road.traits,
                text: Cow::Borrowed(&road.text),
                first: run[0].id,
                links: &links,
                points: Polyline::Plain(chain.points_of_run(run)),
            });
            self.push(level, corner(&run[0]), &piece);
        }
        self.links = links;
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
            let traits = coarse_traits(&run[0]);
            let piece = |points| Piece::Link(Link { traits, points });
            self.line(level, shown.line(run), &piece);
        }
    }

    fn road_labels(&mut self, shown: &Selection) {
        let Selection { level, chain, .. } = *shown;
        let text = |link: &MapLink| &chain.road(link).text;
        let has = |part: fn(&RoadText) -> bool| chain.roads.iter().any(|road| part(&road.text));
        if level.shows(COARSEST_WITH_NAMES) && has(|text| !text.name.is_empty()) {
            for (class, run) in shown.runs(|a, b| a.road == b.road || text(a).name == text(b).name)
            {
                let name = &text(&run[0]).name;
                if !name.is_empty() {
                    self.labels_along(level, shown.line(run), Subject::Road(class), name);
                }
            }
        }
        if !has(|text| !text.number.is_empty()) {
            return;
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
