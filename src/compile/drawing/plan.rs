//! Where the nodes of a drawing lie: on a plane in metres, and on Earth.

use std::collections::BTreeMap;

use super::file::{FixtureFile, Letters, Placed, Scale};
use super::mistake::{Checked, Mistake, Span, require};
use crate::compile::osm_output::Metres;

/// WGS 84.
const EQUATORIAL_RADIUS_M: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;

/// The nodes of a drawing. Rows run along parallels and columns along meridians, as the borders
/// of parcels do, and the scale is true at the origin.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    /// The whole fixture file, in which the places of mistakes are found.
    pub text: String,
    pub nodes: BTreeMap<char, Metres>,
    /// The smaller of the distances between characters, in metres.
    pub pitch: f64,
    origin: [f64; 2],
    metres_per_degree: [f64; 2],
}

impl Plan {
    pub fn new(file: &FixtureFile, text: &str) -> Checked<Self> {
        let origin @ [lon, lat] = *file.origin;
        let message = "the origin is [longitude, latitude], within 180 and 90 degrees";
        require(
            lon.abs() <= 180.0 && lat.abs() < 90.0,
            file.origin.span(),
            message,
        )?;
        let scale = match *file.scale {
            Scale::Square(metres) => [metres; 2],
            Scale::Oblong(metres) => metres,
        };
        let sensible = scale.iter().all(|metres| (1.0..=1e7).contains(metres));
        require(
            sensible,
            file.scale.span(),
            "a character stands for 1 m to 10,000 km",
        )?;

        let mut plan = Self {
            text: text.into(),
            nodes: BTreeMap::new(),
            pitch: scale[0].min(scale[1]),
            origin,
            metres_per_degree: metres_per_degree(lat),
        };
        plan.read_drawing(&file.drawing, scale)?;
        let zero = match &file.anchor {
            Some(anchor) => plan.nodes[&plan.one(anchor)?],
            None => plan.corner(f64::min),
        };
        for at in plan.nodes.values_mut() {
            *at = [at[0] - zero[0], at[1] - zero[1]];
        }
        plan.check_extent(file)?;
        Ok(plan)
    }

    /// Longitude and latitude in degrees.
    pub fn position(&self, at: Metres) -> [f64; 2] {
        let [lon, lat] =
            [0, 1].map(|axis| self.origin[axis] + at[axis] / self.metres_per_degree[axis]);
        // Only a curve can swing past a pole; its nodes have been checked.
        [within_half_turn(lon), lat.clamp(-90.0, 90.0)]
    }

    pub fn metres(&self, [lon, lat]: [f64; 2]) -> Metres {
        let degrees = [within_half_turn(lon - self.origin[0]), lat - self.origin[1]];
        [0, 1].map(|axis| degrees[axis] * self.metres_per_degree[axis])
    }

    /// The nodes that `letters` names, each of which is in the drawing.
    pub fn many(&self, letters: &Letters) -> Checked<Vec<char>> {
        let nodes = letters.chars().filter(|c| !c.is_whitespace());
        let known = |(index, node): (usize, char)| {
            if self.nodes.contains_key(&node) {
                return Ok(node);
            }
            let message = format!("the drawing has no node {node:?}");
            Err(Mistake::new(self.span_of(letters, index), message))
        };
        nodes.enumerate().map(known).collect()
    }

    pub fn one(&self, letters: &Letters) -> Checked<char> {
        match self.many(letters)?[..] {
            [node] => Ok(node),
            _ => Err(Mistake::new(
                letters.span(),
                "exactly one node is needed here",
            )),
        }
    }

    /// At least `least` nodes, none twice in a row.
    pub fn chain(&self, letters: &Letters, least: usize) -> Checked<Vec<char>> {
        let nodes = self.many(letters)?;
        if let Some(index) = nodes.windows(2).position(|pair| pair[0] == pair[1]) {
            let message = format!("node {} follows itself", nodes[index]);
            return Err(Mistake::new(self.span_of(letters, index + 1), message));
        }
        let message = format!("at least {least} nodes are needed here");
        require(nodes.len() >= least, letters.span(), &message)?;
        Ok(nodes)
    }

    /// The place of the node at `index` of `letters`.
    pub fn span_of(&self, letters: &Letters, index: usize) -> Span {
        let mut visible = letters.char_indices().filter(|(_, c)| !c.is_whitespace());
        visible.nth(index).map_or(letters.span(), |(offset, c)| {
            self.locate(letters, offset, c)
        })
    }

    /// The place of a character of a string; that of the whole string if it has escapes.
    fn locate(&self, string: &Placed<String>, offset: usize, character: char) -> Span {
        let span = string.span();
        let written = self.text.get(span.clone()).unwrap_or_default();
        let escapes = written.starts_with('"') && written.contains('\\');
        let earlier = string[..offset].matches(character).count();
        match written.match_indices(character).nth(earlier) {
            Some((at, found)) if !escapes => span.start + at..span.start + at + found.len(),
            _ => span,
        }
    }

    fn read_drawing(&mut self, drawing: &Placed<String>, scale: [f64; 2]) -> Checked<()> {
        let (mut column, mut row) = (0.0, 0.0);
        for (offset, character) in drawing.char_indices() {
            let at = [column * scale[0], -row * scale[1]];
            let message = if character == '\t' {
                Some("a tab has no fixed width; draw with spaces".into())
            } else if character.is_alphanumeric() && self.nodes.insert(character, at).is_some() {
                Some(format!("node {character} is drawn twice"))
            } else {
                None
            };
            if let Some(message) = message {
                return Err(Mistake::new(
                    self.locate(drawing, offset, character),
                    message,
                ));
            }
            (column, row) = if character == '\n' {
                (0.0, row + 1.0)
            } else {
                (column + 1.0, row)
            };
        }
        let message = "the drawing has no node: no letter and no digit";
        require(!self.nodes.is_empty(), drawing.span(), message)
    }

    fn corner(&self, pick: fn(f64, f64) -> f64) -> Metres {
        let nodes = self.nodes.values().copied();
        nodes
            .reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])])
            .unwrap_or_default()
    }

    fn check_extent(&self, file: &FixtureFile) -> Checked<()> {
        let ([west, south], [east, north]) = (self.corner(f64::min), self.corner(f64::max));
        let latitude = |y: f64| self.origin[1] + y / self.metres_per_degree[1];
        let on_earth = latitude(south) >= -90.0 && latitude(north) <= 90.0;
        require(
            on_earth,
            file.scale.span(),
            "at this scale the drawing reaches past a pole",
        )?;
        // A wider line would be read as going the other way round the Earth.
        let narrow = (east - west) / self.metres_per_degree[0] < 180.0;
        require(
            narrow,
            file.scale.span(),
            "at this scale the drawing is 180 degrees wide or more",
        )
    }
}

fn metres_per_degree(latitude: f64) -> [f64; 2] {
    let (sin, cos) = libm::sincos(latitude.to_radians());
    let flattened = 1.0 - ECCENTRICITY_SQUARED * sin * sin;
    let across = EQUATORIAL_RADIUS_M / flattened.sqrt();
    [
        across * cos,
        across * (1.0 - ECCENTRICITY_SQUARED) / flattened,
    ]
    .map(f64::to_radians)
}

fn within_half_turn(degrees: f64) -> f64 {
    if degrees.abs() <= 180.0 {
        degrees
    } else {
        (degrees + 180.0).rem_euclid(360.0) - 180.0
    }
}
