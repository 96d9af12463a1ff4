//! Where the nodes of a region are (KIWI §10.12).

use super::RoutingFrame;
use super::counts::COORDINATE_HEADER_BYTES;
use crate::codec::buffer::Buffer;
use crate::codec::cursor::{Cursor, Decoded};
use crate::codec::frame_rules;
use crate::frames::FrameError;
use crate::frames::parts::part;
use crate::frames::put::{Put, in_words};
use crate::{Angle, Bounds, PARCEL_UNITS, Position};

/// The integer lattice that node positions are given on: 4096 units to a parcel.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct NodeLattice {
    /// The south-west corner of the coverage.
    pub origin: Position,
    /// The height of a regular parcel of the finest level.
    pub parcel_height: Angle,
    /// Its width.
    pub parcel_width: Angle,
}

/// A grid of cells, and each node's place in one of them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Coordinates {
    cell_height: u32,
    cell_width: u32,
    /// The rows and columns of the block that encloses the cells.
    block: [u8; 2],
    /// South-west corners.
    pub cells: Vec<Position>,
    /// Cell number, X and Y in 8, 12 and 12 bits.
    pub nodes: Vec<u32>,
}

impl RoutingFrame {
    /// Sets every node's position from its `(x, y)` on the lattice, and returns the box around
    /// the positions as they are stored.
    ///
    /// A cell is `cell_parcels` finest parcels a side, or 4, 16 ... times that if more cells would
    /// be needed than a frame holds. A position is stored to 1/4096 of a cell, rounded down.
    pub fn set_positions(
        &mut self,
        lattice: &NodeLattice,
        cell_parcels: u32,
        points: &[(u32, u32)],
    ) -> Result<Bounds, FrameError> {
        let units = u64::from(PARCEL_UNITS);
        let mut scale = u64::from(cell_parcels.max(1));
        let scaled =
            |&(x, y): &(u32, u32), scale: u64| [u64::from(y) / scale, u64::from(x) / scale];
        let mut cells: Vec<[u64; 2]> = Vec::new();
        let (low, high) = loop {
            cells.clear();
            cells.extend(
                points
                    .iter()
                    .map(|point| scaled(point, scale).map(|at| at / units)),
            );
            cells.dedup();
            cells.sort_unstable();
            cells.dedup();
            let along = |axis: usize| points.iter().map(move |point| scaled(point, scale)[axis]);
            let (low, high) = (
                [0, 1].map(|axis| along(axis).min().unwrap_or(0)),
                [0, 1].map(|axis| along(axis).max().unwrap_or(0)),
            );
            if cells.len() <= Self::MAX_CELLS
                && (0..2).all(|axis| high[axis] / units - low[axis] / units < 255)
            {
                break (low, high);
            }
            scale *= 4;
        };
        let cell_size = |parcel: Angle| {
            crate::codec::buffer::bits(
                "the size of a node grid cell",
                u64::from(parcel.eighths().unsigned_abs()) * scale,
                23,
            )
        };
        let size = [
            cell_size(lattice.parcel_height)?,
            cell_size(lattice.parcel_width)?,
        ];
        let origin = [lattice.origin.latitude, lattice.origin.longitude];
        let offset = |axis: usize, eighths: u64| {
            Angle::from_eighths(origin[axis].eighths() + (eighths % (1 << 30)) as i32)
        };
        let down = |axis: usize, at: u64| offset(axis, at * u64::from(size[axis]) / units);
        let up = |axis: usize, at: u64| offset(axis, (at * u64::from(size[axis])).div_ceil(units));

        let coordinates = &mut self.coordinates;
        [coordinates.cell_height, coordinates.cell_width] = size;
        coordinates.block = [0, 1].map(|axis| (high[axis] / units - low[axis] / units + 1) as u8);
        coordinates.cells.clear();
        coordinates
            .cells
            .extend(cells.iter().map(|&[row, column]| Position {
                latitude: down(0, row * units),
                longitude: down(1, column * units).as_west_edge(),
            }));
        coordinates.nodes.clear();
        coordinates.nodes.extend(points.iter().map(|point| {
            let [y, x] = scaled(point, scale);
            let cell = cells.partition_point(|&cell| cell < [y / units, x / units]);
            ((cell as u64) << 24 | (x % units) << 12 | (y % units)) as u32
        }));
        Ok(wrapped(Bounds {
            south: down(0, low[0]),
            west: down(1, low[1]),
            north: up(0, high[0]),
            east: up(1, high[1]),
        }))
    }

    /// The longitude and latitude of a node, in degrees; `None` if there is no such node.
    pub fn position(&self, node: usize) -> Option<(f64, f64)> {
        let coordinates = &self.coordinates;
        let word = *coordinates.nodes.get(node)?;
        let cell = coordinates.cells.get((word >> 24) as usize)?;
        let degrees = |corner: Angle, at: u32, size: u32| {
            let eighths = f64::from(corner.eighths())
                + f64::from(at & 0xFFF) * f64::from(size) / f64::from(PARCEL_UNITS);
            eighths / f64::from(Angle::PER_DEGREE)
        };
        let longitude = degrees(cell.longitude, word >> 12, coordinates.cell_width);
        Some((
            if longitude > 180.0 {
                longitude - 360.0
            } else {
                longitude
            },
            degrees(cell.latitude, word, coordinates.cell_height),
        ))
    }

    /// The step of [`Self::position`] in longitude and latitude, in degrees.
    pub fn resolution(&self) -> (f64, f64) {
        let step =
            |size: u32| f64::from(size) / f64::from(PARCEL_UNITS) / f64::from(Angle::PER_DEGREE);
        (
            step(self.coordinates.cell_width),
            step(self.coordinates.cell_height),
        )
    }
}

/// Brings a box whose east edge may lie past 180 degrees into the format's range.
fn wrapped(bounds: Bounds) -> Bounds {
    let (west, east) = match bounds.east.eighths() - bounds.west.eighths() {
        0 => (bounds.west.as_west_edge(), bounds.west.as_west_edge()),
        width if width >= Angle::FULL_TURN.eighths() => {
            (Angle::HALF_TURN.as_west_edge(), Angle::HALF_TURN)
        }
        _ => (bounds.west.as_west_edge(), bounds.east.as_east_edge()),
    };
    Bounds {
        west,
        east,
        ..bounds
    }
}

impl Coordinates {
    pub fn clear(&mut self) {
        (self.cell_height, self.cell_width, self.block) = Default::default();
        self.cells.clear();
        self.nodes.clear();
    }

    pub fn encode(&self, out: &mut Vec<u8>) -> Result<(), FrameError> {
        let (cell_bytes, node_bytes) = (6 * self.cells.len(), 4 * self.nodes.len());
        out.words([in_words(COORDINATE_HEADER_BYTES)]);
        out.n24("the height of a node grid cell", self.cell_height)?;
        out.n24("the width of a node grid cell", self.cell_width)?;
        out.put(&self.block);
        out.words(
            [
                COORDINATE_HEADER_BYTES,
                cell_bytes,
                COORDINATE_HEADER_BYTES + cell_bytes,
                node_bytes,
            ]
            .map(in_words),
        );
        for cell in &self.cells {
            out.angle("the south edge of a node grid cell", cell.latitude)?;
            out.angle("the west edge of a node grid cell", cell.longitude)?;
        }
        self.nodes.iter().for_each(|&node| out.put_u32(node));
        Ok(())
    }

    /// Reads the positions of `nodes` nodes, and returns the file offset of the first.
    pub fn read(&mut self, frame: Cursor, nodes: usize) -> Decoded<u64> {
        let mut header = frame;
        let header_bytes = header.size16("header size")?;
        self.cell_height = header.u24("cell height")?;
        self.cell_width = header.u24("cell width")?;
        self.block = header.array("cells in latitude, longitude")?;
        let (start, size) = (
            header.offset16("grid table offset")?,
            header.size16("grid table size")?,
        );
        let mut cells = part(
            &frame,
            &header,
            "grid table",
            start.unwrap_or(0),
            Some(size),
        )?;
        let fits =
            (COORDINATE_HEADER_BYTES..=start.unwrap_or(frame.size())).contains(&header_bytes);
        frame.check(
            fits || frame.is_foreign(),
            frame_rules::SUB_FRAME_PARTS,
            || format!("a header of {header_bytes} bytes does not lie before the grid table"),
        );
        header.check(size % 6 == 0, frame_rules::ROUTING_COUNTS, || {
            format!("a grid table of {size} bytes holds no whole number of cells")
        });
        let (start, size) = (
            header.offset16("coordinate table offset")?,
            header.size16("coordinate table size")?,
        );
        if size != 4 * nodes {
            return Err(header.fault(
                frame_rules::ROUTING_COUNTS,
                format!("{size} bytes of coordinates for {nodes} nodes"),
            ));
        }
        let mut table = part(
            &frame,
            &header,
            "coordinate table",
            start.unwrap_or(0),
            Some(size),
        )?;
        while cells.rest().len() >= 6 {
            self.cells.push(Position {
                latitude: cells.angle("cell south edge")?,
                longitude: cells.angle("cell west edge")?,
            });
        }
        let first = table.offset();
        for node in 0..nodes {
            let word = table.u32("cell, x, y")?;
            let cell = (word >> 24) as usize;
            table.explain(|| {
                format!(
                    "node {node}: cell {cell}, ({}, {})",
                    word >> 12 & 0xFFF,
                    word & 0xFFF
                )
            });
            if cell >= self.cells.len() {
                return Err(table.fault(
                    frame_rules::ROUTING_REFERENCE,
                    format!("node {node} is in cell {cell} of {}", self.cells.len()),
                ));
            }
            self.nodes.push(word);
        }
        Ok(first)
    }
}
