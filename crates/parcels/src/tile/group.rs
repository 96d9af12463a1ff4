//! Gathers a group's pieces, and does what needs the whole group: merging roads, stacking areas
//! and labelling.

use kiwic_emit::frames::{Guide, GuideDetail};
use kiwic_ingest::{
    Bounds, LinkId, Name, Notices, Point, RoadClass, RoadText, RoadTraits, SourceId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::content::{Content, Finest, Piece, Points, RoadPiece, Stretch};
use crate::labels::Label;
use crate::labels::placement::place;
use crate::level::Level;
use crate::merge::merge;
use crate::shape::outline;
use crate::stacking::stack;
use crate::text::Speller;
use crate::{Ground, Result, Statistics, Tiler};

pub(super) struct Group<'a> {
    pub(super) tiler: &'a Tiler<'a>,
    pub(super) level: &'a Level,
    bounds: Bounds,
    pub(super) points: Points,
    roads: Vec<Road>,
    /// Their names in the disc's character set.
    pub(super) road_names: Vec<Vec<u8>>,
}

/// What some finest links have in common.
pub(super) struct Road {
    pub(super) source: SourceId,
    start: Point,
    /// Its name, where the disc is to have that in capitals.
    capitals: Option<String>,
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
            points: Points::default(),
        }
    }

    pub(super) fn gather<'p>(
        &mut self,
        pieces: impl Iterator<Item = kiwic_ingest::Result<Piece<'p>>>,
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

    fn add_road(&mut self, piece: RoadPiece, links: &mut Vec<Stretch>) {
        let (mut end, road) = (self.points.0.len() as u32, self.roads.len() as u32);
        piece.points.append_to(&mut self.points.0);
        for ((cell, count), id) in piece.links().zip((piece.first.0..).map(LinkId)) {
            end += count;
            links.push(Stretch {
                traits: piece.traits,
                finest: Some(Finest { id, cell, road }),
                points: end - count..end,
            });
        }
        let mut text = piece.text.into_owned();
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
            source: piece.source,
            start: piece.points.at(0),
            spelled: None,
            capitals: upper_case.then(|| text.name.best().to_uppercase()),
            text,
        });
    }

    /// The road of one of the group's finest links.
    pub(super) fn road(&self, link: Finest) -> &Road {
        &self.roads[link.road as usize]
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
            name: self
                .capitals
                .as_deref()
                .unwrap_or_else(|| self.text.name.best()),
            route_number: &self.text.number,
            destination: sign(forward, false),
            destination_backward: sign(backward, true),
            exit_number: &self.text.exit_number,
            roundabout: traits.roundabout,
            ramp: traits.ramp,
        }
    }
}
