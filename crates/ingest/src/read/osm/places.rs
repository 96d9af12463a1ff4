//! The places that nodes name, so that their outlines do not name them again.

use std::hash::BuildHasher;

use geo::{BoundingRect, Intersects};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::model::extent::Course;
use crate::{Class, Feature, Geometry, Name, Position};

/// A town's node may lie this share of the outline's size outside it.
const REACH: f64 = 0.5;

/// Mappers disagree on whether a place is a village or a town, so these are of one kind.
#[derive(Hash)]
enum Kind {
    Country,
    State,
    Settlement,
}

fn kind(class: Class) -> Option<Kind> {
    match class {
        Class::Country => Some(Kind::Country),
        Class::State => Some(Kind::State),
        Class::Capital | Class::City | Class::Town => Some(Kind::Settlement),
        Class::Village | Class::Suburb | Class::Hamlet => Some(Kind::Settlement),
        _ => None,
    }
}

pub(super) fn is_place(class: Class) -> bool {
    kind(class).is_some()
}

fn key(class: Class, name: &Name) -> Option<u64> {
    Some(FxBuildHasher.hash_one((kind(class)?, name.best().to_lowercase())))
}

#[derive(Default)]
pub(super) struct PlaceNodes {
    ids: FxHashSet<i64>,
    by_name: FxHashMap<u64, Vec<Position>>,
}

impl PlaceNodes {
    pub fn add(&mut self, id: i64, class: Class, name: &Name, at: Position) {
        if let Some(key) = key(class, name) {
            self.ids.insert(id);
            self.by_name.entry(key).or_default().push(at);
        }
    }

    pub fn merge(&mut self, later: Self) {
        self.ids.extend(later.ids);
        for (key, positions) in later.by_name {
            self.by_name.entry(key).or_default().extend(positions);
        }
    }

    pub fn has(&self, node: i64) -> bool {
        self.ids.contains(&node)
    }

    /// Whether the feature is the outline of a place whose node lies in or near it.
    pub fn already_name(&self, feature: &Feature<Position>) -> bool {
        let namesakes = key(feature.class, &feature.name).and_then(|key| self.by_name.get(&key));
        let (Some(namesakes), Geometry::Areas(areas)) = (namesakes, &feature.geometry) else {
            return false;
        };
        let mut boxes = areas.iter().filter_map(|area| {
            let course = Course::of_ring(&area.shell);
            let points = (course.positions()).map(|(lon, lat)| (lon as f64, f64::from(lat)));
            points.collect::<geo::LineString>().bounding_rect()
        });
        boxes.any(|bounds| {
            let margin = (bounds.max() - bounds.min()) * REACH;
            let near = geo::Rect::new(bounds.min() - margin, bounds.max() + margin);
            namesakes.iter().any(|at| {
                [-Position::TURN, 0, Position::TURN].iter().any(|turn| {
                    let lon = (i64::from(at.lon) + turn) as f64;
                    near.intersects(&geo::Point::new(lon, f64::from(at.lat)))
                })
            })
        })
    }
}
