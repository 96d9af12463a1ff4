//! Encodes the regions of one level in parallel, and stores them in order.

use kiwic_emit::frames::{FrameError, NodeLattice, RoutingCounts};
use kiwic_emit::{Angle, Bounds, Cell, FrameWriter, Level, Position, RegionEntry};
use kiwic_ingest::{Grid, parallel};

use crate::capacity::LOGICAL_SECTOR;
use crate::frame::FrameBuilder;
use crate::numbering::Numbering;
use crate::partition::Region;
use crate::{Error, LevelStatistics};

/// A region's frame and what is known of it; all empty if it has no node of its own level.
#[derive(Default)]
struct Encoded {
    bytes: Vec<u8>,
    cells: Vec<Cell>,
    extent: Option<Bounds>,
    counts: RoutingCounts,
    boundary_nodes: usize,
}

pub(crate) struct LevelWriter<'a> {
    numbering: Numbering<'a>,
    level: Level,
    lattice: NodeLattice,
    /// The finest parcels along each side of a cell of the node grid.
    cell_parcels: u32,
    timed: bool,
}

impl<'a> LevelWriter<'a> {
    pub fn new(numbering: Numbering<'a>, grid: &Grid, timed: bool) -> Self {
        let number = 2 * (numbering.tier as i8 + 1);
        let [latitude, longitude, parcel_height, parcel_width] =
            [grid.south, grid.west, grid.parcel_height, grid.parcel_width]
                .map(|angle| Angle::from_eighths(angle.0));
        // As on the commercial disc, a cell is a parcel of the map level with the same number.
        let map_level = grid.levels.iter().rfind(|level| level.number <= number);
        Self {
            numbering,
            level: Level::new(number).unwrap_or_default(),
            lattice: NodeLattice {
                origin: Position {
                    latitude,
                    longitude,
                },
                parcel_height,
                parcel_width,
            },
            cell_parcels: map_level.map_or(1, |level| 1 << level.shift),
            timed,
        }
    }

    /// Takes the extents of the level below, and returns this level's, each of which holds the
    /// region's own nodes and its children.
    pub fn write(
        &self,
        below: &[Option<Bounds>],
        writer: &mut FrameWriter,
        progress: impl Fn(f64) + Sync,
    ) -> Result<(Vec<Option<Bounds>>, LevelStatistics), Error> {
        let regions = self.numbering.regions();
        let mut extents = Vec::with_capacity(regions.len());
        let mut statistics = LevelStatistics {
            level: self.level.number(),
            ..LevelStatistics::default()
        };
        let mut link_records = 0;
        let encode = |builder: &mut FrameBuilder, (region, number)| {
            self.encode(builder, region, number)
                .map_err(|cause| kiwic_emit::Error::Unwritable {
                    place: format!("routing level {} > region {number}", self.level),
                    cause: cause.to_string(),
                })
        };
        parallel::ordered_with(
            regions.iter().zip(0..).map(Ok),
            FrameBuilder::default,
            encode,
            |encoded| {
                let region = &regions[extents.len()];
                let children = below[region.children.clone()].iter().flatten().copied();
                let mut boxes = children.chain(encoded.extent).peekable();
                let join = |a: Bounds, b| a.joined_east_of(b, self.lattice.origin.longitude);
                let extent = boxes.peek().copied().map(|first| boxes.fold(first, join));
                writer.push_region(RegionEntry {
                    level: self.level,
                    number: extents.len() as u16,
                    bounds: extent,
                    parent: region.parent.map(|parent| parent as u16),
                    children: region.children.start as u16..region.children.end as u16,
                    frame: &encoded.bytes,
                    cells: &encoded.cells,
                })?;
                extents.push(extent);
                link_records += encoded.counts.link_records as u64;
                encoded.count_in(&mut statistics);
                progress(extents.len() as f64 / regions.len() as f64);
                Ok(())
            },
        )?;
        Ok((
            extents,
            LevelStatistics {
                links: link_records / 2,
                ..statistics
            },
        ))
    }

    fn encode(
        &self,
        builder: &mut FrameBuilder,
        region: &Region,
        number: u16,
    ) -> Result<Encoded, FrameError> {
        builder.fill(&self.numbering, region, number, self.timed)?;
        let FrameBuilder {
            frame,
            points,
            cells,
            ..
        } = builder;
        if points.is_empty() {
            return Ok(Encoded::default());
        }
        let bounds = frame.set_positions(&self.lattice, self.cell_parcels, points)?;
        let counts = frame.counts();
        let mut bytes = Vec::with_capacity(counts.size());
        frame.encode(&mut bytes)?;
        Ok(Encoded {
            bytes,
            cells: cells
                .iter()
                .map(|cell| Cell {
                    row: cell.row.into(),
                    column: cell.column.into(),
                })
                .collect(),
            extent: Some(bounds),
            counts,
            boundary_nodes: (0..counts.nodes)
                .filter(|&node| frame.is_boundary(node))
                .count(),
        })
    }
}

impl Encoded {
    fn count_in(&self, statistics: &mut LevelStatistics) {
        let bytes = self.bytes.len().next_multiple_of(LOGICAL_SECTOR) as u64;
        statistics.regions += 1;
        statistics.nodes += self.counts.nodes as u64;
        statistics.boundary_nodes += self.boundary_nodes as u64;
        statistics.turn_bans += self.counts.regulations as u64;
        statistics.bytes += bytes;
        statistics.largest_region_bytes = statistics.largest_region_bytes.max(bytes);
    }
}
