//! Turns relations into areas and restrictions, once their ways have geometry.

use super::element::{Element, Member, Role};
use super::meaning::{Entry, Label, Subject};
use super::multipolygon::{Assembled, assemble};
use super::node_table::{Finder, Place};
use super::nodes::Known;
use super::places::{PlaceNodes, is_place};
use super::records::{self, RawRelation};
use super::relations::{Answer, MemberWays, Relation};
use super::restriction::Restrictions;
use super::vertices::Vertices;
use crate::model::reach::Reach;
use crate::model::reasons::{BROKEN_AREA, OPEN_BOUNDARY, OUTSIDE_CLIP, WRONG_ROLE};
use crate::read::collector::{Collector, Harvest};
use crate::work::parallel;
use crate::work::spill::{Batch, Sorted};
use crate::{Feature, Geometry, Position, Result, Sample, SourceId};

/// `relations` holds each relation with its ways' answers.
pub(super) fn resolve(
    relations: &Sorted,
    (known, places): (Known, &PlaceNodes),
    vertices: &mut Vertices,
    collector: &mut Collector,
) -> Result<()> {
    let clip = collector.clip;
    let work = |finder: &mut Finder, batch: Batch| {
        let mut unpacker = known.dialects.unpacker();
        let (mut harvest, mut restrictions) = (Harvest::new(clip), Restrictions::default());
        records::each(&batch, |id, raw: Option<RawRelation>, answers| {
            let Some(raw) = raw else { return Ok(()) };
            let (mut ways, mut street) = (MemberWays::default(), None);
            for answer in answers.drain(..) {
                match answer {
                    Answer::Way(way) => ways.0.push(way),
                    Answer::House(number) => street = street.or(Some(number)),
                }
            }
            if clip.is_some() && reach(&raw.members, &ways, finder)?.is_outside(clip) {
                let sample = || Sample::new(format!("relation {id}"), None);
                harvest.notices.add(OUTSIDE_CLIP, sample);
                return Ok(());
            }
            let (tags, values) = unpacker.unpack(raw.tags);
            for subject in tags.relation(values) {
                let members = &raw.members;
                let relation = Relation {
                    id,
                    subject,
                    members,
                };
                match &relation.subject {
                    Subject::Restriction(order) => restrictions.add(
                        (&relation, *order),
                        &ways,
                        finder,
                        &mut harvest.notices,
                    )?,
                    Subject::Listed(entry) => {
                        let mut entry = (**entry).clone();
                        known.streets.complete(&mut entry, street);
                        list_area((&relation, entry), &ways, &mut harvest)
                    }
                    _ => add_area(&relation, &ways, places, &mut harvest),
                }
            }
            Ok(())
        })?;
        Ok((harvest, restrictions))
    };
    let sink = |(harvest, restrictions): (Harvest, Restrictions)| {
        collector.statistics.restrictions += restrictions.count;
        for (mut restriction, via) in restrictions.found {
            restriction.via = via.map(|place: Place| vertices.vertex(place));
            collector.road_map.restrictions.push(restriction);
        }
        collector.needs.add(&harvest.needs);
        collector.take(harvest)
    };
    parallel::ordered_with(relations.batches(), || known.nodes.finder(), work, sink)
}

/// Where its ways lie, or its nodes if the sources lack those.
fn reach(members: &[Member], ways: &MemberWays, finder: &mut Finder) -> Result<Reach> {
    let mut reach = (ways.0.iter().map(|way| way.reach)).fold(Reach::default(), Reach::with);
    if reach.is_empty() {
        for node in members.iter().filter(|it| it.element == Element::Node) {
            reach = reach.with(Reach::of(finder.find(node.id)?.map(|it| it.1)));
        }
    }
    Ok(reach)
}

fn rings<'a>(members: impl Iterator<Item = &'a Member>, ways: &MemberWays) -> Assembled {
    assemble(members.map(|it| (it.id, it.role, ways.line(it.id))))
}

fn any_corner(relation: &Relation, ways: &MemberWays) -> Option<Position> {
    (relation.ring_ways()).find_map(|it| ways.line(it.id).first().copied())
}

fn list_area((relation, mut entry): (&Relation, Entry), ways: &MemberWays, harvest: &mut Harvest) {
    let assembled = rings(relation.ring_ways(), ways);
    let (source, corner) = (SourceId::Relation(relation.id), any_corner(relation, ways));
    // Rings that close are the town's own, but a missing one may be a hole in them.
    if !assembled.complete && entry.zone.take().is_some() {
        let sample = || Sample::new(source.describe(&[]), corner.map(Position::degrees));
        harvest.notices.add(OPEN_BOUNDARY, sample);
    }
    let geometry = match corner {
        Some(at) if assembled.polygons.is_empty() => Geometry::Point(at),
        _ => Geometry::Areas(assembled.polygons),
    };
    entry.list(source, geometry, harvest);
}

fn add_area(relation: &Relation, ways: &MemberWays, places: &PlaceNodes, harvest: &mut Harvest) {
    // Ways that lend tags are closed, and each keeps its own: outer ways may differ.
    let own_label = |member: &Member| {
        let way = ways.get(member.id).filter(|_| member.role.lends_tags());
        way?.label.as_ref()
    };
    let lenders = || relation.ring_ways().filter_map(own_label);
    let Some(label) = (match &relation.subject {
        Subject::Area(label) => {
            Some(label).filter(|label| label.classes().any(|class| !class.0.is_border()))
        }
        Subject::AreaTaggedOnItsWays => lenders().next(),
        _ => None,
    }) else {
        return;
    };
    let lent = matches!(relation.subject, Subject::AreaTaggedOnItsWays);
    let labels: Vec<&Label> = if lent {
        lenders().fold(Vec::new(), add_if_new)
    } else {
        vec![label]
    };
    let has_label_node = relation.members.iter().any(|member| {
        (member.element, member.role) == (Element::Node, Role::Label) && places.has(member.id)
    });
    let (mut is_broken, mut contradiction) = (false, None);
    for label in labels {
        let members = relation.ring_ways().filter(|member| {
            !lent || member.role == Role::Inner || own_label(member) == Some(label)
        });
        let assembled = rings(members, ways);
        let classes = label.classes().filter(|class| {
            !class.0.is_border() && (!lent || class.0.shape() == crate::Shape::Area)
        });
        for (class, max_level) in classes {
            // Extracts cut the borders of places, and the rings that close may be mere exclaves.
            if is_place(class) && (has_label_node || !assembled.complete) {
                continue;
            }
            is_broken |= !assembled.complete;
            contradiction = contradiction.or(assembled.contradiction);
            let geometry = Geometry::Areas(assembled.polygons.clone());
            let feature = Feature::new(SourceId::Relation(relation.id), class, geometry);
            let feature = label.on(feature, max_level);
            if !assembled.polygons.is_empty() && !places.already_name(&feature) {
                harvest.add(feature);
            }
        }
    }
    let sample = |at: Option<Position>| {
        Sample::new(
            format!("relation {}", relation.id),
            at.map(Position::degrees),
        )
    };
    if is_broken {
        (harvest.notices).add(BROKEN_AREA, || sample(any_corner(relation, ways)));
    }
    if contradiction.is_some() {
        harvest.notices.add(WRONG_ROLE, || sample(contradiction));
    }
}

fn add_if_new<'a>(mut known: Vec<&'a Label>, label: &'a Label) -> Vec<&'a Label> {
    if !known.contains(&label) {
        known.push(label);
    }
    known
}
