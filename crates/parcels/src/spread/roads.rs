//! Spreads roads: every link on the finest level, runs between junctions on the coarser ones.

use kiwic_ingest::packed::{ChainRef, PackedChain, TextRef};
use kiwic_ingest::{MapLink, Name, RoadClass, RoadTraits};
use smallvec::SmallVec;

use super::Spread;
use super::selection::Selection;
use super::share::Share;
use crate::content::{Link, Piece};
use crate::labels::Subject;
use crate::level::Level;
use crate::shape::length_of;

/// About how many road points test the coastline.
const DRY_SAMPLES: u64 = 2048;
/// The coarsest level of the default grid that names roads; those above only number them.
const COARSEST_WITH_NAMES: i8 = 2;
/// A shorter bridge or tunnel, in units of a coarser level, is not worth two nodes there.
const SHORTEST_STRUCTURE: f64 = 48.0;

impl Spread<'_> {
    /// `chain` only lends its memory.
    pub(crate) fn chain<'b>(
        &mut self,
        packed: PackedChain<'b>,
        chain: &mut ChainRef<'b>,
    ) -> kiwic_ingest::Result<()> {
        let share = Share::of(self.tiler, (packed.glance.max_level, false), || {
            Some(packed.bounds)
        });
        let stride = (self.tiler.dataset.statistics().links / DRY_SAMPLES + 1) as u32;
        let is_sampled = packed.ids.start.next_multiple_of(stride) < packed.ids.end;
        if packed.glance.is_ascii {
            self.names.add_ascii(packed.glance.names);
        } else {
            packed.each_name(|name| self.names.add(name, &self.tiler.settings.text))?;
        }
        if share.is_empty() && !is_sampled {
            return Ok(());
        }
        packed.unpack(chain)?;
        if is_sampled {
            self.sample_dry_points(chain, stride);
        }
        for level in self.tiler.levels.iter().filter(|level| share.has(level)) {
            if level.is_finest() {
                self.finest_links(level, chain);
                if chain
                    .roads
                    .iter()
                    .all(|it| it.text.name.is_empty() && it.text.number.is_empty())
                {
                    continue;
                }
            }
            let shown = Selection::new(level, chain);
            if !level.is_finest() {
                self.coarse_links(&shown);
            }
            self.road_labels(&shown);
        }
        Ok(())
    }

    fn sample_dry_points(&mut self, chain: &ChainRef, stride: u32) {
        for link in chain
            .links
            .iter()
            .filter(|link| link.id.0.is_multiple_of(stride))
        {
            let traits = chain.road(link).traits;
            if traits.class != RoadClass::Ferry && !traits.bridge && !traits.tunnel {
                let points = chain.points(link);
                (self.shore.dry).push((points.at(points.count() / 2), traits.drivable));
            }
        }
    }

    fn finest_links(&mut self, level: &Level, chain: &ChainRef) {
        let corner = |link: &MapLink| chain.points(link).corner();
        let group = |link: &MapLink| level.group_key(corner(link));
        let goes_on = |a: &MapLink, b: &MapLink| {
            a.road == b.road && (a.cell == b.cell || group(a) == group(b))
        };
        for run in chain.links.chunk_by(goes_on) {
            self.push(level, corner(&run[0]), &Piece::Road(chain.run(run)));
        }
    }

    fn coarse_links(&mut self, shown: &Selection) {
        let Selection { level, chain, .. } = *shown;
        let structure = |link: &MapLink| {
            let traits = chain.road(link).traits;
            (traits.bridge, traits.tunnel)
        };
        let mut structures = SmallVec::<[_; 32]>::with_capacity(chain.links.len());
        for run in chain.links.chunk_by(|a, b| structure(a) == structure(b)) {
            let units = || {
                run.iter()
                    .map(|link| length_of(chain.points(link).points()))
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
            (traits.bridge, traits.tunnel) = structures[chain.index(link)];
            traits
        };
        let goes_on = |a: &MapLink, b: &MapLink| {
            !b.junction_level.is_some_and(|other| level.shows(other))
                && ((a.road, shown.class(a)) == (b.road, shown.class(b))
                    || coarse_traits(a) == coarse_traits(b))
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
        let has = |part: fn(&TextRef) -> bool| chain.roads.iter().any(|road| part(&road.text));
        if level.shows(COARSEST_WITH_NAMES) && has(|text| !text.name.is_empty()) {
            for (class, run) in shown.runs(|a, b| a.road == b.road || text(a).name == text(b).name)
            {
                let name = text(&run[0]).name;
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
            let (mut numbers, traits) =
                (text(&run[0]).number.split(';'), chain.road(&run[0]).traits);
            // A driver would take the number of a trail or a passenger ferry for a road's.
            let is_for_others = !traits.drivable
                && matches!(
                    traits.class,
                    RoadClass::Path | RoadClass::Track | RoadClass::Ferry
                );
            if let Some(first) = numbers.find(|number| !number.trim().is_empty())
                && !(traits.ramp || is_for_others)
            {
                let subject = Subject::RouteNumber(class);
                self.labels_along(
                    level,
                    shown.line(run),
                    subject,
                    Name::new([first]).borrowed(),
                );
            }
        }
    }
}
