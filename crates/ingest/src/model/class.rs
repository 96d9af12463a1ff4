//! The classes that rules sort features into, and what each means by default.

use std::borrow::Cow;

use bincode::{Decode, Encode};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The form of a geometry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Shape {
    /// One position.
    Point,
    /// A polyline.
    Line,
    /// A polygon.
    Area,
}

/// Declares an enum from one table: each variant's name in a project file and its defaults.
macro_rules! classes {
    ($(#[$about:meta])* $name:ident -> $defaults:ty {
        $($(#[$doc:meta])* $variant:ident $text:literal $values:expr,)*
    }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Encode, Decode)]
        #[non_exhaustive]
        pub enum $name { $($(#[$doc])* $variant,)* }

        impl $name {
            pub(super) const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The name that a project file uses.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }

            fn defaults(self) -> $defaults {
                match self { $(Self::$variant => $values,)* }
            }
        }
    };
}

classes! {
    /// A class of road, most important first.
    // Defaults: coarsest map level, routing rank, km/h (0 where cars may not go).
    RoadClass -> (i8, u8, u8) {
        /// A motorway.
        Motorway "motorway" (10, 3, 110),
        /// A trunk road.
        Trunk "trunk" (8, 3, 85),
        /// A primary road.
        Primary "primary" (6, 2, 65),
        /// A secondary road.
        Secondary "secondary" (4, 1, 55),
        /// A tertiary road.
        Tertiary "tertiary" (2, 1, 40),
        /// A minor through road.
        Local "local" (0, 0, 35),
        /// A residential street.
        Residential "residential" (0, 0, 25),
        /// A service road, alley or driveway.
        Service "service" (0, 0, 15),
        /// A farm or forest track.
        Track "track" (0, 0, 0),
        /// A way for walkers or cyclists.
        Path "path" (0, 0, 0),
        /// A ferry line.
        Ferry "ferry" (4, 1, 20),
    }
}

impl RoadClass {
    pub(crate) fn rank(self) -> u8 {
        self.defaults().1
    }

    /// The usual speed in km/h, or `None` where cars may not go unless a rule says so.
    pub fn speed(self) -> Option<u8> {
        Some(self.defaults().2).filter(|&speed| speed > 0)
    }
}

use Shape::{Area, Line, Point};

classes! {
    /// A class of anything but a road.
    // Defaults: the shape that is drawn, coarsest map level (31 is every level).
    Class -> (Shape, i8) {
        /// Open sea.
        Sea "sea" (Area, 31),
        /// Land, where everything else is sea.
        Land "land" (Area, 31),
        /// A lake, pond or reservoir.
        Water "water" (Area, 31),
        /// A river wide enough to be an area.
        Riverbank "riverbank" (Area, 8),
        /// A park, garden or meadow.
        Park "park" (Area, 6),
        /// Woodland.
        Forest "forest" (Area, 6),
        /// A built-up area.
        BuiltUp "built_up" (Area, 6),
        /// An industrial site.
        Industrial "industrial" (Area, 2),
        /// An airport.
        Airport "airport" (Area, 4),
        /// A cemetery.
        Cemetery "cemetery" (Area, 2),
        /// A military site.
        Military "military" (Area, 2),
        /// A university's grounds.
        University "university" (Area, 2),
        /// A hospital's grounds.
        HospitalSite "hospital_site" (Area, 0),
        /// A sports ground.
        Sports "sports" (Area, 0),
        /// A golf course.
        Golf "golf" (Area, 2),
        /// A shopping site.
        Shopping "shopping" (Area, 0),
        /// The shore, drawn with the land on its left.
        Coastline "coastline" (Line, 31),
        /// A river.
        River "river" (Line, 6),
        /// A stream.
        Stream "stream" (Line, 0),
        /// A canal.
        Canal "canal" (Line, 2),
        /// A railway.
        Railway "railway" (Line, 4),
        /// A border between countries.
        CountryBoundary "country_boundary" (Line, 31),
        /// A border between states or provinces.
        StateBoundary "state_boundary" (Line, 8),
        /// A border between municipalities or districts.
        Boundary "boundary" (Line, 2),
        /// A country's name.
        Country "country" (Point, 31),
        /// A state's or province's name.
        State "state" (Point, 10),
        /// A capital city.
        Capital "capital" (Point, 31),
        /// A city.
        City "city" (Point, 10),
        /// A town.
        Town "town" (Point, 6),
        /// A village.
        Village "village" (Point, 4),
        /// A part of a town.
        Suburb "suburb" (Point, 2),
        /// A hamlet or other small named place.
        Hamlet "hamlet" (Point, 0),
        /// An island's name.
        Island "island" (Point, 6),
        /// A filling or charging station.
        Fuel "fuel" (Point, 0),
        /// A hospital.
        Hospital "hospital" (Point, 0),
        /// A railway station or ferry terminal.
        Station "station" (Point, 2),
        /// Any other point of interest.
        Landmark "landmark" (Point, 0),
    }
}

impl Class {
    /// Whether it says where the sea is.
    #[doc(hidden)]
    pub fn is_shore(self) -> bool {
        matches!(self, Self::Coastline | Self::Sea | Self::Land)
    }

    /// The shape that features of this class have.
    pub fn shape(self) -> Shape {
        self.defaults().0
    }

    pub(crate) fn is_border(self) -> bool {
        matches!(
            self,
            Self::CountryBoundary | Self::StateBoundary | Self::Boundary
        )
    }
}

/// What a rule makes of a feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Kind {
    /// A road of this class.
    Road(RoadClass),
    /// A background feature or label of this class.
    Feature(Class),
    /// Nothing: the feature is left out on purpose.
    Skip,
}

impl Kind {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let roads = RoadClass::ALL.iter().copied().map(Self::Road);
        roads
            .chain(Class::ALL.iter().copied().map(Self::Feature))
            .chain([Self::Skip])
    }

    /// The name that a project file uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Road(class) => class.name(),
            Self::Feature(class) => class.name(),
            Self::Skip => "skip",
        }
    }

    pub(crate) fn max_level(self) -> i8 {
        match self {
            Self::Road(class) => class.defaults().0,
            Self::Feature(class) => class.defaults().1,
            Self::Skip => 0,
        }
    }
}

impl Serialize for Kind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Kind {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Self::all().find(|kind| kind.name() == name).ok_or_else(|| {
            // Worded as serde words it, so that callers' suggestions work on it too.
            let known: Vec<_> = Self::all()
                .map(|kind| format!("`{}`", kind.name()))
                .collect();
            serde::de::Error::custom(format!(
                "unknown variant `{name}`, expected one of {}",
                known.join(", ")
            ))
        })
    }
}

impl JsonSchema for Kind {
    fn schema_name() -> Cow<'static, str> {
        "Class".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": "string", "enum": Self::all().map(Self::name).collect::<Vec<_>>() })
    }
}
