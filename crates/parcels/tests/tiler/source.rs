//! Writes OpenStreetMap XML from points of the finest lattice.

use std::collections::BTreeMap;
use std::fmt::Write;

/// East and north of [`ORIGIN`], in units of a level.
pub type At = (i32, i32);

pub const ORIGIN: [f64; 2] = [10.0, 0.0];
pub const PARCEL: i32 = 4096;

pub fn degrees((x, y): At) -> [f64; 2] {
    let along = |seconds: f64, units: i32| seconds / 3600.0 * f64::from(units) / f64::from(PARCEL);
    [ORIGIN[0] + along(112.5, x), ORIGIN[1] + along(75.0, y)]
}

/// A closed, counter-clockwise ring.
pub fn square((x, y): At, side: i32) -> Vec<At> {
    vec![
        (x, y),
        (x + side, y),
        (x + side, y + side),
        (x, y + side),
        (x, y),
    ]
}

pub fn reversed(line: &[At]) -> Vec<At> {
    line.iter().rev().copied().collect()
}

/// Ways and relations are numbered from 1. Tags are written `key=value,key=value`.
#[derive(Clone, Default)]
pub struct Source {
    nodes: String,
    ways: Vec<String>,
    relations: Vec<String>,
    node_ids: BTreeMap<String, usize>,
}

fn tags(text: &str) -> String {
    let pairs = text.split(',').filter_map(|pair| pair.split_once('='));
    pairs.fold(String::new(), |xml, (key, value)| {
        xml + &format!("<tag k='{key}' v='{value}'/>")
    })
}

impl Source {
    fn node_id(&mut self, [lon, lat]: [f64; 2], text: &str) -> usize {
        let (place, next) = (
            format!("lon='{lon:.7}' lat='{lat:.7}'"),
            self.node_ids.len() + 1,
        );
        *self
            .node_ids
            .entry(format!("{place}{text}"))
            .or_insert_with(|| {
                writeln!(
                    self.nodes,
                    "<node id='{next}' {place}>{}</node>",
                    tags(text)
                )
                .unwrap();
                next
            })
    }

    pub fn node(&mut self, at: At, text: &str) -> &mut Self {
        self.node_id(degrees(at), text);
        self
    }

    pub fn way(&mut self, line: &[At], text: &str) -> &mut Self {
        self.way_in_degrees(
            &line.iter().map(|&at| degrees(at)).collect::<Vec<_>>(),
            text,
        )
    }

    pub fn way_in_degrees(&mut self, line: &[[f64; 2]], text: &str) -> &mut Self {
        let nodes = line.iter().fold(String::new(), |xml, &at| {
            xml + &format!("<nd ref='{}'/>", self.node_id(at, ""))
        });
        self.ways.push(format!(
            "<way id='{}'>{nodes}{}</way>\n",
            self.ways.len() + 1,
            tags(text)
        ));
        self
    }

    /// A multipolygon of the latest ways, which have these roles.
    pub fn multipolygon(&mut self, roles: &[&str], text: &str) -> &mut Self {
        let ids = self.ways.len() + 1 - roles.len()..;
        let member =
            |xml, (role, id)| format!("{xml}<member type='way' ref='{id}' role='{role}'/>");
        let members = roles.iter().zip(ids).fold(String::new(), member);
        let (id, tags) = (
            self.relations.len() + 1,
            tags(&format!("type=multipolygon,{text}")),
        );
        self.relations
            .push(format!("<relation id='{id}'>{members}{tags}</relation>\n"));
        self
    }

    pub fn xml(&self) -> String {
        format!(
            "<osm version='0.6'>\n{}{}{}</osm>\n",
            self.nodes,
            self.ways.concat(),
            self.relations.concat()
        )
    }
}
