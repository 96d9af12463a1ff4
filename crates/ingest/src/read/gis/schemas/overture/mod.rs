//! Overture's road segments: connectors, and rules that hold for a stretch of the line.
//!
//! A segment is cut wherever a rule starts or ends. What the rules say of each piece is offered
//! to the profile as plain fields, so that a project can override it like any other.

mod fields;
mod rule;
mod texts;

use serde::Deserialize;
use serde::de::DeserializeOwned;

pub(crate) use self::fields::DERIVED_FIELDS;
use self::fields::Rules;
use self::rule::{Rule, names_any};
use self::texts::ChangingNames;
use crate::model::reasons;
use crate::read::gis::roads::topology::{IdHash, Plane, Signpost, Turn, between};
use crate::read::gis::tables::record::Values;
use crate::read::gis::tables::selection::Selection;
use crate::read::gis::values::flaw::{Decoded, Flaw};
use crate::{Position, Reason, SourceId, TimedRestrictions};

/// A cut or connector this near to a vertex is at that vertex.
const SAME_PLACE_METRES: f64 = 0.5;

/// The slots of a segment's columns.
pub(crate) struct Columns {
    rules: [usize; 7],
    names: usize,
    /// The list, and the first number in a layer that has lost the list.
    routes: [usize; 2],
    rail_flags: usize,
    destinations: usize,
    id: usize,
    derived: [usize; DERIVED_FIELDS.len()],
}

#[derive(Deserialize)]
struct Connector {
    connector_id: String,
    at: f64,
}

pub(crate) struct Segment {
    pub(crate) id: Option<IdHash>,
    connectors: Vec<Connector>,
    rules: Rules,
    names: Option<ChangingNames>,
    transitions: Vec<Rule>,
    pub(crate) signposts: Vec<Signpost>,
    /// Its name rules, routes or signposts are malformed.
    pub(crate) has_bad_texts: bool,
}

/// A stretch of a segment over which no rule changes.
pub(crate) struct Piece {
    pub(crate) positions: Vec<Position>,
    pub(crate) nodes: Vec<(usize, IdHash)>,
    /// Its middle, as a fraction of the segment.
    middle: f64,
}

impl Columns {
    pub(crate) fn select(selection: &mut Selection) -> Self {
        let rules = [
            "connectors",
            "access_restrictions",
            "speed_limits",
            "road_flags",
            "subclass_rules",
            "road_surface",
            "prohibited_transitions",
        ];
        Self {
            rules: rules.map(|name| selection.select(name)),
            names: selection.select("names"),
            routes: ["routes", "routes.0.ref"].map(|name| selection.select(name)),
            rail_flags: selection.select("rail_flags"),
            destinations: selection.select("destinations"),
            id: selection.select("id"),
            derived: DERIVED_FIELDS.map(|name| selection.select(name)),
        }
    }

    /// A railway is not cut, so it counts as abandoned only if nearly all of it is out of use.
    pub(crate) fn describe_railway(&self, values: &mut Values) {
        const OUT_OF_USE: [&str; 3] = ["is_abandoned", "is_disused", "is_under_construction"];
        let flags: Vec<Rule> = texts::parsed(values.get(self.rail_flags)).unwrap_or_default();
        let is_unused = |rule: &&Rule| names_any(&rule.values, &OUT_OF_USE) == Some(true);
        let is_unused_at = |at| flags.iter().filter(is_unused).any(|rule| rule.spans(at));
        if (1..20).all(|step| is_unused_at(f64::from(step) / 20.0)) {
            let [.., is_abandoned] = self.derived;
            values.set_displayed(is_abandoned, true);
        }
    }

    pub(crate) fn read(&self, values: &Values) -> Decoded<Segment> {
        fn list<T: DeserializeOwned>(json: Option<&str>) -> Decoded<Vec<T>> {
            texts::parsed(json).map_err(|cause| {
                Flaw::Bad(format!("its connectors or rules are malformed: {cause}"))
            })
        }
        let [
            connectors,
            access,
            speeds,
            flags,
            subclasses,
            surfaces,
            transitions,
        ] = self.rules.map(|slot| values.get(slot));
        let [routes, first_number] = self.routes.map(|slot| values.get(slot));
        let routes = texts::parsed(routes);
        let names = ChangingNames::of(values.get(self.names));
        let signposts = texts::signposts(values.get(self.destinations));
        Ok(Segment {
            has_bad_texts: routes.is_err() || names.is_err() || signposts.is_err(),
            id: values.get(self.id).map(IdHash::of),
            connectors: list(connectors)?,
            rules: Rules {
                access: list(access)?,
                speeds: list(speeds)?,
                flags: list(flags)?.into_iter().chain(list(subclasses)?).collect(),
                surfaces: list(surfaces)?,
                routes: texts::numbered(routes.unwrap_or_default(), first_number),
            },
            names: names.unwrap_or_default(),
            signposts: signposts.unwrap_or_default(),
            transitions: list(transitions)?,
        })
    }
}

impl Segment {
    pub(crate) fn has_connectors(&self) -> bool {
        !self.connectors.is_empty()
    }

    /// Readies it for one part of a row with several, along which the fractions say nothing of its
    /// connectors. Says whether the first part has lost any.
    pub(crate) fn give_up_connectors(&mut self, is_first: bool) -> bool {
        if !is_first {
            (self.id, self.transitions) = (None, Vec::new());
        }
        !std::mem::take(&mut self.connectors).is_empty() && is_first
    }

    /// Cuts a line of two or more positions, and finds its connectors on it.
    pub(crate) fn pieces(&self, line: &[Position], source: SourceId) -> Vec<Piece> {
        let mut metres = 0.0;
        let steps = line.windows(2).map(|pair| {
            metres += Plane::at(pair[0]).distance(pair[1]);
            (metres, pair[1])
        });
        let mut course: Vec<_> = [(0.0, line[0])].into_iter().chain(steps).collect();
        let of_names = self.names.iter().flat_map(ChangingNames::changes);
        let cuts = Vec::from_iter(self.rules.changes().chain(of_names).chain([0.0, 1.0]));
        // The plane's metres differ a little from the ellipsoid's, by which fractions are measured.
        let reach = SAME_PLACE_METRES + 0.002 * metres;
        let mut place = |fraction: f64, reach: f64| {
            let at = fraction.clamp(0.0, 1.0) * metres;
            let after = course
                .partition_point(|point| point.0 < at)
                .clamp(1, course.len() - 1);
            let [(from, start), (to, end)] = [course[after - 1], course[after]];
            let (nearest, new) = (
                if at - from <= to - at { from } else { to },
                between(start, end, (at - from) / (to - from)),
            );
            if (nearest - at).abs() <= reach || new == start || new == end {
                return nearest;
            }
            course.insert(after, (at, new));
            at
        };
        let mut nodes: Vec<_> = self
            .connectors
            .iter()
            .map(|connector| {
                (
                    place(connector.at, reach),
                    IdHash::of(&connector.connector_id),
                )
            })
            .collect();
        // The two ends of a short stretch must not meet at one vertex.
        let room = |cut: f64| {
            let gaps = cuts.iter().map(|other| (other - cut).abs() * metres);
            gaps.filter(|&gap| gap > SAME_PLACE_METRES)
                .fold(reach, |least, gap| least.min(gap / 3.0))
        };
        let mut cuts: Vec<_> = cuts.iter().map(|&cut| place(cut, room(cut))).collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        let index = |at: f64| course.partition_point(|point| point.0 < at);
        // Two tiles that hold one segment must cut it at the same nodes.
        let segment = self.id.unwrap_or_else(|| IdHash::of(source));
        let id = |cut: f64| IdHash::of((segment, cut.to_bits(), course[index(cut)].1));
        let inner = cuts.iter().filter(|&&cut| cut > 0.0 && cut < metres);
        nodes.extend(inner.map(|&cut| (cut, id(cut))));
        let piece = |ends: &[f64]| Piece {
            positions: course[index(ends[0])..=index(ends[1])]
                .iter()
                .map(|point| point.1)
                .collect(),
            nodes: nodes
                .iter()
                .filter(|node| (ends[0]..=ends[1]).contains(&node.0))
                .map(|&(at, id)| (index(at) - index(ends[0]), id))
                .collect(),
            middle: (ends[0] + ends[1]) / 2.0 / metres,
        };
        cuts.windows(2).map(piece).collect()
    }

    /// Fills the derived fields and the names for a piece. Says whether it has set the names.
    pub(crate) fn describe(
        &self,
        piece: &Piece,
        (columns, selection): (&Columns, &Selection),
        values: &mut Values,
    ) -> Decoded<bool> {
        for (slot, value) in columns
            .derived
            .into_iter()
            .zip(self.rules.fields_at(piece.middle))
        {
            values.set_displayed(slot, value);
        }
        if let Some(names) = &self.names {
            selection.replace(values, columns.names, &names.at(piece.middle))?;
        }
        Ok(self.names.is_some())
    }

    /// Each prohibited transition or why it does not count, and whether it is applied though timed.
    pub(crate) fn turns(
        &self,
        source: SourceId,
        policy: TimedRestrictions,
    ) -> impl Iterator<Item = (Result<Turn, (Reason, SourceId)>, bool)> {
        self.transitions.iter().map(move |rule| {
            let (when, steps) = (rule.when(), rule.sequence.as_deref().unwrap_or_default());
            let turn = match (self.id, steps.first()) {
                _ if !when.covers_cars() || !when.covers_anyone() => Err(reasons::NOT_FOR_CARS),
                _ if when.during.is_some() && policy == TimedRestrictions::Never => {
                    Err(reasons::TIMED_IGNORED)
                }
                (Some(id), Some(first)) => {
                    let heading = |index: usize| {
                        rule.final_heading
                            .filter(|_| index + 1 == steps.len())
                            .unwrap_or_default()
                    };
                    let later = steps
                        .iter()
                        .enumerate()
                        .map(|(index, step)| (IdHash::of(&step.segment_id), heading(index)));
                    let legs = [(id, when.heading.unwrap_or_default())]
                        .into_iter()
                        .chain(later)
                        .collect();
                    Ok(Turn {
                        source,
                        only: false,
                        legs,
                        node: Some(IdHash::of(&first.connector_id)),
                    })
                }
                _ => Err(reasons::INCOMPLETE),
            };
            let timed = turn.is_ok() && when.during.is_some();
            (turn.map_err(|reason| (reason, source)), timed)
        })
    }
}
