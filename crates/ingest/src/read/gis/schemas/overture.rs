//! Overture's road segments: connectors, and rules that hold for a stretch of the line.
//!
//! A segment is cut wherever a rule starts or ends. What the rules say of each piece is offered
//! to the profile as plain fields, so that a project can override it like any other.

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use crate::model::reasons;
use crate::read::gis::roads::topology::{IdHash, Plane, Turn, between};
use crate::read::gis::tables::record::Values;
use crate::read::gis::tables::selection::Selection;
use crate::read::gis::values::flaw::{Decoded, Flaw};
use crate::{Direction, Position, Reason, SourceId, TimedRestrictions};

/// The fields that [`Segment::describe`] fills.
pub(crate) const DERIVED_FIELDS: [&str; 5] = [
    "car_access",
    "speed_limit",
    "is_bridge",
    "is_tunnel",
    "is_link",
];
/// A cut or connector this near to a vertex is at that vertex.
const SAME_PLACE_METRES: f64 = 0.5;

/// The slots of a segment's columns.
pub(crate) struct Columns {
    rules: [usize; 6],
    id: usize,
    derived: [usize; 5],
}

#[derive(Deserialize)]
struct Connector {
    connector_id: String,
    at: f64,
}

/// One entry of any of the lists of rules.
#[derive(Deserialize)]
struct Rule {
    between: Option<[f64; 2]>,
    when: Option<When>,
    access_type: Option<String>,
    max_speed: Option<Speed>,
    value: Option<String>,
    values: Option<Vec<String>>,
    sequence: Option<Vec<Step>>,
    final_heading: Option<Direction>,
}

#[derive(Deserialize)]
struct Speed {
    value: f64,
    unit: Option<String>,
}

#[derive(Deserialize)]
struct Step {
    connector_id: String,
    segment_id: String,
}

#[derive(Default, Deserialize)]
struct When {
    during: Option<IgnoredAny>,
    heading: Option<Direction>,
    using: Option<Vec<String>>,
    recognized: Option<Vec<String>>,
    mode: Option<Vec<String>>,
    vehicle: Option<Vec<IgnoredAny>>,
}

fn names_any(list: &Option<Vec<String>>, names: &[&str]) -> Option<bool> {
    list.as_ref()
        .filter(|list| !list.is_empty())
        .map(|list| list.iter().any(|name| names.contains(&name.as_str())))
}

impl When {
    /// A condition on size or weight singles out lorries.
    fn covers_cars(&self) -> bool {
        names_any(&self.mode, &["car", "motor_vehicle", "vehicle"]) != Some(false)
            && self.vehicle.as_ref().is_none_or(Vec::is_empty)
    }

    /// Anyone may be on the way to a destination or a shop; not anyone has a permit or a delivery.
    fn covers_anyone(&self) -> bool {
        names_any(&self.using, &["at_destination", "as_customer"]) != Some(false)
            && names_any(&self.recognized, &[]).is_none()
    }
}

impl Rule {
    fn when(&self) -> &When {
        const ALWAYS: &When = &When {
            during: None,
            heading: None,
            using: None,
            recognized: None,
            mode: None,
            vehicle: None,
        };
        self.when.as_ref().unwrap_or(ALWAYS)
    }

    fn holds_at(&self, fraction: f64) -> bool {
        self.between
            .is_none_or(|[from, to]| (from..=to).contains(&fraction))
            && self.when().covers_cars()
            && self.when().during.is_none()
    }
}

pub(crate) struct Segment {
    pub(crate) id: Option<IdHash>,
    connectors: Vec<Connector>,
    access: Vec<Rule>,
    speeds: Vec<Rule>,
    flags: Vec<Rule>,
    transitions: Vec<Rule>,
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
            "prohibited_transitions",
        ];
        Self {
            rules: rules.map(|name| selection.select(name)),
            id: selection.select("id"),
            derived: DERIVED_FIELDS.map(|name| selection.select(name)),
        }
    }

    pub(crate) fn read(&self, values: &Values) -> Decoded<Segment> {
        fn list<T: DeserializeOwned>(json: Option<&str>) -> Decoded<Vec<T>> {
            json.map_or(Ok(Vec::new()), serde_json::from_str)
                .map_err(|cause| {
                    Flaw::Bad(format!("its connectors or rules are malformed: {cause}"))
                })
        }
        let [connectors, access, speeds, flags, subclasses, transitions] =
            self.rules.map(|slot| values.get(slot));
        Ok(Segment {
            id: values.get(self.id).map(IdHash::of),
            connectors: list(connectors)?,
            access: list(access)?,
            speeds: list(speeds)?,
            flags: list(flags)?.into_iter().chain(list(subclasses)?).collect(),
            transitions: list(transitions)?,
        })
    }
}

impl Segment {
    pub(crate) fn has_connectors(&self) -> bool {
        !self.connectors.is_empty()
    }

    pub(crate) fn has_timed_access(&self) -> bool {
        self.access
            .iter()
            .any(|rule| rule.when().during.is_some() && rule.when().covers_cars())
    }

    /// Cuts a line of two or more positions, and finds its connectors on it.
    pub(crate) fn pieces(&self, line: &[Position], source: SourceId) -> Vec<Piece> {
        let mut metres = 0.0;
        let steps = line.windows(2).map(|pair| {
            metres += Plane::at(pair[0]).distance(pair[1]);
            (metres, pair[1])
        });
        let mut course: Vec<_> = [(0.0, line[0])].into_iter().chain(steps).collect();
        let rules = self
            .access
            .iter()
            .chain(&self.speeds)
            .chain(&self.flags)
            .filter(|rule| rule.when().covers_cars());
        let mut cuts: Vec<_> = rules
            .flat_map(|rule| rule.between)
            .flatten()
            .chain([0.0, 1.0])
            .collect();
        // The plane's metres differ a little from the ellipsoid's, by which fractions are measured.
        let reach = SAME_PLACE_METRES + 0.002 * metres;
        let mut place = |fraction: f64| {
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
            .map(|connector| (place(connector.at), IdHash::of(&connector.connector_id)))
            .collect();
        cuts.iter_mut().for_each(|cut| *cut = place(*cut));
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        nodes.extend(
            cuts.iter()
                .filter(|&&cut| cut > 0.0 && cut < metres)
                .map(|&cut| (cut, IdHash::of((source, cut.to_bits())))),
        );
        let index = |at: f64| course.partition_point(|point| point.0 < at);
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

    /// Fills the derived fields for a piece.
    pub(crate) fn describe(&self, piece: &Piece, columns: &Columns, values: &mut Values) {
        let [access, speed_limit, is_bridge, is_tunnel, is_link] = columns.derived;
        values.set_displayed(access, self.car_access(piece.middle));
        let limits = self
            .speeds
            .iter()
            .filter(|rule| rule.holds_at(piece.middle) && rule.when().covers_anyone());
        match limits
            .filter_map(|rule| rule.max_speed.as_ref())
            .next_back()
        {
            Some(Speed { value, unit }) => values.set_displayed(
                speed_limit,
                format_args!("{value} {}", unit.as_deref().unwrap_or_default()),
            ),
            None => values.set_displayed(speed_limit, ""),
        }
        for (slot, names) in [
            (is_bridge, &["is_bridge"][..]),
            (is_tunnel, &["is_tunnel"]),
            (is_link, &["is_link", "link"]),
        ] {
            let mut flags = self
                .flags
                .iter()
                .filter(|rule| rule.holds_at(piece.middle))
                .flat_map(|rule| rule.values.iter().flatten().chain(&rule.value));
            values.set_displayed(slot, flags.any(|flag| names.contains(&flag.as_str())));
        }
    }

    /// Of the rules that match, the last decides; but one for both headings does not lift a one-way.
    fn car_access(&self, fraction: f64) -> &'static str {
        let verdict = |heading: Option<Direction>| {
            let rules = self
                .access
                .iter()
                .filter(|rule| rule.holds_at(fraction) && rule.when().heading == heading);
            rules.fold(None, |before, rule| {
                match (
                    rule.access_type.as_deref() == Some("denied"),
                    rule.when().covers_anyone(),
                ) {
                    (denied, true) => Some(!denied),
                    (true, false) => before,
                    // Overture writes a private road as open to its owners, and no more.
                    (false, false) => before.or(Some(false)),
                }
            })
        };
        let names_cars = self
            .access
            .iter()
            .any(|rule| rule.holds_at(fraction) && rule.when().mode.is_some());
        match [Direction::Forward, Direction::Backward]
            .map(|heading| verdict(Some(heading)).or(verdict(None)))
        {
            [Some(false), Some(false)] => "no",
            [_, Some(false)] => "forward",
            [Some(false), _] => "backward",
            [Some(true), Some(true)] if names_cars => "yes",
            _ => "",
        }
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
