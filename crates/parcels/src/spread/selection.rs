//! Which links of a chain a level shows.

use kiwic_ingest::packed::ChainRef;
use kiwic_ingest::{MapLink, Point, RoadClass};
use smallvec::SmallVec;

use crate::level::Level;
use crate::shape::length_of;

/// The longest stretch of minor road, in units of a level, that is shown to keep a main road whole.
const LONGEST_GAP: f64 = 32.0;

/// A chain as one level shows it.
pub(super) struct Selection<'a> {
    pub(super) level: &'a Level,
    pub(super) chain: &'a ChainRef<'a>,
    /// The class that each link is shown in, if any.
    classes: SmallVec<[Option<RoadClass>; 32]>,
}

impl<'a> Selection<'a> {
    /// The links whose rule reaches the level, and the slip roads and short minor stretches
    /// between two of them, which pass for the lesser of the two.
    pub(super) fn new(level: &'a Level, chain: &'a ChainRef<'a>) -> Self {
        let own_class = |link| {
            let road = chain.road(link);
            (level.shows(road.traits.max_level) && !road.copy).then_some(road.traits.class)
        };
        let mut classes: SmallVec<[_; 32]> = chain.links.iter().map(own_class).collect();
        let (mut latest, mut gap, widest) = (None, 0.0, LONGEST_GAP * level.unit());
        for (index, link) in chain.links.iter().enumerate() {
            let road = chain.road(link);
            if let Some(class) = classes[index] {
                if let Some((shown, other)) =
                    latest.filter(|_| class != RoadClass::Ferry && gap <= widest)
                {
                    classes[shown + 1..index].fill(Some(class.max(other)));
                }
                (latest, gap) = (
                    Some((index, class)).filter(|_| class != RoadClass::Ferry),
                    0.0,
                );
            } else if road.copy {
                latest = None;
            } else if latest.is_some() && !road.traits.ramp && gap <= widest {
                gap += length_of(chain.points(link).points());
            }
        }
        Self {
            level,
            chain,
            classes,
        }
    }

    pub(super) fn class(&self, link: &MapLink) -> Option<RoadClass> {
        self.classes[self.chain.index(link)]
    }

    /// The unbroken runs of shown links, parted where `goes_on` says no, each with its first class.
    pub(super) fn runs(
        &self,
        goes_on: impl Fn(&MapLink, &MapLink) -> bool,
    ) -> impl Iterator<Item = (RoadClass, &'a [MapLink])> {
        let chain = self.chain;
        let meet = |a: &MapLink, b: &MapLink| {
            a.cell == b.cell || chain.points(a).ends()[1] == chain.points(b).at(0)
        };
        let runs = chain.links.chunk_by(move |a, b| {
            self.class(a).is_some() == self.class(b).is_some() && meet(a, b) && goes_on(a, b)
        });
        runs.filter_map(|run| Some((self.class(&run[0])?, run)))
    }

    /// A run's points on the level's lattice.
    pub(super) fn line(&self, run: &[MapLink]) -> Vec<Point> {
        let mut line =
            Vec::with_capacity(run.iter().map(|link| self.chain.points(link).count()).sum());
        for link in run {
            line.extend(
                self.chain
                    .points(link)
                    .points()
                    .map(|point| self.level.place(point)),
            );
        }
        line.dedup();
        line
    }
}
