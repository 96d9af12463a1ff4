//! Relations, and the notes by which they tell their members what they need of them.

use bincode::{Decode, Encode};

use super::element::{Element, Member, Role};
use super::meaning::{Label, Subject, WayRoad};
use super::records::{self, RawRelation, push_element, push_note};
use super::tags::Dialects;
use crate::model::reach::Reach;
use crate::work::spill::{Batch, Sorted, Spill};
use crate::{Address, Class, Position, Result};

pub(super) struct Relation<'a> {
    pub id: i64,
    pub subject: Subject,
    pub members: &'a [Member],
}

impl Relation<'_> {
    pub fn ring_ways(&self) -> impl Iterator<Item = &Member> + Clone {
        (self.members.iter()).filter(|member| member.element == Element::Way)
    }
}

/// A street relation, by its place among all of them.
pub(super) type StreetNumber = u32;

/// What one relation needs of a way.
#[derive(Encode, Decode)]
pub(super) enum Want {
    /// The relation of this id needs to hear of the way: with its shape, if it is for a ring.
    Report {
        relation: i64,
        is_ring: bool,
    },
    LendsTags,
    /// Borders are drawn way by way, so that neighbours do not draw one twice and an extract
    /// that cuts the relation still has its part.
    Border((Class, i8)),
    /// The relation of this id makes a road of it.
    Road(i64, Box<WayRoad>),
    House(StreetNumber),
    /// It has the name of a street whose relation lacks one.
    Names(StreetNumber),
}

/// A note for a relation.
#[derive(Encode, Decode)]
pub(super) enum Answer {
    Way(MemberWay),
    House(StreetNumber),
}

/// A way that a relation needs.
#[derive(Clone, Encode, Decode)]
pub(super) struct MemberWay {
    pub id: i64,
    pub reach: Reach,
    /// Its positions, if an area needs them and none is missing.
    pub line: Vec<Position>,
    /// Its own classes, if they stand for those of an untagged multipolygon.
    pub label: Option<Label>,
}

/// The ways that answered one relation, in the order of their ids.
#[derive(Default)]
pub(super) struct MemberWays(pub Vec<MemberWay>);

impl MemberWays {
    pub fn get(&self, id: i64) -> Option<&MemberWay> {
        Some(&self.0[self.0.binary_search_by_key(&id, |way| way.id).ok()?])
    }

    pub fn line(&self, id: i64) -> &[Position] {
        self.get(id).map_or(&[], |way| &way.line)
    }
}

/// The stores of the three kinds of element.
pub(super) struct Mailboxes<'a> {
    pub nodes: &'a mut Spill,
    pub ways: &'a mut Spill,
    /// It also gets each relation that has a meaning.
    pub relations: &'a mut Spill,
}

/// Posts every relation's notes, and returns what each street relation says of its houses.
pub(super) fn announce(
    relations: &Sorted,
    dialects: &Dialects,
    mailboxes: Mailboxes,
) -> Result<Vec<Address>> {
    let mut streets = Vec::new();
    for batch in relations.batches() {
        let (batch, mut post) = (batch?, Post::default());
        let mut unpacker = dialects.unpacker();
        records::each(&batch, |id, raw: Option<RawRelation>, _: &mut Vec<()>| {
            let Some(raw) = raw else { return Ok(()) };
            let (tags, values) = unpacker.unpack(raw.tags);
            let mut is_resolved_later = false;
            for subject in tags.relation(values) {
                if let Subject::Street(street) = subject {
                    post.street((streets.len() as StreetNumber, &street), &raw.members);
                    streets.push(*street);
                } else {
                    is_resolved_later |= !matches!(subject, Subject::Square(_) | Subject::Ferry(_));
                    let members = &raw.members;
                    post.ways_of(&Relation {
                        id,
                        subject,
                        members,
                    });
                }
            }
            if is_resolved_later {
                push_element(&mut post.relations, id, &raw);
            }
            Ok(())
        })?;
        mailboxes.nodes.push(post.nodes)?;
        mailboxes.ways.push(post.ways)?;
        mailboxes.relations.push(post.relations)?;
    }
    Ok(streets)
}

#[derive(Default)]
struct Post {
    nodes: Batch,
    ways: Batch,
    relations: Batch,
}

impl Post {
    fn street(&mut self, (number, street): (StreetNumber, &Address), members: &[Member]) {
        for &Member { element, id, role } in members {
            match (role, element) {
                (Role::Street, Element::Way) if street.street.is_empty() => {
                    push_note(&mut self.ways, id, &Want::Names(number))
                }
                (Role::Street, _) => {}
                (_, Element::Node) => push_note(&mut self.nodes, id, &number),
                (_, Element::Way) => push_note(&mut self.ways, id, &Want::House(number)),
                (Role::House, Element::Relation) => {
                    push_note(&mut self.relations, id, &Answer::House(number))
                }
                (_, Element::Relation) => {}
            }
        }
    }

    fn ways_of(&mut self, relation: &Relation) {
        let report = |is_ring| Want::Report {
            relation: relation.id,
            is_ring,
        };
        for member in relation.ring_ways() {
            let mut want = |want: Want| push_note(&mut self.ways, member.id, &want);
            match &relation.subject {
                Subject::Area(label) => {
                    for class in label.classes() {
                        want(match class.0.is_border() {
                            true => Want::Border(class),
                            false => report(true),
                        });
                    }
                }
                Subject::AreaTaggedOnItsWays => {
                    want(report(true));
                    if member.role.lends_tags() {
                        want(Want::LendsTags);
                    }
                }
                Subject::Listed(_) => want(report(true)),
                Subject::Restriction(_) => want(report(false)),
                Subject::Square(road) | Subject::Ferry(road) => {
                    if matches!(member.role, Role::Unstated | Role::Along | Role::Outer) {
                        want(Want::Road(relation.id, road.clone()));
                    }
                }
                Subject::Street(_) => {}
            }
        }
    }
}

/// What all relations need of one way.
#[derive(Default)]
pub(super) struct Wanted {
    /// Each relation that needs to hear of it, and whether with its shape.
    pub reports: Vec<(i64, bool)>,
    pub lends_tags: bool,
    pub border: Option<(Class, i8)>,
    pub road: Option<(i64, Box<WayRoad>)>,
    /// The relations with a duration that make a road of it.
    pub lines: Vec<i64>,
    pub street: Option<StreetNumber>,
}

impl Wanted {
    /// The notes come in the order of their relations.
    pub fn of(wants: impl Iterator<Item = Want>) -> Self {
        let mut wanted = Self::default();
        // A way that a car ferry shares with a passenger boat carries cars.
        let rank = |road: &WayRoad| (road.road.traits.drivable, road.is_stated);
        for want in wants {
            match want {
                Want::Report { relation, is_ring } => match wanted.reports.last_mut() {
                    Some(last) if last.0 == relation => last.1 |= is_ring,
                    _ => wanted.reports.push((relation, is_ring)),
                },
                Want::LendsTags => wanted.lends_tags = true,
                Want::Border(class) => {
                    wanted.border = wanted.border.into_iter().chain([class]).min()
                }
                Want::Road(relation, road) => {
                    if road.road.passage.duration > 0 && wanted.lines.last() != Some(&relation) {
                        wanted.lines.push(relation);
                    }
                    if Some(rank(&road)) > wanted.road.as_ref().map(|it| rank(&it.1)) {
                        wanted.road = Some((relation, road));
                    }
                }
                Want::House(street) => wanted.street = wanted.street.or(Some(street)),
                Want::Names(_) => {}
            }
        }
        wanted
    }
}
