//! How each class is coded on the disc (KIWI chapter 32), and how much it matters.

use kiwic_emit::frames::codes::{BackgroundSlot, NameSlot, RoadType, TypeCode};
use kiwic_ingest::{Class, RoadClass, RoadTraits};

/// The codes of a class of feature.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub(crate) slot: BackgroundSlot,
    pub(crate) type_code: TypeCode,
    /// 0 to 31. The higher label takes a contested place, and the lowest things are thinned out first.
    pub(crate) priority: i8,
}

pub(crate) fn style(class: Class) -> Style {
    use BackgroundSlot as Slot;
    let (slot, type_code, priority) = match class {
        Class::Sea | Class::Coastline => (Slot::WATER_AREA, TypeCode::SEA, 31),
        Class::Water => (Slot::WATER_AREA, TypeCode::LAKE, 16),
        Class::Riverbank => (Slot::WATER_AREA, TypeCode::RIVER, 16),
        Class::Land | Class::Island => (Slot::ISLAND, TypeCode::ISLAND, 24),
        Class::Park => (Slot::GREEN, TypeCode::PARK, 8),
        Class::Forest => (Slot::GREEN, TypeCode::PARK, 3),
        Class::BuiltUp => (Slot::GROUND, TypeCode::BUILT_UP, 1),
        Class::Industrial => (Slot::SITE, TypeCode::FACTORY, 2),
        Class::Airport => (Slot::SITE, TypeCode::AIRPORT, 21),
        Class::Cemetery => (Slot::SITE, TypeCode::CEMETERY, 4),
        Class::Military => (Slot::SITE, TypeCode::MILITARY, 4),
        Class::University => (Slot::SITE, TypeCode::UNIVERSITY, 8),
        Class::HospitalSite => (Slot::SITE, TypeCode::HOSPITAL, 8),
        Class::Sports => (Slot::SITE, TypeCode::SPORTS, 4),
        Class::Golf => (Slot::SITE, TypeCode::GOLF, 5),
        Class::Shopping => (Slot::SITE, TypeCode::SHOPPING, 5),
        Class::River => (Slot::WATER_LINE, TypeCode::RIVER, 15),
        Class::Stream => (Slot::WATER_LINE, TypeCode::RIVER, 3),
        Class::Canal => (Slot::WATER_LINE, TypeCode::CANAL, 7),
        Class::Railway => (Slot::RAILWAY, TypeCode::RAILWAY, 14),
        Class::CountryBoundary | Class::Country => (Slot::BOUNDARY, TypeCode::COUNTRY, 30),
        Class::StateBoundary | Class::State => (Slot::BOUNDARY, TypeCode::STATE, 27),
        Class::Boundary => (Slot::BOUNDARY, TypeCode::MUNICIPALITY, 2),
        Class::Capital => (Slot::SITE, TypeCode::MUNICIPALITY, 31),
        Class::City => (Slot::SITE, TypeCode::MUNICIPALITY, 28),
        Class::Town => (Slot::SITE, TypeCode::MUNICIPALITY, 26),
        Class::Village => (Slot::SITE, TypeCode::MUNICIPALITY, 25),
        Class::Suburb => (Slot::SITE, TypeCode::MUNICIPALITY, 23),
        Class::Hamlet => (Slot::SITE, TypeCode::MUNICIPALITY, 22),
        Class::Hospital => (Slot::SITE, TypeCode::HOSPITAL, 20),
        Class::Station => (Slot::SITE, TypeCode::RAILWAY, 19),
        Class::Fuel => (Slot::SITE, TypeCode::HIGHWAY_SYMBOL, 18),
        _ => (Slot::SITE, TypeCode::SITE, 6),
    };
    Style {
        slot,
        type_code,
        priority,
    }
}

/// The display class of the label of a point.
pub(crate) fn point_slot(class: Class) -> NameSlot {
    match class {
        Class::Country | Class::State | Class::Capital | Class::City => NameSlot::MAJOR_PLACE,
        Class::Town | Class::Village | Class::Suburb | Class::Hamlet | Class::Island => {
            NameSlot::PLACE
        }
        _ => NameSlot::SYMBOL,
    }
}

pub(crate) fn road_type(traits: &RoadTraits) -> RoadType {
    let drivable = traits.drivable;
    match traits.class {
        RoadClass::Ferry if traits.train => RoadType::CAR_TRAIN,
        RoadClass::Ferry => RoadType::FERRY,
        _ if traits.destination_only => RoadType::PRIVATE,
        RoadClass::Motorway => RoadType::FREEWAY_1,
        RoadClass::Trunk => RoadType::FREEWAY_2,
        RoadClass::Primary => RoadType::HIGHWAY,
        RoadClass::Secondary => RoadType::THROUGHWAY,
        RoadClass::Tertiary => RoadType::LOCAL,
        RoadClass::Local => RoadType::FRONTAGE,
        RoadClass::Residential => RoadType::SLOW,
        RoadClass::Path if !drivable => RoadType::WALKWAY,
        RoadClass::Track if !drivable => RoadType::NOT_NAVIGABLE,
        _ if drivable => RoadType::SLOW,
        _ => RoadType::PRIVATE,
    }
}

/// The priority of a road and its name, on the scale of [`Style::priority`].
pub(crate) fn road_priority(class: RoadClass) -> i8 {
    match class {
        RoadClass::Motorway => 14,
        RoadClass::Trunk => 13,
        RoadClass::Primary => 12,
        RoadClass::Secondary => 11,
        RoadClass::Tertiary => 10,
        RoadClass::Local | RoadClass::Residential => 9,
        RoadClass::Ferry => 7,
        _ => 5,
    }
}

/// A motorway's number goes before a town's name, any other after all points.
pub(crate) fn route_number_priority(class: RoadClass) -> i8 {
    if class == RoadClass::Motorway { 27 } else { 17 }
}
