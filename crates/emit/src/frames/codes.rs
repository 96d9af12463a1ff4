//! Display classes, road types and type codes (KIWI chapter 32), and display scale flags.
//!
//! A frame stores a display class by its *slot*; the level record (§6.1.1.1) maps slots to class
//! codes. The tables here are those of the commercial disc, and slots are in drawing order.

/// The class code of each road slot.
pub const ROAD_CLASSES: [u16; 16] = [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0];
/// The class code of each background slot.
pub const BACKGROUND_CLASSES: [u16; 32] = [
    11, 27, 31, 29, 26, 25, 27, 30, 28, 24, 23, 22, 21, 20, 18, 17, 12, 11, 19, 16, 15, 14, 13, 8,
    7, 6, 5, 4, 3, 2, 1, 0,
];
/// The class code of each name slot.
pub const NAME_CLASSES: [u16; 16] = ROAD_CLASSES;

/// Declares a code type with its known values and their names.
macro_rules! codes {
    ($(#[$doc:meta])* $type:ident($repr:ty) { $($constant:ident = $value:literal, $name:literal;)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $type(pub $repr);

        impl $type {
            $(#[doc = concat!("`", $name, "`, stored as ", stringify!($value), ".")]
            pub const $constant: Self = Self($value);)*

            /// The name of a known value, such as `local` or `water_area`.
            pub fn name(self) -> Option<&'static str> {
                match self.0 {
                    $($value => Some($name),)*
                    _ => None,
                }
            }

            /// The value that [`Self::name`] calls `name`.
            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$constant),)*
                    _ => None,
                }
            }
        }
    };
}

codes! {
    /// A road display class, as its slot in [`ROAD_CLASSES`].
    RoadSlot(u8) {
        FERRY = 0, "ferry";
        UNDER_CONSTRUCTION = 1, "under_construction";
        NOT_NAVIGABLE = 2, "not_navigable";
        WALKWAY = 3, "walkway";
        PRIVATE = 4, "private";
        RESIDENTIAL = 7, "residential";
        LOCAL = 8, "local";
        THROUGHWAY = 9, "throughway";
        HIGHWAY = 10, "highway";
        FREEWAY_2 = 11, "freeway_2";
        FREEWAY_1 = 12, "freeway_1";
    }
}

codes! {
    /// A background display class, as its slot in [`BACKGROUND_CLASSES`].
    BackgroundSlot(u8) {
        GROUND = 0, "ground";
        GREEN = 2, "green";
        ISLAND = 3, "island";
        BOUNDARY = 4, "boundary";
        SITE = 5, "site";
        CONTOUR = 6, "contour";
        WATER_AREA = 7, "water_area";
        WATER_LINE = 8, "water_line";
        RAILWAY = 9, "railway";
        MAIN_ROAD = 19, "main_road";
    }
}

codes! {
    /// A name display class, as its slot in [`NAME_CLASSES`].
    NameSlot(u8) {
        MAJOR_PLACE = 0, "major_place";
        PLACE = 1, "place";
        SYMBOL = 7, "symbol";
        ROUTE_NUMBER = 10, "route_number";
        AREA = 11, "area";
        ROAD = 13, "road";
    }
}

codes! {
    /// The kind of a road, in the map and in the routing graph (the table for outside Japan).
    RoadType(u8) {
        FREEWAY_1 = 0, "freeway_1";
        FREEWAY_2 = 1, "freeway_2";
        HIGHWAY = 2, "highway";
        THROUGHWAY = 3, "throughway";
        LOCAL = 4, "local";
        FRONTAGE = 5, "frontage";
        SLOW = 6, "slow";
        PRIVATE = 7, "private";
        WALKWAY = 8, "walkway";
        NOT_NAVIGABLE = 9, "not_navigable";
        FERRY = 10, "ferry";
        CAR_TRAIN = 11, "car_train";
        PUBLIC_VEHICLES = 12, "public_vehicles";
        CAR_POOL = 13, "car_pool";
    }
}

codes! {
    /// What a background shape or a name stands for.
    TypeCode(u16) {
        WATER = 0x0120, "water";
        SEA = 0x0121, "sea";
        LAKE = 0x0122, "lake";
        RIVER = 0x0123, "river";
        CANAL = 0x0124, "canal";
        ISLAND = 0x0128, "island";
        COUNTRY = 0x0131, "country";
        STATE = 0x0132, "state";
        MUNICIPALITY = 0x0134, "municipality";
        BUILT_UP = 0x0140, "built_up";
        PARK = 0x0141, "park";
        FACTORY = 0x0142, "factory";
        ROUTE_NUMBER = 0x01FD, "route_number";
        HIGHWAY_SYMBOL = 0x01FE, "highway_symbol";
        OTHER_TRANSPORT = 0x0201, "other_transport";
        ROAD = 0x0210, "road";
        RAILWAY = 0x0242, "railway";
        AIRPORT = 0x0280, "airport";
        SITE = 0x0400, "site";
        CEMETERY = 0x0408, "cemetery";
        MILITARY = 0x043C, "military";
        UNIVERSITY = 0x0464, "university";
        HOSPITAL = 0x0480, "hospital";
        SPORTS = 0x0520, "sports";
        SCENIC = 0x0566, "scenic";
        SHOPPING = 0x0620, "shopping";
        GOLF = 0x6180, "golf";
    }
}

impl RoadType {
    /// The display class that roads of this type are drawn in.
    pub fn slot(self) -> RoadSlot {
        match self {
            Self::FREEWAY_1 => RoadSlot::FREEWAY_1,
            Self::FREEWAY_2 | Self::CAR_POOL => RoadSlot::FREEWAY_2,
            Self::HIGHWAY => RoadSlot::HIGHWAY,
            Self::THROUGHWAY => RoadSlot::THROUGHWAY,
            Self::LOCAL => RoadSlot::LOCAL,
            Self::FRONTAGE | Self::SLOW => RoadSlot::RESIDENTIAL,
            Self::PRIVATE => RoadSlot::PRIVATE,
            Self::WALKWAY => RoadSlot::WALKWAY,
            Self::FERRY | Self::CAR_TRAIN => RoadSlot::FERRY,
            _ => RoadSlot::NOT_NAVIGABLE,
        }
    }
}

impl TypeCode {
    /// The code of a road that is drawn as background, or of its label.
    pub fn road(road_type: RoadType) -> Self {
        Self(Self::ROAD.0 + u16::from(road_type.0))
    }

    /// The inverse of [`Self::road`].
    pub fn road_type(self) -> Option<RoadType> {
        (self.0 & 0xFFF0 == Self::ROAD.0).then_some(RoadType((self.0 & 0xF) as u8))
    }
}

/// At which of its level's five display scales (§6.1.1) an item is drawn.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct ScaleFlags(u16);

impl ScaleFlags {
    /// Never drawn.
    pub const NONE: Self = Self(0);
    const MASK: u16 = 0xF800;

    /// Drawn at the first `count` scales; a level has five at most.
    pub const fn first(count: usize) -> Self {
        if count >= 5 {
            Self(Self::MASK)
        } else {
            Self(!(u16::MAX >> count))
        }
    }

    /// Whether the item is drawn at scale `index`, counted from 0.
    pub fn has(self, index: usize) -> bool {
        index < 5 && self.0 & 0x8000 >> index != 0
    }

    /// The flags in bits 15-11 of `word`.
    pub const fn from_word(word: u16) -> Self {
        Self(word & Self::MASK)
    }

    /// The flags in bits 15-11 of a word.
    pub const fn word(self) -> u16 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scale_flags_are_those_of_the_commercial_disc() {
        let words = [0, 1, 2, 3, 5].map(|count| ScaleFlags::first(count).word());
        assert_eq!(words, [0, 0x8000, 0xC000, 0xE000, 0xF800]);
        assert!(ScaleFlags::first(2).has(1) && !ScaleFlags::first(2).has(2));
    }

    #[test]
    fn road_types_fall_in_the_classes_of_the_commercial_disc() {
        for (road_type, class) in [
            (0, 3),
            (2, 5),
            (3, 6),
            (5, 8),
            (6, 8),
            (7, 11),
            (8, 12),
            (9, 13),
            (10, 15),
            (12, 13),
        ] {
            assert_eq!(
                ROAD_CLASSES[usize::from(RoadType(road_type).slot().0)],
                class
            );
        }
    }

    #[test]
    fn background_slots_hold_their_class_codes() {
        for (name, class) in [
            ("green", 31),
            ("water_area", 30),
            ("island", 29),
            ("water_line", 28),
            ("boundary", 26),
            ("site", 25),
            ("railway", 24),
            ("main_road", 16),
        ] {
            let slot = BackgroundSlot::from_name(name).unwrap();
            assert_eq!(
                (BACKGROUND_CLASSES[usize::from(slot.0)], slot.name()),
                (class, Some(name))
            );
        }
    }
}
