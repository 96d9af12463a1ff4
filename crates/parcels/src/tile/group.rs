//! Gathers a group's pieces, and does what needs the whole group: merging roads, stacking areas
//! and labelling.

use kiwic_emit::frames::{Guide, GuideDetail};
use kiwic_ingest::packed::{RoadRun, TextRef};
use kiwic_ingest::{Bounds, NameRef, Notices, Point, RoadClass, RoadTraits, SourceId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::content::{Content, Finest, Piece, Points, Stretch};
use crate::labels::Label;
use crate::labels::placement::place;
use crate::level::Level;
use crate::merge::merge;
use crate::shape::outline;
use crate::stacking::stack;
use crate::text::{Speller, capitals};
use crate::{Ground, Result, Statistics, Tiler};

pub(super) struct Group<'a> {
    pub(super) tiler: &'a Tiler<'a>,
    pub(super) level: &'a Level,
    bounds: Bounds,
    pub(super) points: Points,
    roads: Vec<Road<'a>>,
    /// Their names in the disc's character set.
    pub(super) road_names: Vec<Vec<u8>>,
}

/// What some finest links have in common.
pub(super) struct Road<'a> {
    pub(super) source: SourceId,
    start: Point,
    /// Where its name is in [`Group::road_names`].
    pub(super) spelled: Option<u32>,
    text: TextRef<'a>,
    /// Its [`texts`], where the disc is to have them in capitals.
    capitals: Option<Box<[String; 6]>>,
}

impl<'a> Group<'a> {
    pub(super) fn new(tiler: &'a Tiler, level: &'a Level, bounds: Bounds) -> Self {
        Self {
            tiler,
            level,
            bounds,
            roads: Vec::new(),
            road_names: Vec::new(),
            points: Points::default(),
        }
    }

    pub(super) fn gather(
        &mut self,
        pieces: impl Iterator<Item = kiwic_ingest::Result<Piece<'a>>>,
        (speller, background): (Speller, Ground),
        statistics: &mut Statistics,
    ) -> Result<Content> {
        let (mut content, mut candidates, mut coarse) =
            (Content::default(), Vec::new(), Vec::new());
        content
            .sea
            .extend((background == Ground::Sea).then(|| outline(self.bounds)));
        for piece in pieces {
            match piece? {
                Piece::Road(road) => self.add_road(road, &mut content.links),
                Piece::Link(link) => coarse.push(link),
                Piece::Line(line) => content.lines.push(line),
                Piece::Area(area) => content.areas.push(area),
                Piece::Sea(rings) => content.sea = rings,
                Piece::Label(candidate) => candidates.push(candidate),
                Piece::Pinned => {}
            }
        }
        if !self.level.is_finest() {
            let aspect = self.tiler.aspect(self.level.to_finest(self.bounds.min));
            let merged = merge(coarse, self.bounds, self.level.blur(aspect));
            content.links.extend(merged.iter().map(|link| Stretch {
                traits: link.traits,
                finest: None,
                points: self.points.add(&link.points),
            }));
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
        let mut known = FxHashMap::<NameRef, u32>::with_capacity_and_hasher(
            self.roads.len() / 4,
            Default::default(),
        );
        for Road {
            text,
            start,
            spelled,
            ..
        } in &mut self.roads
        {
            let (name, start) = (text.name, *start);
            let spell = || {
                let (position, mut changes) =
                    (|| self.tiler.degrees(self.level, start), Notices::default());
                let bytes = speller.write(speller.spell(name), position, &mut changes);
                if !labelled.contains(&bytes[..]) {
                    notices.merge(changes);
                }
                self.road_names.push(bytes);
                self.road_names.len() as u32 - 1
            };
            *spelled = (!name.is_empty()).then(|| *known.entry(name).or_insert_with(spell));
        }
    }

    fn add_road(&mut self, run: RoadRun<'a>, links: &mut Vec<Stretch>) {
        let (all, road) = (&mut self.points.0, self.roads.len() as u32);
        let first = all.len();
        for (id, line) in run.links() {
            let (start, cell) = (all.len() as u32, line.cell);
            all.extend(line.points());
            links.push(Stretch {
                traits: run.road.traits,
                finest: Some(Finest { id, cell, road }),
                points: start..all.len() as u32,
            });
        }
        let (text, upper_case) = (run.road.text, self.tiler.settings.text.upper_case);
        self.roads.push(Road {
            source: run.road.source,
            start: all[first],
            spelled: None,
            text,
            capitals: upper_case.then(|| Box::new(texts(text).map(capitals))),
        });
    }

    /// The road of one of the group's finest links.
    pub(super) fn road(&self, link: Finest) -> &Road<'a> {
        &self.roads[link.road as usize]
    }
}

/// The name, the number, the destinations forward and backward, and the exit's number and name.
#[inline]
fn texts(text: TextRef<'_>) -> [&str; 6] {
    let signs = text.signs();
    let backward = signs.destination_backward.unwrap_or(signs.destination);
    [
        text.name.best(),
        text.number,
        signs.destination,
        backward,
        signs.exit_number,
        signs.exit_name,
    ]
}

impl Road<'_> {
    pub(super) fn guidance(&self, traits: &RoadTraits) -> (Guide<'_>, GuideDetail<'_>) {
        let [
            name,
            route_number,
            forward,
            backward,
            exit_number,
            exit_name,
        ] = match &self.capitals {
            Some(capitals) => capitals.each_ref().map(String::as_str),
            None => texts(self.text),
        };
        let sign = |text, reversed| {
            if traits.direction.allows(reversed) {
                text
            } else {
                ""
            }
        };
        let guide = Guide {
            name,
            route_number,
            destination: sign(forward, false),
            destination_backward: sign(backward, true),
            exit_number,
            roundabout: traits.roundabout,
            ramp: traits.ramp,
        };
        let mut detail = GuideDetail::default();
        (detail.exit_name, detail.exit_backward) = (exit_name, self.text.signs().exit_backward);
        let is_minor = matches!(
            traits.class,
            RoadClass::Service | RoadClass::Track | RoadClass::Path
        );
        detail.minor = is_minor && traits.drivable;
        (guide, detail)
    }
}
