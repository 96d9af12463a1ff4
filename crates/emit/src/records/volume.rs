//! The data volume (KIWI §5.1): the first sector of `ALLDATA.KWI`.

use schemars::JsonSchema;
use serde::Serialize;

use crate::codec::buffer::Buffer;
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::rules;
use crate::codec::units::SectorSizes;
use crate::disc::date::DiscDate;
use crate::settings::volume::{FORMAT_NAME, TITLE_SIZE, title};
use crate::{Bounds, Charset, Ground, MakerId, Position, Result, VolumeSettings};

pub(crate) const SIZE: usize = 2048;
pub(crate) const CONTENTS_OFFSET: u64 = 416;
pub(crate) const COVERAGE_OFFSET: u64 = 456;

const FORMAT_VERSION: &str = "FORMAT VERSION KIWI01-22-00\n";

/// What the data volume says.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Volume {
    /// The system that the data is restricted to.
    pub restricted_to: Identity,
    /// Who made the data.
    pub maker: Identity,
    /// The system's identity.
    pub system: Identity,
    /// The version of the format.
    pub format_version: String,
    /// The version of the data.
    pub data_version: String,
    /// The disc's title.
    pub title: String,
    /// What the disc announces.
    pub contents: VolumeContents,
    /// The version of the medium.
    pub media_version: String,
    /// West, south, east and north edge in degrees.
    #[schemars(with = "[f64; 4]")]
    pub coverage: Bounds,
    /// The ground of parcels that have a frame.
    pub inside: Ground,
    /// The ground everywhere else.
    pub outside: Ground,
    #[serde(skip)]
    pub(crate) sectors: SectorSizes,
}

/// A maker id and what follows it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Identity {
    /// The 12-byte id in hexadecimal; none for no particular maker.
    pub id: Option<String>,
    /// The maker's own bytes, with those outside printable ASCII escaped.
    pub text: String,
}

/// The kinds of data that a disc announces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct VolumeContents {
    /// A main map.
    pub main_map: bool,
    /// A routing graph.
    pub route_planning: bool,
    /// A search index.
    pub search_index: bool,
}

/// What the data volume takes from the rest of the disc.
#[derive(Clone, Copy, Debug)]
pub(crate) struct VolumeFacts {
    pub contents: VolumeContents,
    pub coverage: Bounds,
    pub outside: Ground,
    pub charset: Charset,
    pub date: DiscDate,
}

pub(crate) fn encode(settings: &VolumeSettings, facts: &VolumeFacts) -> Result<Vec<u8>> {
    let mut out = Vec::with_capacity(SIZE);
    for (field, size) in settings.maker_fields()?.iter().zip([64, 64, 32]) {
        out.text("maker field", field, size)?;
    }
    let format_version = settings.format_version.as_deref().unwrap_or(FORMAT_VERSION);
    out.text("format version", format_version.as_bytes(), 64)?;
    let (year, month, day) = facts.date.year_month_day();
    let data_version = settings
        .data_version
        .clone()
        .unwrap_or_else(|| format!("{:02}/{month:02}/{day:02}/01", year % 100));
    out.text(
        "data version",
        format!("DATA VERSION {data_version}\n").as_bytes(),
        64,
    )?;
    out.text("title", &title(&settings.title, facts.charset)?, TITLE_SIZE)?;
    let VolumeContents {
        main_map,
        route_planning,
        search_index,
    } = facts.contents;
    out.put_u16(
        u16::from(main_map) << 15 | u16::from(route_planning) << 14 | u16::from(search_index) << 13,
    );
    out.zeros(6);
    out.text("media version", settings.media_version.as_bytes(), 32)?;
    let Bounds {
        south,
        west,
        north,
        east,
    } = facts.coverage;
    out.parcel_id(
        "south-west corner",
        Position {
            latitude: south,
            longitude: west,
        },
    )?;
    out.parcel_id(
        "north-east corner",
        Position {
            latitude: north,
            longitude: east.as_east_edge(),
        },
    )?;
    out.put_u16(SectorSizes::WRITTEN.logical);
    out.put_u16(SectorSizes::WRITTEN.physical);
    out.put_u16(u16::from(facts.outside == Ground::Sea) << 14);
    // Like the commercial disc, leave the level information empty: chapters 6 and 9 hold it.
    out.align(SIZE);
    Ok(out)
}

impl Volume {
    pub(crate) fn read(cursor: &mut Cursor, charset: Charset) -> Decoded<Self> {
        let restricted_to = identity(cursor, "restricted to", 64)?;
        let maker = identity(cursor, "maker", 64)?;
        let system = identity(cursor, "system", 32)?;
        let format_version = text(cursor, "format version", 64, Charset::LATIN_1)?;
        if !format_version.replace('_', " ").starts_with(FORMAT_NAME) {
            return Err(cursor.fault(rules::FORMAT_VERSION, "this is no KIWI data volume: its format version does not start with FORMAT VERSION KIWI"));
        }
        let data_version = text(cursor, "data version", 64, Charset::LATIN_1)?;
        let title = text(cursor, "title", TITLE_SIZE as usize, charset)?;
        // The other bits of the contents have no known meaning.
        let [flags, ..] = cursor.array::<8>("contents")?;
        let contents = VolumeContents {
            main_map: flags & 0x80 != 0,
            route_planning: flags & 0x40 != 0,
            search_index: flags & 0x20 != 0,
        };
        let media_version = text(cursor, "media version", 32, Charset::LATIN_1)?;
        let (south_west, north_east) = (
            cursor.parcel_id("south-west corner")?,
            cursor.parcel_id("north-east corner")?,
        );
        let coverage = Bounds {
            south: south_west.latitude,
            west: south_west.longitude,
            north: north_east.latitude,
            east: north_east.longitude,
        };
        let sectors = sector_sizes(cursor)?;
        let background = cursor.u16("default background")?;
        cursor.reserved_bits(background, 0x3FFF);
        let [inside, outside] = [15, 14].map(|bit| {
            if background >> bit & 1 == 1 {
                Ground::Sea
            } else {
                Ground::Land
            }
        });
        cursor.explain(|| format!("{inside:?} inside the map, {outside:?} outside").to_lowercase());
        cursor.reserved_bytes(14)?;
        cursor.bytes("level management information", 256)?;
        cursor.reserved_bytes(1300)?;
        Ok(Self {
            restricted_to,
            maker,
            system,
            format_version,
            data_version,
            title,
            contents,
            media_version,
            coverage: coverage.as_coverage(),
            inside,
            outside,
            sectors,
        })
    }
}

fn sector_sizes(cursor: &mut Cursor) -> Decoded<SectorSizes> {
    let logical = cursor.u16("logical sector size")?;
    if ![32, 64, 128, 256].contains(&logical) {
        return Err(cursor.fault(
            rules::SECTOR_SIZE,
            format!("a logical sector of {logical} bytes, not 32, 64, 128 or 256"),
        ));
    }
    let physical = cursor.u16("sector size")?;
    if !physical.is_multiple_of(logical) || !(1..=64).contains(&(physical / logical)) {
        return Err(cursor.fault(
            rules::SECTOR_SIZE,
            format!("a sector of {physical} bytes is not 1 to 64 logical sectors of {logical}"),
        ));
    }
    Ok(SectorSizes { logical, physical })
}

pub(crate) fn without_padding(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes
        .iter()
        .rposition(|&byte| byte != 0)
        .map_or(0, |last| last + 1)]
}

fn text(cursor: &mut Cursor, name: &'static str, size: usize, charset: Charset) -> Decoded<String> {
    let text = charset.decode(without_padding(cursor.bytes(name, size)?));
    let text = text.trim_end().replace(char::is_control, "\u{FFFD}");
    cursor.explain(|| text.clone());
    Ok(text)
}

fn identity(cursor: &mut Cursor, name: &'static str, size: usize) -> Decoded<Identity> {
    let id = cursor.maker_id(name)?;
    let text = without_padding(cursor.bytes("maker's text", size - id.0.len())?)
        .escape_ascii()
        .to_string();
    cursor.explain(|| text.clone());
    Ok(Identity {
        id: (id != MakerId::NONE).then(|| id.to_string()),
        text,
    })
}
