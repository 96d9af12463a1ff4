//! A layer may give each island of a country or state a row. Only the main part is labelled.

use std::collections::BTreeMap;

use crate::{Feature, Position};

/// A namesake with at least this share of the largest one's area keeps its label.
const MAJOR_SHARE: f64 = 0.2;
/// So does one that lies further away than this many sides of a square of the largest one's size.
const REACH: f64 = 10.0;

/// The label of one area.
pub(super) struct Part {
    pub label: Feature<Position>,
    pub at: Position,
    /// The side of a square of the area's size.
    pub side_metres: f64,
}

impl Part {
    fn belongs_to(&self, main: &Self) -> bool {
        let [here, there] = [self.at, main.at].map(|at| geo::Point::from(at.degrees()));
        self.side_metres.powi(2) < MAJOR_SHARE * main.side_metres.powi(2)
            && geo::Distance::distance(&geo::Haversine, here, there) < REACH * main.side_metres
    }
}

/// The parts that keep their labels, and those that do not.
pub(super) fn choose(mut parts: Vec<Part>) -> (Vec<Part>, Vec<Part>) {
    parts.sort_by(|a, b| b.side_metres.total_cmp(&a.side_metres));
    let (mut labelled, mut minor) = (Vec::new(), Vec::new());
    let mut namesakes = BTreeMap::<_, Vec<usize>>::new();
    for part in parts {
        let name = (part.label.class, part.label.name.best().to_owned());
        let larger = namesakes.entry(name).or_default();
        if larger.iter().any(|&main| part.belongs_to(&labelled[main])) {
            minor.push(part);
        } else {
            larger.push(labelled.len());
            labelled.push(part);
        }
    }
    (labelled, minor)
}
