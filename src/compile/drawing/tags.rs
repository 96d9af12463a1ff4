//! The OpenStreetMap tags that the built-in profile turns into each class and attribute.

use kiwic_ingest::{Class, Kind, RoadClass, Shape};

use super::file::{self, Placed, RawTags};
use super::mistake::{Checked, Mistake, require};
use crate::compile::osm_output::Tags;
use crate::navigate::search::categories::BUILT_IN;

type Pairs = &'static [(&'static str, &'static str)];

/// Tags in order of key; a later value replaces an earlier one.
#[derive(Default)]
pub(super) struct TagSet(RawTags);

impl TagSet {
    pub fn set(&mut self, key: &str, value: Option<impl ToString>) -> &mut Self {
        self.0
            .extend(value.map(|value| (key.to_owned(), value.to_string())));
        self
    }

    pub fn finish(&mut self, raw: &RawTags) -> Tags {
        self.0.extend(raw.clone());
        let tags = std::mem::take(&mut self.0).into_iter();
        tags.map(|(key, value)| (key.into(), value.into()))
            .collect()
    }

    fn of(pairs: Pairs) -> Self {
        Self(
            pairs
                .iter()
                .map(|&(key, value)| (key.into(), value.into()))
                .collect(),
        )
    }
}

pub(super) fn is_oneway(road: &file::Road) -> bool {
    road.oneway.unwrap_or(road.roundabout)
}

pub(super) fn of_road(road: &file::Road) -> Checked<Tags> {
    use RoadClass::*;
    let span = road.class.as_ref().map_or(road.nodes.span(), Placed::span);
    let class = match road.class.as_deref() {
        None => Residential,
        Some(Kind::Road(class)) => *class,
        Some(other) => return Err(wrong_class(span, *other, "a road")),
    };
    let has_ramps = matches!(class, Motorway | Trunk | Primary | Secondary | Tertiary);
    let message = "a ramp needs the class motorway, trunk, primary, secondary or tertiary";
    require(has_ramps || !road.ramp, span, message)?;

    let yes_or_no = |flag| if flag { "yes" } else { "no" };
    let mut tags = TagSet::default();
    match class {
        Ferry => tags.set("route", Some("ferry")),
        Local => tags.set("highway", Some("unclassified")),
        _ if road.ramp => tags.set("highway", Some(format!("{}_link", class.name()))),
        _ => tags.set("highway", Some(class.name())),
    };
    // OSM implies a one-way for a motorway; a drawing never does.
    let stated = road
        .oneway
        .or((class == Motorway && !road.roundabout).then_some(false));
    tags.set("oneway", stated.map(yes_or_no))
        .set("motorcar", road.car.map(yes_or_no))
        .set("name", road.name.as_ref())
        .set("ref", road.number.as_ref())
        .set("destination", road.destination.as_ref())
        .set("maxspeed", road.speed_limit)
        .set("junction", road.roundabout.then_some("roundabout"))
        .set("toll", road.toll.then_some("yes"))
        .set("bridge", road.bridge.then_some("yes"))
        .set("tunnel", road.tunnel.then_some("yes"));
    Ok(tags.finish(&road.tags))
}

pub(super) fn of_node(node: &file::Node) -> Checked<Tags> {
    let message = "a node cannot be both a signal and a motorway exit";
    require(
        !node.signal || node.exit_number.is_none(),
        node.at.span(),
        message,
    )?;
    Ok(TagSet::default()
        .set("highway", node.signal.then_some("traffic_signals"))
        .set(
            "highway",
            node.exit_number.as_ref().map(|_| "motorway_junction"),
        )
        .set("ref", node.exit_number.as_ref())
        .set("barrier", node.barrier.then_some("bollard"))
        .finish(&node.tags))
}

pub(super) fn of_address(address: &file::Address) -> Tags {
    TagSet::default()
        .set("addr:housenumber", Some(&address.number))
        .set("addr:street", Some(&address.street))
        .set("addr:postcode", address.postal_code.as_ref())
        .set("addr:city", address.town.as_ref())
        .finish(&address.tags)
}

/// A tag that has each built-in category, in their order.
const CATEGORY_TAGS: [(&str, &str); BUILT_IN.len()] = [
    ("amenity", "yes"),
    ("amenity", "fuel"),
    ("amenity", "charging_station"),
    ("amenity", "parking"),
    ("highway", "rest_area"),
    ("shop", "car_repair"),
    ("amenity", "restaurant"),
    ("tourism", "hotel"),
    ("shop", "yes"),
    ("amenity", "clinic"),
    ("amenity", "bank"),
    ("amenity", "toilets"),
    ("railway", "station"),
    ("aeroway", "aerodrome"),
    ("tourism", "attraction"),
    ("amenity", "townhall"),
    ("amenity", "school"),
    ("amenity", "place_of_worship"),
    ("amenity", "cinema"),
    ("natural", "peak"),
    ("office", "yes"),
    ("building", "yes"),
];

pub(super) fn of_place(place: &file::Place) -> Checked<Tags> {
    let mut categories = BUILT_IN.into_iter().zip(CATEGORY_TAGS);
    let Some((_, (key, value))) = categories.find(|it| it.0 == *place.category) else {
        let known = BUILT_IN.join(", ");
        return Err(Mistake::new(
            place.category.span(),
            format!("the categories are {known}"),
        ));
    };
    Ok(TagSet::default()
        .set(key, Some(value))
        .set("name", place.name.as_ref())
        .finish(&place.tags))
}

/// The class that `kind` names, if it has this shape.
pub(super) fn class_of(kind: &Placed<Kind>, shape: Shape) -> Checked<Class> {
    match (**kind, shape) {
        (Kind::Feature(Class::Sea), _) => Err(Mistake::new(
            kind.span(),
            "draw the sea as a line of class \"coastline\", or round an area of class \"land\"",
        )),
        (Kind::Feature(class), _) if class.shape() == shape && !pairs(class).is_empty() => {
            Ok(class)
        }
        (other, Shape::Point) => Err(wrong_class(kind.span(), other, "a label")),
        (other, Shape::Line) => Err(wrong_class(kind.span(), other, "a line")),
        (other, Shape::Area) => Err(wrong_class(kind.span(), other, "an area")),
    }
}

pub(super) fn of_feature(class: Class, name: Option<&String>, raw: &RawTags) -> Tags {
    TagSet::of(pairs(class)).set("name", name).finish(raw)
}

fn wrong_class(span: super::mistake::Span, kind: Kind, wanted: &str) -> Mistake {
    let table = match kind {
        Kind::Road(_) => "; it belongs under [[roads]]",
        Kind::Feature(class) => match class.shape() {
            Shape::Point => "; it belongs under [[labels]]",
            Shape::Line => "; it belongs under [[lines]]",
            Shape::Area => "; it belongs under [[areas]]",
        },
        _ => "",
    };
    Mistake::new(
        span,
        format!("\"{}\" is not a class for {wanted}{table}", kind.name()),
    )
}

fn pairs(class: Class) -> Pairs {
    use Class::*;
    match class {
        Land | Coastline => &[("natural", "coastline")],
        Water => &[("natural", "water")],
        Riverbank => &[("natural", "water"), ("water", "river")],
        Park => &[("leisure", "park")],
        Forest => &[("landuse", "forest")],
        BuiltUp => &[("landuse", "residential")],
        Industrial => &[("landuse", "industrial")],
        Airport => &[("aeroway", "aerodrome")],
        Cemetery => &[("landuse", "cemetery")],
        Military => &[("landuse", "military")],
        University => &[("amenity", "university")],
        HospitalSite | Hospital => &[("amenity", "hospital")],
        Sports => &[("leisure", "sports_centre")],
        Golf => &[("leisure", "golf_course")],
        Shopping => &[("landuse", "retail")],
        River => &[("waterway", "river")],
        Stream => &[("waterway", "stream")],
        Canal => &[("waterway", "canal")],
        Railway => &[("railway", "rail")],
        CountryBoundary => &[("boundary", "administrative"), ("admin_level", "2")],
        StateBoundary => &[("boundary", "administrative"), ("admin_level", "4")],
        Boundary => &[("boundary", "administrative"), ("admin_level", "8")],
        Country => &[("place", "country")],
        State => &[("place", "state")],
        Capital => &[("place", "city"), ("capital", "yes")],
        City => &[("place", "city")],
        Town => &[("place", "town")],
        Village => &[("place", "village")],
        Suburb => &[("place", "suburb")],
        Hamlet => &[("place", "hamlet")],
        Island => &[("place", "island")],
        Fuel => &[("amenity", "fuel")],
        Station => &[("railway", "station")],
        Landmark => &[("tourism", "attraction")],
        _ => &[],
    }
}
