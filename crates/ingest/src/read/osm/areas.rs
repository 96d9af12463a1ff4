//! Turns relations into areas and restrictions, once their ways have geometry.

use super::addresses::Addresses;
use super::element::{Element, Member, Role};
use super::meaning::{Entry, Label};
use super::multipolygon::assemble;
use super::node_table::NodeTable;
use super::places::{PlaceNodes, is_place};
use super::relations::{Relation, Relations, Subject};
use super::restriction;
use super::ways::MemberWays;
use crate::model::reasons::{BROKEN_AREA, OPEN_BOUNDARY, WRONG_ROLE};
use crate::read::collector::{Collector, Harvest};
use crate::work::parallel;
use crate::{Feature, Geometry, Position, Result, Sample, SourceId};

impl Relations {
    pub fn resolve(
        &self,
        ways: &MemberWays,
        (nodes, places): (&NodeTable, &PlaceNodes),
        addresses: &Addresses,
        collector: &mut Collector,
    ) -> Result<()> {
        for relation in &self.relations {
            if let Subject::Restriction(order) = relation.subject {
                restriction::add(relation, order, ways, nodes, collector);
            }
        }
        let clip = collector.clip;
        let work = |relations: &[Relation]| {
            let mut harvest = Harvest::new(clip);
            for relation in relations {
                match &relation.subject {
                    Subject::Listed(entry) => {
                        list_area((relation, entry), ways, (nodes, addresses), &mut harvest)
                    }
                    _ => add_area(relation, ways, (nodes, places), &mut harvest),
                }
            }
            Ok(harvest)
        };
        parallel::ordered(self.relations.chunks(64).map(Ok), work, |harvest| {
            collector.take(harvest)
        })
    }
}

fn list_area(
    (relation, entry): (&Relation, &Entry),
    ways: &MemberWays,
    (nodes, addresses): (&NodeTable, &Addresses),
    harvest: &mut Harvest,
) {
    let vertices = |member: &Member| ways.get(&member.id).map_or(&[][..], |way| &way.vertices);
    let parts = relation
        .ring_ways()
        .map(|it| (it.id, it.role, vertices(it)));
    let assembled = assemble(parts, |vertex| nodes.position(vertex));
    let (source, mut entry) = (SourceId::Relation(relation.id), entry.clone());
    let corner = relation.ring_ways().find_map(|it| vertices(it).first());
    let corner = corner.map(|&vertex| nodes.position(vertex));
    // Rings that close are the town's own, but a missing one may be a hole in them.
    if !assembled.complete && entry.zone.take().is_some() {
        let sample = || Sample::new(source.describe(&[]), corner.map(Position::degrees));
        harvest.notices.add(OPEN_BOUNDARY, sample);
    }
    match corner {
        Some(at) if assembled.polygons.is_empty() => {
            addresses.add(source, entry, Geometry::Point(at), harvest)
        }
        _ => addresses.add(source, entry, Geometry::Areas(assembled.polygons), harvest),
    }
}

fn add_area(
    relation: &Relation,
    ways: &MemberWays,
    (nodes, places): (&NodeTable, &PlaceNodes),
    harvest: &mut Harvest,
) {
    let lenders = || {
        relation
            .ring_ways()
            .filter(|member| member.role != Role::Inner)
            .filter_map(|member| ways.get(&member.id)?.label.as_ref())
    };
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
    // Ways that lend tags are closed, and each keeps its own: outer ways may differ.
    let own_label = |member: &Member| {
        ways.get(&member.id)
            .and_then(|way| way.label.as_ref())
            .filter(|_| member.role != Role::Inner)
    };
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
        let parts = members.map(|member| {
            (
                member.id,
                member.role,
                ways.get(&member.id).map_or(&[][..], |way| &way.vertices),
            )
        });
        let assembled = assemble(parts, |vertex| nodes.position(vertex));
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
        let vertex = relation
            .ring_ways()
            .find_map(|member| ways.get(&member.id)?.vertices.first());
        let at = vertex.map(|&vertex| nodes.position(vertex));
        harvest.notices.add(BROKEN_AREA, || sample(at));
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
