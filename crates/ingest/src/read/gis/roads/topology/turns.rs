//! Turn restrictions, signposts and barriers, kept until every link has been read.

use std::collections::BTreeMap;

use rayon::slice::ParallelSliceMut;

use super::allowed_moves::{self, LinkEnds, Move};
use super::lines::IdHash;
use super::spots::LooseSpot;
use crate::model::reasons;
use crate::model::row_reasons::AMBIGUOUS;
use crate::network::{Exit, Leg, Restriction, Vertex};
use crate::read::collector::Collector;
use crate::{Direction, Reason, RoadText, Sample, SourceId};

pub(crate) struct Turn {
    pub(crate) source: SourceId,
    /// The move is the only one allowed, rather than banned.
    pub(crate) only: bool,
    /// Each link, and the way that it is driven if that is known.
    pub(crate) legs: Vec<(IdHash, Direction)>,
    /// The node at which the first link is left, if that is known.
    pub(crate) node: Option<IdHash>,
}

/// What a driver reads who enters a link at a node.
pub(crate) struct Signpost {
    pub(crate) node: IdHash,
    pub(crate) onto: (IdHash, Direction),
    pub(crate) destination: String,
}

impl Signpost {
    /// A link has one sign, so it gets the destinations that any approach reads.
    fn merged(mut all: Vec<Self>) -> Vec<Self> {
        let place = |it: &Self| (it.node, it.onto.0, it.onto.1 as u8);
        all.sort_by_key(place);
        all.dedup_by(|later, kept| {
            let is_same = place(later) == place(kept);
            for entry in later.destination.split(';').filter(|_| is_same) {
                if kept.destination.split(';').all(|known| known != entry) {
                    kept.destination.extend([";", entry]);
                }
            }
            is_same
        });
        all
    }
}

#[derive(Default)]
pub(crate) struct Turns {
    /// The id of every road that a turn could name.
    pub(crate) links: Vec<(IdHash, SourceId)>,
    /// The nodes of partly drivable roads that lie only on their closed stretches.
    pub(crate) closed: Vec<(IdHash, SourceId)>,
    /// The moves of a table that lists those allowed, each with whether it is for cars; and the
    /// links that the table could mean.
    pub(crate) listed: Vec<(Turn, bool)>,
    pub(crate) link_ends: Vec<LinkEnds>,
    /// The other links, whose moves are for other traffic whatever the table says.
    pub(crate) undrivable: Vec<IdHash>,
    /// Each restriction, or why it does not count.
    pub(crate) turns: Vec<Result<Turn, (Reason, SourceId)>>,
    pub(crate) signposts: Vec<Signpost>,
    pub(crate) spots: Vec<LooseSpot>,
}

impl Turns {
    pub(crate) fn append(&mut self, mut later: Self) {
        self.links.append(&mut later.links);
        self.closed.append(&mut later.closed);
        self.link_ends.append(&mut later.link_ends);
        self.undrivable.append(&mut later.undrivable);
        self.turns.append(&mut later.turns);
        self.signposts.append(&mut later.signposts);
        self.spots.append(&mut later.spots);
    }

    /// Bans every move that a list of allowed ones leaves out.
    fn ban_unlisted(&mut self) {
        self.undrivable.sort_unstable();
        let is_drivable = |link| self.undrivable.binary_search(&link).is_err();
        let listed = self.listed.drain(..).map(|(turn, is_for_cars)| {
            let (source, links) = (turn.source, [turn.legs[0].0, turn.legs[1].0]);
            (
                Move { source, links },
                is_for_cars && links.into_iter().all(is_drivable),
            )
        });
        let (bans, strays) = allowed_moves::complement(listed, &self.link_ends);
        let strays = strays
            .into_iter()
            .map(|row| Err((reasons::DISCONNECTED, row)));
        self.turns.extend(strays);
        self.turns.extend(bans.into_iter().map(|(ban, node)| {
            Ok(Turn {
                source: ban.source,
                only: false,
                legs: ban.links.map(|link| (link, Direction::Both)).to_vec(),
                node: Some(node),
            })
        }));
    }

    pub(crate) fn resolve(
        mut self,
        vertex_of: impl Fn(IdHash) -> Option<Vertex>,
        stand_ins: &BTreeMap<SourceId, (SourceId, bool)>,
        collector: &mut Collector,
    ) {
        self.ban_unlisted();
        self.links.par_sort_unstable();
        self.closed.sort_unstable();
        let leg = |&(id, heading): &(IdHash, Direction)| {
            let found = self.links[self.links.partition_point(|link| link.0 < id)..]
                .iter()
                .take_while(|link| link.0 == id);
            let mut legs = found.map(|(_, road)| match stand_ins.get(road) {
                Some(&(road, true)) => Leg {
                    road,
                    heading: heading.reversed(),
                },
                Some(&(road, false)) => Leg { road, heading },
                None => Leg {
                    road: *road,
                    heading,
                },
            });
            let first = legs.next().ok_or(reasons::INCOMPLETE)?;
            let is_one_road = legs.all(|leg| leg.road == first.road);
            is_one_road.then_some(first).ok_or(AMBIGUOUS)
        };
        let signposts = Signpost::merged(self.signposts);
        // A signpost to a link that the sources lack, or that is closed, is of no use.
        let exits = signposts.into_iter().filter_map(|it| {
            Some(Exit {
                vertex: vertex_of(it.node)?,
                onto: Some(leg(&it.onto).ok()?),
                sign: RoadText {
                    destination: it.destination,
                    ..RoadText::default()
                },
            })
        });
        collector.road_map.exits.extend(exits);
        let (mut last_row, mut ordinal, mut aliases) = (None, 0, BTreeMap::new());
        for turn in self.turns {
            collector.statistics.restrictions += 1;
            let restriction = turn.and_then(
                |Turn {
                     source,
                     only,
                     legs,
                     node,
                 }| {
                    // Restrictions with one id stand or fall together, so each of a row's gets its own.
                    ordinal = if last_row.replace(source) == Some(source) {
                        ordinal + 1
                    } else {
                        1
                    };
                    let source = match source {
                        SourceId::Row { layer, row } if ordinal > 1 => {
                            let alias = *aliases.entry((layer, ordinal)).or_insert_with(|| {
                                collector.layers.push(format!(
                                    "restriction {ordinal} of {}",
                                    collector.layers[layer as usize]
                                ));
                                collector.layers.len() as u32 - 1
                            });
                            SourceId::Row { layer: alias, row }
                        }
                        _ => source,
                    };
                    let legs: Vec<Leg> = legs
                        .iter()
                        .map(leg)
                        .collect::<Result<_, _>>()
                        .map_err(|reason| (reason, source))?;
                    let is_closed = |leg: &Leg| {
                        node.is_some_and(|node| {
                            self.closed.binary_search(&(node, leg.road)).is_ok()
                        })
                    };
                    if legs.iter().take(2).any(is_closed) {
                        return Err((reasons::NOT_FOR_CARS, source));
                    }
                    Ok(Restriction {
                        source,
                        only,
                        legs,
                        via: node.and_then(&vertex_of),
                    })
                },
            );
            match restriction {
                Ok(restriction) => collector.road_map.restrictions.push(restriction),
                Err((reason, source)) => collector.statistics.notices.add(reason, || {
                    Sample::new(source.describe(&collector.layers), None)
                }),
            }
        }
    }
}
