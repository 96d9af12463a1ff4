//! Turns the tables of a fixture into OpenStreetMap elements.

use std::collections::{BTreeMap, BTreeSet};

use kiwic_ingest::{Class, Shape};

use super::curve;
use super::file::{Area, Ban, FixtureFile, Letters, Road};
use super::mistake::{Checked, Mistake, require};
use super::plan::Plan;
use super::tags::{self, TagSet};
use crate::compile::osm_output::{Elements, Member, Metres, Node, Relation, Tags, Way, tag};

/// A key with one of these words only comments on another.
const REMARKS: [&str; 6] = ["source", "note", "fixme", "comment", "description", "date"];

/// Elements of each kind, numbered from 1.
pub(super) fn translate(file: &FixtureFile, plan: &Plan) -> Checked<Elements> {
    let mut map = Translation {
        plan,
        elements: Elements::default(),
        node_ids: BTreeMap::new(),
        steps: BTreeMap::new(),
    };
    // A restriction names whole ways, so roads are cut at each node of a ban.
    let mut cuts = BTreeSet::new();
    for ban in &file.bans {
        cuts.extend(plan.many(&ban.path)?);
    }
    file.roads
        .iter()
        .try_for_each(|road| map.add_road(road, &cuts))?;
    file.bans.iter().try_for_each(|ban| map.add_ban(ban))?;
    let mut described = BTreeSet::new();
    for node in &file.nodes {
        let letter = plan.one(&node.at)?;
        require(
            described.insert(letter),
            node.at.span(),
            "this node already has a table",
        )?;
        let Some(&id) = map.node_ids.get(&letter) else {
            return Err(Mistake::new(
                node.at.span(),
                format!("no road lists node {letter}"),
            ));
        };
        map.elements.nodes[id as usize - 1].tags = tags::of_node(node)?;
    }
    for line in &file.lines {
        let class = tags::class_of(&line.class, Shape::Line)?;
        let tags = tags::of_feature(class, line.name.as_ref(), &line.tags);
        map.add_line(&plan.chain(&line.nodes, 2)?, line.curved, tags);
    }
    file.areas.iter().try_for_each(|area| map.add_area(area))?;
    for label in &file.labels {
        let class = label
            .class
            .as_ref()
            .map(|kind| tags::class_of(kind, Shape::Point));
        let tags = tags::of_feature(
            class.unwrap_or(Ok(Class::Town))?,
            Some(&label.name),
            &label.tags,
        );
        map.add_node(plan.nodes[&plan.one(&label.at)?], tags);
    }
    for address in &file.addresses {
        map.add_node(
            plan.nodes[&plan.one(&address.at)?],
            tags::of_address(address),
        );
    }
    for place in &file.places {
        map.add_node(plan.nodes[&plan.one(&place.at)?], tags::of_place(place)?);
    }
    Ok(map.elements)
}

struct Translation<'a> {
    plan: &'a Plan,
    elements: Elements,
    node_ids: BTreeMap<char, i64>,
    /// The ways on which a car gets from a node straight to its neighbour.
    steps: BTreeMap<[char; 2], Vec<i64>>,
}

impl Translation<'_> {
    fn add_node(&mut self, at: Metres, tags: Tags) -> i64 {
        let id = self.elements.nodes.len() as i64 + 1;
        self.elements.nodes.push(Node { id, at, tags });
        id
    }

    fn add_way(&mut self, nodes: Vec<i64>, tags: Tags) -> i64 {
        let id = self.elements.ways.len() as i64 + 1;
        self.elements.ways.push(Way { id, nodes, tags });
        id
    }

    fn add_relation(&mut self, members: Vec<(&'static str, Member)>, tags: Tags) {
        let id = self.elements.relations.len() as i64 + 1;
        self.elements.relations.push(Relation { id, members, tags });
    }

    fn node_id(&mut self, letter: char) -> i64 {
        let known = self.node_ids.get(&letter).copied();
        let id = known.unwrap_or_else(|| self.add_node(self.plan.nodes[&letter], Tags::new()));
        self.node_ids.insert(letter, id);
        id
    }

    fn points(&self, letters: &[char]) -> Vec<Metres> {
        letters
            .iter()
            .map(|letter| self.plan.nodes[letter])
            .collect()
    }

    /// The shape points between each two neighbours.
    fn bends(&self, letters: &[char], curved: bool) -> Vec<Vec<Metres>> {
        match curved {
            true => curve::between(&self.points(letters)),
            false => vec![Vec::new(); letters.len() - 1],
        }
    }

    fn trace(&mut self, letters: &[char], bends: &[Vec<Metres>]) -> Vec<i64> {
        let mut ids = vec![self.node_id(letters[0])];
        for (&letter, bend) in letters[1..].iter().zip(bends) {
            ids.extend(bend.iter().map(|&at| self.add_node(at, Tags::new())));
            ids.push(self.node_id(letter));
        }
        ids
    }

    fn add_line(&mut self, letters: &[char], curved: bool, tags: Tags) -> i64 {
        let nodes = self.trace(letters, &self.bends(letters, curved));
        self.add_way(nodes, tags)
    }

    fn add_road(&mut self, road: &Road, cuts: &BTreeSet<char>) -> Checked<()> {
        let letters = self.plan.chain(&road.nodes, 2)?;
        let (tags, bends) = (tags::of_road(road)?, self.bends(&letters, road.curved));
        let last = letters.len() - 1;
        let mut start = 0;
        for end in (1..=last).filter(|&end| end == last || cuts.contains(&letters[end])) {
            let piece = &letters[start..=end];
            let nodes = self.trace(piece, &bends[start..end]);
            let way = self.add_way(nodes, tags.clone());
            for pair in piece.windows(2) {
                self.steps.entry([pair[0], pair[1]]).or_default().push(way);
                if !tags::is_oneway(road) {
                    self.steps.entry([pair[1], pair[0]]).or_default().push(way);
                }
            }
            start = end;
        }
        Ok(())
    }

    fn add_ban(&mut self, ban: &Ban) -> Checked<()> {
        let path = self.plan.chain(&ban.path, 3)?;
        let last = path.len() - 2;
        let mut members = Vec::new();
        for index in 0..=last {
            let way = self
                .way_between([path[index], path[index + 1]])
                .map_err(|message| {
                    Mistake::new(self.plan.span_of(&ban.path, index + 1), message)
                })?;
            let role = match index {
                0 => "from",
                _ if index == last => "to",
                _ => "via",
            };
            members.push((role, Member::Way(way)));
        }
        if last == 1 {
            members.insert(1, ("via", Member::Node(self.node_id(path[1]))));
        }
        let order = if ban.only { "only" } else { "no" };
        let restriction = format!("{order}_{}", turn(&self.points(&path)));
        // A ban that states its own value, for lorries or for certain times, gets no other.
        let is_remark = |key: &str| key.split([':', '_']).any(|word| REMARKS.contains(&word));
        let stated = (ban.tags.keys()).any(|key| key.starts_with("restriction") && !is_remark(key));
        let tags = TagSet::default()
            .set("type", Some("restriction"))
            .set("restriction", (!stated).then_some(restriction))
            .finish(&ban.tags);
        self.add_relation(members, tags);
        Ok(())
    }

    fn way_between(&self, [from, to]: [char; 2]) -> Result<i64, String> {
        match self.steps.get(&[from, to]).map(Vec::as_slice) {
            Some(&[way]) => Ok(way),
            Some(_) => Err(format!(
                "several roads lead from {from} to {to}; give one a node of its own"
            )),
            None if self.steps.contains_key(&[to, from]) => {
                Err(format!("the road is one-way from {to} to {from}"))
            }
            None => Err(format!("no road lists {to} next to {from}")),
        }
    }

    fn add_area(&mut self, area: &Area) -> Checked<()> {
        let class = tags::class_of(&area.class, Shape::Area)?;
        let mut tags = tags::of_feature(class, area.name.as_ref(), &area.tags);
        let shell = self.ring(&area.nodes)?;
        if class == Class::Land || area.holes.is_empty() {
            // The holes of an island are sea, so their shores run the other way.
            for hole in &area.holes {
                let shore: Vec<_> = self.ring(hole)?.into_iter().rev().collect();
                self.add_line(&shore, area.curved, tags.clone());
            }
            self.add_line(&shell, area.curved, tags);
            return Ok(());
        }
        let mut members = vec![(
            "outer",
            Member::Way(self.add_line(&shell, area.curved, Tags::new())),
        )];
        for hole in &area.holes {
            let way = self.add_line(&self.ring(hole)?, area.curved, Tags::new());
            members.push(("inner", Member::Way(way)));
        }
        tags.push(tag("type", "multipolygon"));
        self.add_relation(members, tags);
        Ok(())
    }

    /// Closed and counter-clockwise.
    fn ring(&self, letters: &Letters) -> Checked<Vec<char>> {
        let mut ring = self.plan.chain(letters, 3)?;
        if ring.first() != ring.last() {
            ring.push(ring[0]);
        }
        require(
            ring.len() > 3,
            letters.span(),
            "an area has at least 3 corners",
        )?;
        let points = self.points(&ring);
        if points
            .windows(2)
            .map(|pair| cross(pair[0], pair[1]))
            .sum::<f64>()
            < 0.0
        {
            ring.reverse();
        }
        Ok(ring)
    }
}

fn cross(a: Metres, b: Metres) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

/// OSM's word for the change of direction from the first step of a path to its last.
fn turn(path: &[Metres]) -> &'static str {
    let last = path.len() - 1;
    let (before, after) = (
        curve::unit(path[0], path[1]),
        curve::unit(path[last - 1], path[last]),
    );
    match before[0] * after[0] + before[1] * after[1] {
        0.85.. => "straight_on",
        ..-0.95 => "u_turn",
        _ if cross(before, after) > 0.0 => "left_turn",
        _ => "right_turn",
    }
}
