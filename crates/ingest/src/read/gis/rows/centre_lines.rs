//! Turns a row that is a road into centre lines, with what its fields say of how they join.

use super::convert::{Converter, Yield};
use super::plan::{Levels, Plan};
use crate::model::extent::Window;
use crate::model::reach::Reach;
use crate::model::reasons;
use crate::model::reasons::NO_EXTENT;
use crate::model::row_reasons::{NO_NODE_ID, TEXTS_MALFORMED};
use crate::network::Exit;
use crate::profile::{RoadReading, SpotReading};
use crate::read::gis::geometry::figure::{Figure, Role};
use crate::read::gis::roads::restriction_table::link_id;
use crate::read::gis::roads::topology::{IdHash, Joins, LinkEnds, LooseSpot, NewLine, Signpost};
use crate::read::gis::schemas::overture::{Columns, Segment};
use crate::read::gis::tables::record::{Record, Values};
use crate::read::gis::values::flaw::{Decoded, Flaw};
use crate::read::gis::values::numbers::decimal;
use crate::read::gis::values::wording::excerpt;
use crate::{Position, RoadText, Sample};

/// Further outside the clip area, a line cannot draw the end of one inside to itself.
const CLIP_MARGIN: i64 = Position::PER_DEGREE / 50;

impl Yield {
    /// A line far outside the clip area is only counted, so that it takes no memory.
    fn add_line(&mut self, line: NewLine, plan: &Plan) {
        let widened = |[low, high]: [i64; 2]| [low - CLIP_MARGIN, high + CLIP_MARGIN];
        let near = self.harvest.clip.map(|clip| Window {
            longitudes: widened(clip.longitudes),
            latitudes: widened(clip.latitudes),
        });
        if !near.is_some_and(|near| Reach::of(line.positions.iter().copied()).misses(near)) {
            return self.lines.push(line);
        }
        self.harvest.notices.add(reasons::OUTSIDE_CLIP, || {
            let id = line.source.describe_in(&plan.layer.title());
            Sample::new(id, Some(line.positions[0].degrees()))
        });
    }
}

impl Converter<'_> {
    pub(crate) fn add_road(
        &mut self,
        record: &mut Record,
        reading: &RoadReading,
        text: &RoadText,
    ) -> Decoded {
        let (roads, source) = (&self.plan.roads, self.source());
        let joins = joins(roads.levels, &record.values)?;
        let backwards = roads.drawn_backwards.as_ref();
        if !record.runs_between_nodes && backwards.is_some_and(|it| it.passes(&record.values)) {
            turn_round(&mut record.figure)?;
        }
        self.found
            .tally
            .content
            .add_road(&reading.road.traits, text);
        self.note_unread_codes(&record.values);
        let parts = || {
            record
                .figure
                .parts()
                .filter(|&(role, _)| role == Role::Line)
                .map(|(_, coordinates)| coordinates)
        };
        let count = parts().count();
        if count > 1 {
            // A bad part must not leave the row half added.
            parts().try_for_each(|coordinates| self.project(coordinates))?;
        }
        if let Some((id, table)) = roads
            .link
            .and_then(|(slot, table)| Some((record.values.get(slot)?, table)))
        {
            let link = link_id(table, id);
            self.found.turns.links.push((link, source));
            if roads.lists_allowed_moves && !reading.road.traits.drivable {
                self.found.turns.undrivable.push(link);
            }
            let node = |slot| record.values.get(slot).map(|id| roads.node_id(id));
            if let Some([Some(from), Some(to)]) = roads.nodes.map(|slots| slots.map(node))
                && roads.lists_allowed_moves
                && reading.road.traits.drivable
            {
                self.found.turns.link_ends.push(LinkEnds {
                    link,
                    nodes: [from, to],
                    direction: reading.road.traits.direction,
                });
            }
        }
        let meets = |(before, after): (&[_], &[_])| before.last() == after.first();
        let joints: Vec<_> = parts().zip(parts().skip(1)).map(meets).collect();
        for (part, coordinates) in parts().enumerate() {
            self.project(coordinates)?;
            if self.line.len() < 2 {
                self.note(NO_EXTENT);
                continue;
            }
            if let Some(columns) = &roads.overture {
                let mut segment = columns.read(&record.values)?;
                if count > 1 && segment.give_up_connectors(part == 0) {
                    self.note(NO_NODE_ID);
                }
                if segment.has_bad_texts && part == 0 {
                    self.note(TEXTS_MALFORMED);
                }
                self.add_segment((segment, columns), &mut record.values)?;
                continue;
            }
            // Only the row's own two ends have its ids and end levels.
            let is_outer = [part == 0, part + 1 == count];
            let end_joins = |end: usize| {
                if is_outer[end] || joins[1] != Joins::Nothing {
                    joins[2 * end]
                } else {
                    joins[0]
                }
            };
            let mut joins = [end_joins(0), joins[1], end_joins(1)];
            let (mut nodes, mut node_count) = ([(0, IdHash::NONE); 2], 0);
            for (end, slot) in roads.nodes.into_iter().flatten().enumerate() {
                joins[1] = Joins::Nothing;
                match record.values.get(slot) {
                    // A joint between two parts is no junction with a node that lies there.
                    _ if !is_outer[end] => {
                        let (joint, point) = (part + end - 1, end * (self.line.len() - 1));
                        if joints[joint] {
                            nodes[node_count] = (point, IdHash::of((source, joint)));
                            node_count += 1;
                        }
                    }
                    Some(id) => {
                        nodes[node_count] = (end * (self.line.len() - 1), roads.node_id(id));
                        node_count += 1;
                    }
                    None => self.note(NO_NODE_ID),
                }
            }
            let line = NewLine {
                source,
                road: reading.road,
                text,
                positions: &self.line,
                joins,
                nodes: &nodes[..node_count],
                mending: roads.mending,
            };
            self.found.add_line(line, self.plan);
        }
        if roads.overture.is_none() {
            self.note_doubts(&reading.doubts);
        }
        Ok(())
    }

    /// Keeps a barrier or a signal for the roads that may pass through it, and says whether it is one.
    pub(crate) fn add_spots(&mut self, figure: &Figure, reading: SpotReading) -> Decoded<bool> {
        let SpotReading { spot, doubts, .. } = reading;
        if spot == Default::default() && doubts.is_empty() {
            return Ok(false);
        }
        for (_, coordinates) in figure.parts().filter(|(role, _)| *role == Role::Points) {
            self.project(coordinates)?;
            let (source, clip) = (self.source(), self.found.harvest.clip);
            for &at in (self.line.iter()).filter(|&&at| !Reach::of([at]).is_outside(clip)) {
                let doubts = doubts.clone();
                self.found.turns.spots.push(LooseSpot {
                    at,
                    source,
                    spot,
                    doubts,
                });
                self.found.lines.needs.joining_bytes += LooseSpot::BYTES;
            }
        }
        Ok(true)
    }

    fn note_unread_codes(&mut self, values: &Values) {
        for watch in &self.plan.watches {
            if let Some(quote) = watch.unread(values) {
                self.found.harvest.notices.add(watch.reason, || {
                    let title = self.plan.layer.title();
                    Sample::new(format!("{title} row {}: {quote}", self.row), None)
                });
            }
        }
    }

    /// Adds [`Self::line`] as an Overture segment, classifying each piece anew.
    fn add_segment(
        &mut self,
        (segment, columns): (Segment, &Columns),
        values: &mut Values,
    ) -> Decoded {
        let (plan, source) = (self.plan, self.source());
        let joins = if segment.has_connectors() {
            [Joins::Level(0), Joins::Nothing, Joins::Level(0)]
        } else {
            [Joins::Level(0); 3]
        };
        let (mut open, mut closed, mut doubts) = (Vec::new(), Vec::new(), Vec::new());
        for piece in segment.pieces(&self.line, source) {
            if segment.describe(&piece, (columns, &plan.selection), values)? {
                plan.tidy(values)?;
            }
            let values = plan.rule_values(values);
            let reading = plan.classifier.road(&values);
            let nodes = if reading.as_ref().is_some_and(|it| it.road.traits.drivable) {
                &mut open
            } else {
                &mut closed
            };
            nodes.extend(piece.nodes.iter().map(|&(_, id)| (id, source)));
            if let Some(reading) = reading {
                let text = &plan
                    .classifier
                    .road_text(&values, reading.road.traits.direction);
                self.found
                    .tally
                    .content
                    .add_road(&reading.road.traits, text);
                doubts.extend(reading.doubts);
                let positions = &piece.positions;
                let line = NewLine {
                    source,
                    road: reading.road,
                    text,
                    positions,
                    joins,
                    nodes: &piece.nodes,
                    mending: plan.roads.mending,
                };
                self.found.add_line(line, plan);
            }
        }
        closed.retain(|node| !open.is_empty() && !open.contains(node));
        self.found.turns.closed.extend(closed);
        doubts.sort_by_key(|doubt| doubt.topic as u8);
        doubts.dedup_by_key(|doubt| doubt.topic);
        self.note_doubts(&doubts);
        self.found
            .turns
            .links
            .extend(segment.id.map(|id| (id, source)));
        for (turn, timed) in segment.turns(source, plan.roads.timed) {
            self.found.turns.turns.push(turn);
            if timed {
                self.note(reasons::TIMED_APPLIED);
            }
        }
        let bytes = |it: &Signpost| (size_of::<(Signpost, Exit)>() + it.destination.len()) as u64;
        self.found.lines.needs.joining_bytes += segment.signposts.iter().map(bytes).sum::<u64>();
        self.found.turns.signposts.extend(segment.signposts);
        Ok(())
    }
}

fn turn_round(figure: &mut Figure) -> Decoded {
    let drawn = std::mem::take(figure);
    for (role, points) in drawn.parts().collect::<Vec<_>>().into_iter().rev() {
        points
            .iter()
            .rev()
            .try_for_each(|&point| figure.push(point))?;
        figure.end_part(role);
    }
    Ok(())
}

/// What a line's start, inner points and end join. A blank level is the ground.
fn joins(levels: Levels, values: &Values) -> Decoded<[Joins; 3]> {
    let level = |slot| {
        let text = values.get(slot).unwrap_or("0");
        let whole = decimal(text)
            .filter(|level| level.fract() == 0.0)
            .and_then(|level| i8::try_from(level as i64).ok());
        whole.ok_or_else(|| {
            Flaw::Bad(format!(
                "the z-level {} is no whole number from -128 to 127",
                excerpt(text)
            ))
        })
    };
    Ok(match levels {
        Levels::None => [Joins::Level(0); 3],
        Levels::Whole {
            slot,
            lenient: true,
        } => [Joins::Level(level(slot).unwrap_or(0)); 3],
        Levels::Whole {
            slot,
            lenient: false,
        } => [Joins::Level(level(slot)?); 3],
        Levels::Ends([from, to]) => {
            let [from, to] = [level(from)?, level(to)?].map(Joins::ExactLevel);
            // Nothing says how high a ramp is between its ends.
            [from, if from == to { from } else { Joins::Nothing }, to]
        }
    })
}
