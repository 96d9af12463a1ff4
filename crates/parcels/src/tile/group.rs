//! Gathers a group's pieces, and does what needs the whole group: merging roads, stacking areas
//! and labelling.

use std::cell::Cell;

use kiwic_emit::frames::{Guide, GuideDetail};
use kiwic_ingest::{
    Bounds, LinkId, Name, Notices, Point, RoadClass, RoadText, RoadTraits, SourceId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::content::{Content, Link, Piece};
use crate::labels::Label;
use crate::labels::placement::place;
use crate::level::Level;
use crate::merge::merge;
use crate::shape::outline;
use crate::stacking::stack;
use crate::text::{Speller, cased};
use crate::{Ground, Result, Statistics, Tiler};

pub(super) struct Group<'a> {
    pub(super) tiler: &'a Tiler<'a>,
    pub(super) level: &'a Level,
    bounds: Bounds,
    /// In the order of their ids.
    roads: Vec<Road>,
    /// Their names in the disc's character set.
    pub(super) road_names: Vec<Vec<u8>>,
    /// The road that was last asked for. Links come in order, so the next is most often near it.
    latest: Cell<usize>,
}

/// What the links from `first` up to the next road's have in common.
pub(super) struct Road {
    first: LinkId,
    pub(super) source: SourceId,
    start: Point,
    name: String,
    /// Where its name is in [`Group::road_names`].
    pub(super) spelled: Option<usize>,
    text: RoadText,
}

impl<'a> Group<'a> {
    pub(super) fn new(tiler: &'a Tiler, level: &'a Level, bounds: Bounds) -> Self {
        Self {
            tiler,
            level,
            bounds,
            roads: Vec::new(),
            road_names: Vec::new(),
            latest: Cell::new(0),
        }
    }

    pub(super) fn gather(
        &mut self,
        pieces: impl Iterator<Item = kiwic_ingest::Result<Piece>>,
        (speller, background): (Speller, Ground),
        statistics: &mut Statistics,
    ) -> Result<Content> {
        let (mut content, mut candidates) = (Content::default(), Vec::new());
        content
            .sea
            .extend((background == Ground::Sea).then(|| outline(self.bounds)));
        for piece in pieces {
            match piece? {
                Piece::Road(source, text, links) => {
                    if let Some(link) = links.first() {
                        self.add_road(link, source, text);
                    }
                    content.links.extend(links);
                }
                Piece::Link(link) => content.links.push(link),
                Piece::Line(line) => content.lines.push(line),
                Piece::Area(area) => content.areas.push(area),
                Piece::Sea(rings) => content.sea = rings,
                Piece::Label(candidate) => candidates.push(candidate),
                Piece::Pinned => {}
            }
        }
        if !self.level.is_finest() {
            let aspect = self.tiler.aspect(self.level.to_finest(self.bounds.min));
            content.links = merge(content.links, self.bounds, self.level.blur(aspect));
        }
        stack(&mut content.areas, self.bounds);
        content.labels = place(
            candidates,
            (self.level, self.bounds),
            (self.tiler, speller),
            statistics,
        );
        self.spell_road_names(speller, &content.labels, &mut statistics.notices);
        Ok(content)
    }

    /// A change to a name is counted here unless one of its labels has counted it.
    fn spell_road_names(&mut self, speller: Speller, labels: &[Label], notices: &mut Notices) {
        let labelled: FxHashSet<&[u8]> = labels.iter().filter_map(Label::road_name).collect();
        let mut known = FxHashMap::<&Name, usize>::default();
        for Road {
            text,
            start,
            spelled,
            ..
        } in &mut self.roads
        {
            let (name, start) = (&text.name, *start);
            let spell = || {
                let (position, mut changes) =
                    (|| self.tiler.degrees(self.level, start), Notices::default());
                let bytes = speller.write(speller.spell(name), position, &mut changes);
                if !labelled.contains(&bytes[..]) {
                    notices.merge(changes);
                }
                self.road_names.push(bytes);
                self.road_names.len() - 1
            };
            *spelled = (!name.is_empty()).then(|| *known.entry(name).or_insert_with(spell));
        }
    }

    fn add_road(&mut self, first: &Link, source: SourceId, mut text: RoadText) {
        let upper_case = self.tiler.settings.text.upper_case;
        if upper_case {
            for part in [
                &mut text.number,
                &mut text.destination,
                &mut text.exit_number,
                &mut text.exit_name,
            ]
            .into_iter()
            .chain(&mut text.destination_backward)
            {
                *part = part.to_uppercase();
            }
        }
        self.roads.push(Road {
            first: first.finest.unwrap_or_default().0,
            source,
            start: first.points[0],
            spelled: None,
            name: cased(text.name.best(), upper_case).into_owned(),
            text,
        });
    }

    /// The road of one of the group's finest links.
    pub(super) fn road(&self, id: LinkId) -> &Road {
        let has_begun = |index: usize| self.roads.get(index).is_some_and(|road| road.first <= id);
        let mut near = self.latest.get()..self.latest.get() + 2;
        let index = near
            .find(|&index| has_begun(index) && !has_begun(index + 1))
            .unwrap_or_else(|| self.roads.partition_point(|road| road.first <= id) - 1);
        self.latest.set(index);
        &self.roads[index]
    }
}

impl Road {
    pub(super) fn detail(&self, traits: &RoadTraits) -> GuideDetail<'_> {
        let mut detail = GuideDetail::default();
        (detail.exit_name, detail.exit_backward) = (&self.text.exit_name, self.text.exit_backward);
        let is_minor = matches!(
            traits.class,
            RoadClass::Service | RoadClass::Track | RoadClass::Path
        );
        detail.minor = is_minor && traits.drivable;
        detail
    }

    pub(super) fn guide(&self, traits: &RoadTraits) -> Guide<'_> {
        let forward = self.text.destination.as_str();
        let backward = self.text.destination_backward.as_deref().unwrap_or(forward);
        let sign = |text, reversed| {
            if traits.direction.allows(reversed) {
                text
            } else {
                ""
            }
        };
        Guide {
            name: &self.name,
            route_number: &self.text.number,
            destination: sign(forward, false),
            destination_backward: sign(backward, true),
            exit_number: &self.text.exit_number,
            roundabout: traits.roundabout,
            ramp: traits.ramp,
        }
    }
}
