//! The way from the headers down to the parcel and the region at one position.

use std::fmt;

use kiwic_emit::{
    Cell, Image, Level, LevelGeometry, Location, MapHeader, Parcel, Pointer, Region, Span,
};
use schemars::JsonSchema;
use serde::Serialize;

use super::{fact, listed};
use crate::Error;
use crate::base::position::LonLat;

/// What `kiwic inspect --at --json` prints.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Lookup {
    /// Longitude and latitude.
    position: [f64; 2],
    /// The way on each map level, coarsest first.
    pub(super) levels: Vec<LevelLookup>,
    /// From the top of the region tree down to a region that the last of these levels lists.
    pub(super) regions: Vec<Region>,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct LevelLookup {
    /// The level's number.
    pub level: Level,
    /// The regular parcel at the position.
    pub cell: Cell,
    #[serde(flatten)]
    location: Location,
    /// The block's parcel management information, if the block exists.
    lists: Option<Span>,
    /// The list entry at the position, if there is one.
    pub entry: Option<Parcel>,
    /// West, south, east and north edge of that entry, or else of the cell.
    outline: [f64; 4],
    /// The header of its main map frame.
    header: Option<MapHeader>,
}

impl Lookup {
    /// On one level, or on all.
    pub(crate) fn new(image: &Image, position: LonLat, only: Option<Level>) -> Result<Self, Error> {
        let levels = image
            .geometry()
            .levels()
            .iter()
            .rev()
            .filter(|level| only.is_none_or(|only| only == level.level));
        let levels = levels
            .map(|level| LevelLookup::new(image, level, position))
            .collect::<Result<Vec<_>, _>>()?;
        let ids = levels
            .last()
            .and_then(|level| level.header.as_ref())
            .filter(|_| image.routing_fault().is_none())
            .map_or(&[][..], |header| &header.regions);
        let candidates = ids
            .iter()
            .map(|id| image.region(id.level, id.number))
            .collect::<Result<Vec<_>, _>>()?;
        // Boxes overlap, so the smallest that holds the position is the likeliest owner.
        let rank = |region: &Region| {
            region.bounds.map_or((true, 0), |bounds| {
                (
                    !bounds.contains(position.lon, position.lat),
                    i64::from(bounds.width().eighths()) * i64::from(bounds.height().eighths()),
                )
            })
        };
        let mut regions = Vec::from_iter(candidates.into_iter().min_by_key(rank));
        while let Some(child) = regions.first()
            && let Some(parent) = child.parent
            && let Some(above) = image
                .region_levels()
                .iter()
                .find(|above| above.level > child.level)
        {
            regions.insert(0, image.region(above.level, parent)?);
        }
        Ok(Self {
            position: [position.lon, position.lat],
            levels,
            regions,
        })
    }
}

impl LevelLookup {
    fn new(image: &Image, geometry: &LevelGeometry, position: LonLat) -> Result<Self, Error> {
        let outside = || {
            Error::data(format!(
                "{position} is outside the coverage, {}",
                image.geometry().coverage()
            ))
        };
        let (level, cell) = (
            geometry.level,
            geometry
                .cell_at(position.lon, position.lat)
                .ok_or_else(outside)?,
        );
        let entry = image.parcel_at(level, position.lon, position.lat)?;
        let mut outline = entry.map_or(geometry.outline(cell, Default::default()), |entry| {
            geometry.outline(entry.cell, entry.extent)
        });
        for edge in [0, 2] {
            // An edge on 180 degrees is west as a west edge and east as an east edge.
            if outline[edge] > 180.0 || edge == 0 && outline[edge] == 180.0 {
                outline[edge] -= 360.0;
            }
        }
        let header = entry
            .filter(|entry| entry.map.is_some())
            .map(|entry| image.map_header(&entry))
            .transpose()?;
        Ok(Self {
            level,
            cell,
            location: geometry.locate(cell),
            lists: image.block_at(level, cell),
            entry,
            outline,
            header,
        })
    }
}

fn frame(pointer: Option<Pointer>) -> String {
    pointer.map_or("none".into(), |pointer| match pointer.second_size {
        Some(second) => format!("{}, second size {second}", pointer.span),
        None => pointer.span.to_string(),
    })
}

impl fmt::Display for Lookup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Position {},{}", self.position[0], self.position[1])?;
        for LevelLookup {
            level,
            cell,
            location,
            lists,
            entry,
            outline: [west, south, east, north],
            header,
        } in &self.levels
        {
            let Location {
                block_set,
                block,
                parcel,
            } = location;
            writeln!(
                f,
                "\nlevel {level} > block set {block_set} > block {block} > parcel {parcel}"
            )?;
            fact(
                f,
                "cell",
                format_args!("row {}, column {}", cell.row, cell.column),
            )?;
            fact(f, "lists", listed(lists))?;
            fact(
                f,
                "form",
                entry.map_or("no frame".into(), |entry| entry.extent.to_string()),
            )?;
            fact(
                f,
                "outline",
                format_args!("{west:.6},{south:.6} to {east:.6},{north:.6}"),
            )?;
            if let Some(entry) = entry {
                fact(f, "main map", frame(entry.map))?;
                fact(f, "guidance", frame(entry.guidance))?;
            }
            if let Some(header) = header {
                fact(
                    f,
                    "unit",
                    format_args!(
                        "{:.2} m by {:.2} m",
                        header.unit_metres[0], header.unit_metres[1]
                    ),
                )?;
                let of_level = header.regions.chunk_by(|a, b| a.level == b.level);
                fact(
                    f,
                    "regions",
                    listed(of_level.map(|ids| {
                        format!(
                            "level {}: {}",
                            ids[0].level,
                            listed(ids.iter().map(|id| id.number))
                        )
                    })),
                )?;
            }
        }
        for region in &self.regions {
            writeln!(
                f,
                "\nrouting level {} > region {}",
                region.level, region.number
            )?;
            fact(f, "bounds", listed(region.bounds))?;
            fact(
                f,
                "children",
                listed(
                    region
                        .children
                        .clone()
                        .last()
                        .map(|last| format!("{} to {last}", region.children.start)),
                ),
            )?;
            fact(f, "frame", frame(region.frame))?;
        }
        Ok(())
    }
}
