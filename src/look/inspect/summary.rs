//! What an image holds, from its headers and lists alone.

use std::collections::BTreeSet;
use std::fmt;

use kiwic_emit::{
    Extent, FileName, Image, Level, LevelGeometry, ListType, Metadata, RegionLayout, Span, Volume,
};
use schemars::JsonSchema;
use serde::Serialize;

use super::inventory::Inventory;
use super::search::SearchSummary;
use super::{fact, listed};
use crate::look::other_files::INDEX_RECORD;

/// What `kiwic inspect --json` prints.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Summary<'a> {
    /// The data volume.
    volume: &'a Volume,
    /// The statements of `METADATA.KWI` and `SPEC.KWI`.
    metadata: &'a Metadata,
    #[serde(flatten)]
    inventory: Inventory<'a>,
    /// Whether the block records name files.
    block_files: bool,
    /// The list types that the blocks use.
    list_types: BTreeSet<ListType>,
    /// The map levels, finest first.
    levels: Vec<LevelSummary<'a>>,
    /// The form of the region management frame, if there is one.
    region_layout: Option<RegionLayout>,
    /// The routing levels, lowest first.
    routing_levels: Vec<RoutingSummary>,
    /// The search index, if kiwic wrote one.
    search: Option<SearchSummary>,
}

#[derive(Serialize, JsonSchema)]
struct LevelSummary<'a> {
    #[serde(flatten)]
    geometry: &'a LevelGeometry,
    /// The parcel lists of the blocks that exist.
    lists: Tally,
    /// The main map frames.
    map: Tally,
    /// The route guidance frames.
    guidance: Tally,
    /// Parcels that integrate several cells.
    integrated: usize,
    /// Cells that are divided.
    divided: usize,
}

#[derive(Serialize, JsonSchema)]
struct RoutingSummary {
    /// The level's number.
    level: Level,
    /// Regions, with or without data.
    regions: u16,
    /// The routing frames.
    frames: Tally,
}

/// Some frames taken together.
#[derive(Default, Serialize, JsonSchema)]
struct Tally {
    /// How many there are.
    count: u64,
    /// Their bytes.
    bytes: u64,
    /// The bytes of the largest.
    largest: u32,
}

impl Tally {
    fn of(spans: impl Iterator<Item = Span>) -> Self {
        spans.fold(Self::default(), |tally, span| Self {
            count: tally.count + 1,
            bytes: tally.bytes + u64::from(span.size),
            largest: tally.largest.max(span.size),
        })
    }
}

impl<'a> Summary<'a> {
    pub(crate) fn of(image: &'a Image) -> kiwic_emit::Result<Self> {
        let (mut list_types, mut levels) = (BTreeSet::new(), Vec::new());
        // Gathered on the way, so that no list is read twice.
        let mut map_files = BTreeSet::from([FileName::MAIN]);
        let mut tally = |spans: &mut dyn Iterator<Item = Span>| {
            Tally::of(spans.inspect(|span| map_files.extend([span.file])))
        };
        for geometry in image.geometry().levels() {
            let parcels = image.parcels(geometry.level)?;
            list_types.extend(
                parcels
                    .iter()
                    .filter_map(|parcel| parcel.map.or(parcel.guidance))
                    .map(|pointer| pointer.list_type()),
            );
            levels.push(LevelSummary {
                geometry,
                lists: tally(&mut image.blocks(geometry.level)),
                map: tally(&mut parcels.iter().filter_map(|it| Some(it.map?.span))),
                guidance: tally(&mut parcels.iter().filter_map(|it| Some(it.guidance?.span))),
                integrated: parcels
                    .iter()
                    .filter(|parcel| matches!(parcel.extent, Extent::Integrated { .. }))
                    .count(),
                divided: parcels
                    .chunk_by(|a, b| a.cell == b.cell)
                    .filter(|parts| matches!(parts[0].extent, Extent::Part { .. }))
                    .count(),
            });
        }
        let mut routing_levels = Vec::new();
        for routing in image.region_levels() {
            let regions = image.regions(routing.level)?;
            routing_levels.push(RoutingSummary {
                level: routing.level,
                regions: routing.regions,
                frames: tally(&mut regions.iter().filter_map(|it| Some(it.frame?.span))),
            });
        }
        let region_layout = image.region_layout();
        let tables = region_layout
            .iter()
            .flat_map(|it| [it.table, it.traffic_table]);
        let headers = image.management_headers().filter(|it| it.0 < INDEX_RECORD);
        map_files.extend(
            headers
                .map(|it| it.1)
                .chain(tables.flatten())
                .map(|span| span.file),
        );
        Ok(Self {
            volume: image.volume(),
            metadata: image.metadata(),
            inventory: Inventory::of(image, &map_files)?,
            block_files: image.has_block_files(),
            list_types,
            levels,
            region_layout,
            routing_levels,
            search: SearchSummary::of(image)?,
        })
    }

    fn write_volume(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let volume = self.volume;
        writeln!(f, "Volume")?;
        fact(f, "title", &volume.title)?;
        if let Some(name) = self.inventory.volume_id {
            fact(f, "ISO volume", name.escape_debug())?;
        }
        fact(f, "format", &volume.format_version)?;
        fact(f, "data", &volume.data_version)?;
        fact(f, "medium", &volume.media_version)?;
        for (name, identity) in [
            ("maker", &volume.maker),
            ("restricted to", &volume.restricted_to),
            ("system", &volume.system),
        ] {
            fact(
                f,
                name,
                format!(
                    "{} {}",
                    identity.id.as_deref().unwrap_or("none"),
                    identity.text
                )
                .trim_end(),
            )?;
        }
        fact(f, "coverage", volume.coverage)?;
        fact(
            f,
            "background",
            format!(
                "{:?} inside the map, {:?} outside",
                volume.inside, volume.outside
            )
            .to_lowercase(),
        )?;
        fact(f, "header records", listed(self.inventory.records()))?;
        self.metadata
            .statements()
            .try_for_each(|(key, values)| fact(f, key, listed(values)))
    }

    fn write_map(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let files = if self.block_files {
            ", blocks in files"
        } else {
            ""
        };
        writeln!(
            f,
            "\nMain map (list type {}{files})",
            listed(&self.list_types)
        )?;
        writeln!(
            f,
            "  level  grid         block sets  blocks     parcels    division types       display scales"
        )?;
        for LevelSummary {
            geometry: level, ..
        } in &self.levels
        {
            let [grid, sets, blocks, parcels] =
                [level.grid(), level.block_sets, level.blocks, level.parcels]
                    .map(|counts| counts.to_string());
            let (divisions, scales) = (
                listed(level.divisions.iter().flatten()),
                listed(&level.display_scales),
            );
            writeln!(
                f,
                "  {:5}  {grid:11}  {sets:10}  {blocks:9}  {parcels:9}  {divisions:19}  {scales}",
                level.level
            )?;
        }
        writeln!(
            f,
            "\n  level  blocks   frames  integrated  divided  list bytes   map bytes  largest  guidance bytes"
        )?;
        for LevelSummary {
            geometry,
            lists,
            map,
            guidance,
            integrated,
            divided,
        } in &self.levels
        {
            writeln!(
                f,
                "  {:5}  {:6}  {:7}  {integrated:10}  {divided:7}  {:10}  {:10}  {:7}  {:14}",
                geometry.level,
                lists.count,
                map.count,
                lists.bytes,
                map.bytes,
                map.largest,
                guidance.bytes
            )?;
        }
        Ok(())
    }

    fn write_routing(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(layout) = self.region_layout else {
            return writeln!(f, "\nNo route planning data");
        };
        let record_type = layout
            .record_type
            .map_or("null or the maker's own".into(), |code| code.to_string());
        writeln!(
            f,
            "\nRoute planning (record type {record_type}{})",
            if layout.dummy_root {
                ", dummy root"
            } else {
                ""
            }
        )?;
        writeln!(f, "  level  regions  with data       bytes  largest")?;
        for RoutingSummary {
            level,
            regions,
            frames,
        } in &self.routing_levels
        {
            writeln!(
                f,
                "  {level:5}  {regions:7}  {:9}  {:10}  {:7}",
                frames.count, frames.bytes, frames.largest
            )?;
        }
        layout.traffic_table.map_or(Ok(()), |table| {
            writeln!(
                f,
                "  traffic conditions: {table}, in records of {}",
                layout.traffic_record_size
            )
        })
    }
}

impl fmt::Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_volume(f)?;
        self.write_map(f)?;
        self.write_routing(f)?;
        self.search.iter().try_for_each(|search| search.fmt(f))?;
        self.inventory.fmt(f)
    }
}
