//! The data types of KIWI chapter 1, each unit as its own type.

use std::fmt;

use bincode::{Decode, Encode};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Units along each side of a regular parcel, on every level.
pub const PARCEL_UNITS: u32 = 4096;

/// A latitude, longitude or span in 1/8 seconds of arc; north and east are positive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Encode, Decode)]
pub struct Angle(i32);

impl Angle {
    /// Steps in one degree.
    pub const PER_DEGREE: i32 = 28_800;
    /// 90 degrees.
    pub const QUARTER_TURN: Self = Self(90 * Self::PER_DEGREE);
    /// 180 degrees.
    pub const HALF_TURN: Self = Self(180 * Self::PER_DEGREE);
    /// 360 degrees.
    pub const FULL_TURN: Self = Self(360 * Self::PER_DEGREE);

    const SOUTH_OR_WEST: u32 = 1 << 23;

    /// The angle of so many 1/8 seconds.
    pub const fn from_eighths(eighths: i32) -> Self {
        Self(eighths)
    }

    /// The nearest angle to so many degrees.
    pub fn from_degrees(degrees: f64) -> Self {
        Self((degrees * f64::from(Self::PER_DEGREE)).round() as i32)
    }

    /// The angle in 1/8 seconds.
    pub const fn eighths(self) -> i32 {
        self.0
    }

    /// The angle in degrees.
    pub fn degrees(self) -> f64 {
        f64::from(self.0) / f64::from(Self::PER_DEGREE)
    }

    /// The same meridian from 180 W up to, but without, 180 E: the form of a west edge.
    pub const fn as_west_edge(self) -> Self {
        Self((self.0 + Self::HALF_TURN.0).rem_euclid(Self::FULL_TURN.0) - Self::HALF_TURN.0)
    }

    /// The same meridian from past 180 W up to 180 E: the form of an east edge.
    pub const fn as_east_edge(self) -> Self {
        Self(-Self(-self.0).as_west_edge().0)
    }

    /// Decodes the 3-byte sign-and-magnitude field.
    pub(crate) const fn from_field(field: u32) -> Self {
        let magnitude = (field & (Self::SOUTH_OR_WEST - 1)) as i32;
        if field & Self::SOUTH_OR_WEST == 0 {
            Self(magnitude)
        } else {
            Self(-magnitude)
        }
    }
}

impl fmt::Display for Angle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.6}", self.degrees())
    }
}

/// A level number from -31 to 31. A larger number is a coarser level.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    JsonSchema,
    Encode,
    Decode,
)]
#[serde(try_from = "i8", into = "i8")]
pub struct Level(i8);

impl Level {
    /// The code of "no level" in bits 15-10 of a word.
    pub(crate) const NONE_WORD: u16 = 0x8000;

    /// The level of this number, if the format has one.
    pub const fn new(number: i8) -> Option<Self> {
        if -31 <= number && number <= 31 {
            Some(Self(number))
        } else {
            None
        }
    }

    /// The level number.
    pub const fn number(self) -> i8 {
        self.0
    }

    /// The number in bits 15-10 of a word, the other bits 0.
    pub(crate) const fn to_word(self) -> u16 {
        ((self.0 as i16) << 10) as u16
    }

    /// Reads bits 15-10 of a word; -32 stands for none.
    pub(crate) const fn from_word(word: u16) -> Option<Self> {
        Self::new(((word as i16) >> 10) as i8)
    }
}

impl TryFrom<i8> for Level {
    type Error = String;

    fn try_from(number: i8) -> Result<Self, String> {
        Self::new(number).ok_or_else(|| format!("level {number} is outside -31 to 31 (KIWI 6.1.1)"))
    }
}

impl From<Level> for i8 {
    fn from(level: Level) -> Self {
        level.0
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A position as a parcel id (`PID`) holds it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Encode, Decode)]
pub struct Position {
    /// North of the equator.
    pub latitude: Angle,
    /// East of Greenwich.
    pub longitude: Angle,
}

/// A box. One that crosses 180 degrees has its east edge below its west edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Encode, Decode)]
pub struct Bounds {
    /// Lowest latitude.
    pub south: Angle,
    /// Leftmost longitude.
    pub west: Angle,
    /// Uppermost latitude.
    pub north: Angle,
    /// Rightmost longitude.
    pub east: Angle,
}

impl Bounds {
    /// From the south edge to the north edge.
    pub const fn height(&self) -> Angle {
        Angle(self.north.0 - self.south.0)
    }

    /// From the west edge eastwards to the east edge.
    pub const fn width(&self) -> Angle {
        let width = self.east.0 - self.west.0;
        Angle(if width < 0 {
            width + Angle::FULL_TURN.0
        } else {
            width
        })
    }

    /// The narrowest box that holds both, across 180 degrees if need be.
    #[must_use]
    pub fn joined(self, other: Self) -> Self {
        [self.west, other.west]
            .map(|meridian| self.joined_east_of(other, meridian))
            .into_iter()
            .min_by_key(|joined| (joined.width(), joined.west))
            .unwrap_or(self)
    }

    /// The box that holds both, where longitudes count eastwards from `meridian`.
    #[doc(hidden)]
    #[must_use]
    pub fn joined_east_of(self, other: Self, meridian: Angle) -> Self {
        let edges = |of: Self| {
            let west = meridian.0 + (of.west.0 - meridian.0).rem_euclid(Angle::FULL_TURN.0);
            (west, west + of.width().0)
        };
        let (own, others) = (edges(self), edges(other));
        let (west, east) = (Angle(own.0.min(others.0)), Angle(own.1.max(others.1)));
        let (west, east) = match east.0 - west.0 {
            0 => (west.as_west_edge(), west.as_west_edge()),
            width if width >= Angle::FULL_TURN.0 => {
                (Angle::HALF_TURN.as_west_edge(), Angle::HALF_TURN)
            }
            _ => (west.as_west_edge(), east.as_east_edge()),
        };
        Self {
            south: self.south.min(other.south),
            north: self.north.max(other.north),
            west,
            east,
        }
    }

    /// Whether the edges are latitudes and longitudes, and north is not below south.
    pub(crate) fn is_on_earth(&self) -> bool {
        let within = |edge: Angle, limit: Angle| edge.0.abs() <= limit.0;
        self.south <= self.north
            && [self.south, self.north]
                .into_iter()
                .all(|edge| within(edge, Angle::QUARTER_TURN))
            && [self.west, self.east]
                .into_iter()
                .all(|edge| within(edge, Angle::HALF_TURN))
    }

    pub(crate) fn encloses(&self, inner: &Self) -> bool {
        let inset = (inner.west.0 - self.west.0).rem_euclid(Angle::FULL_TURN.0);
        let spans = self.width() == Angle::FULL_TURN || inset + inner.width().0 <= self.width().0;
        spans && self.south <= inner.south && inner.north <= self.north
    }

    /// The box as a coverage, which cannot be empty: where its edges meet, it goes round the Earth.
    pub(crate) fn as_coverage(self) -> Self {
        let west = self.west.as_west_edge();
        let east = match self.east.as_west_edge() == west {
            true => Angle(west.0 + Angle::FULL_TURN.0),
            false => self.east.as_east_edge(),
        };
        Self { west, east, ..self }
    }

    /// West, south, east and north in degrees, the order of a GeoJSON box.
    pub fn degrees(&self) -> [f64; 4] {
        [self.west, self.south, self.east, self.north].map(Angle::degrees)
    }

    /// Whether a position in degrees lies in the box or on its edge.
    pub fn contains(&self, longitude: f64, latitude: f64) -> bool {
        (self.south.degrees()..=self.north.degrees()).contains(&latitude)
            && (longitude - self.west.degrees()).rem_euclid(360.0) <= self.width().degrees()
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{},{} to {},{}",
            self.west, self.south, self.east, self.north
        )
    }
}

impl Serialize for Bounds {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.degrees().serialize(serializer)
    }
}

/// A maker's identity (`MID`): where its office is, and since when.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Encode, Decode)]
pub struct MakerId(pub [u8; 12]);

impl MakerId {
    /// No particular maker.
    pub const NONE: Self = Self([0xFF; 12]);

    /// Marks the frames of kiwic's own design: floor 1 at the oceanic pole of inaccessibility
    /// (48.875 S, 123.4 W), where no real maker has an office, since 2026-01-01.
    pub const KIWIC: Self = Self([
        0x95, 0x7A, 0x70, 0x00, 0xB6, 0x3A, 0x80, 0x00, 0x01, 0x00, 0x29, 0x60,
    ]);
}

impl fmt::Display for MakerId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&hex::encode_upper(self.0))
    }
}

/// The two sizes in which sector addresses (`DSA`) and sector counts (`BS`) are measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SectorSizes {
    pub logical: u16,
    pub physical: u16,
}

impl SectorSizes {
    /// What kiwic writes.
    pub const WRITTEN: Self = Self {
        logical: 32,
        physical: 2048,
    };

    /// Rounds bytes up to whole logical sectors.
    pub const fn pad(self, bytes: u64) -> u64 {
        bytes.next_multiple_of(self.logical as u64)
    }
}

/// A sector address (`DSA`) as stored: sector, side, layer and logical sector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SectorAddress(pub u32);

impl SectorAddress {
    pub const NONE: Self = Self(u32::MAX);

    /// The address of a byte offset, if it is on a logical sector and within reach.
    pub fn of(offset: u64, sizes: SectorSizes) -> Option<Self> {
        let (physical, logical) = (u64::from(sizes.physical), u64::from(sizes.logical));
        let field = (offset / physical) << 8 | (offset % physical / logical);
        u32::try_from(field)
            .ok()
            .filter(|_| offset.is_multiple_of(logical))
            .map(Self)
    }

    /// Bytes from the start of the file.
    pub fn offset(self, sizes: SectorSizes) -> u64 {
        u64::from(self.0 >> 8) * u64::from(sizes.physical)
            + u64::from(self.0 & 0x3F) * u64::from(sizes.logical)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sector_addresses_match_the_commercial_disc() {
        for (field, offset) in [
            (0x0000_0200, 4096),
            (0x0000_0300, 6144),
            (0x03F8_9400, 532_979_712),
            (0x0519_E800, 684_670_976),
            (0x0000_013F, 4064),
        ] {
            assert_eq!(SectorAddress(field).offset(SectorSizes::WRITTEN), offset);
            assert_eq!(
                SectorAddress::of(offset, SectorSizes::WRITTEN),
                Some(SectorAddress(field))
            );
        }
    }

    #[test]
    fn another_makers_sector_sizes_scale_both_parts_of_an_address() {
        let sizes = SectorSizes {
            logical: 256,
            physical: 4096,
        };
        assert_eq!(SectorAddress(0x0000_02C3).offset(sizes), 2 * 4096 + 3 * 256);
    }

    #[test]
    fn offset_between_logical_sectors_or_past_32_gib_has_no_address() {
        assert_eq!(SectorAddress::of(33, SectorSizes::WRITTEN), None);
        assert_eq!(SectorAddress::of(1 << 35, SectorSizes::WRITTEN), None);
    }

    #[test]
    fn boxes_on_both_sides_of_180_degrees_join_across_it() {
        let from = |[west, south, east, north]: [f64; 4]| Bounds {
            west: Angle::from_degrees(west),
            south: Angle::from_degrees(south),
            east: Angle::from_degrees(east),
            north: Angle::from_degrees(north),
        };
        let (fiji, tonga) = (
            from([177.0, -19.0, 179.0, -16.0]),
            from([-176.0, -22.0, -174.0, -18.0]),
        );
        assert_eq!(fiji.joined(tonga), from([177.0, -22.0, -174.0, -16.0]));
        assert_eq!(tonga.joined(fiji), fiji.joined(tonga));
        assert_eq!(fiji.joined(from([178.0, -18.0, 178.5, -17.0])), fiji);
    }

    #[test]
    fn angles_are_sign_and_magnitude() {
        for (field, degrees) in [(0x95F900, -50.0), (0x278D00, 90.0), (0xBE6700, -142.0)] {
            assert_eq!(Angle::from_field(field), Angle::from_degrees(degrees));
        }
        assert_eq!(Angle::from_field(0x0F8700).eighths(), (35 * 60 + 20) * 480);
    }

    #[test]
    fn antimeridian_is_west_as_a_west_edge_and_east_as_an_east_edge() {
        assert_eq!(Angle::HALF_TURN.as_west_edge().degrees(), -180.0);
        assert_eq!(Angle::from_degrees(-180.0).as_east_edge().degrees(), 180.0);
        assert_eq!(Angle::from_degrees(218.0).as_east_edge().degrees(), -142.0);
    }

    #[test]
    fn level_numbers_sit_in_the_top_six_bits() {
        for (number, word) in [(2, 0x0800), (12, 0x3000), (-1, 0xFC00), (-31, 0x8400)] {
            assert_eq!(Level::new(number).map(Level::to_word), Some(word));
            assert_eq!(Level::from_word(word | 0x00FF), Level::new(number));
        }
        assert_eq!(Level::from_word(Level::NONE_WORD), None);
    }

    #[test]
    fn boxes_are_joined_east_of_a_meridian() {
        let joined = |meridian: f64, longitudes: [[f64; 2]; 2]| {
            let [a, b] = longitudes.map(|edges| {
                let [west, east] = edges.map(Angle::from_degrees);
                Bounds {
                    west,
                    east,
                    ..Bounds::default()
                }
            });
            let [west, _, east, _] = a.joined_east_of(b, Angle::from_degrees(meridian)).degrees();
            [west, east]
        };
        let either_side = [[-179.0, -178.0], [175.0, 176.0]];
        assert_eq!(joined(170.0, either_side), [175.0, -178.0]);
        assert_eq!(joined(-180.0, either_side), [-179.0, 176.0]);
        assert_eq!(
            joined(-180.0, [[-180.0, 0.0], [0.0, 180.0]]),
            [-180.0, 180.0]
        );
        assert_eq!(joined(0.0, [[5.0, 5.0]; 2]), [5.0, 5.0]);
    }
}
