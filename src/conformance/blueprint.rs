//! The plan of one valid disc: its grid, the form of its parcels, its settings and its roads.

use kiwic_emit::{
    Angle, Cell, Charset, Counts, Extent, Grid, Level, LevelSettings, PARCEL_UNITS, Position,
    Settings,
};

use super::network::Network;
use super::tile::{Contents, Tile};
use crate::Error;

/// A position on the finest level's lattice: units east and north of the coverage's corner.
pub(super) type Point = [u32; 2];

/// One map level. Each pair is rows and columns.
#[derive(Debug, Clone, Copy)]
pub(super) struct LevelPlan {
    pub number: i8,
    pub block_sets: [u32; 2],
    pub blocks: [u32; 2],
    pub parcels: [u32; 2],
}

pub(super) const fn level(
    number: i8,
    block_sets: [u32; 2],
    blocks: [u32; 2],
    parcels: [u32; 2],
) -> LevelPlan {
    LevelPlan {
        number,
        block_sets,
        blocks,
        parcels,
    }
}

impl LevelPlan {
    pub fn grid(&self) -> [u32; 2] {
        [0, 1].map(|axis| self.block_sets[axis] * self.blocks[axis] * self.parcels[axis])
    }

    pub fn level(&self) -> Level {
        Level::new(self.number).unwrap_or_default()
    }
}

#[derive(Debug, Clone)]
pub(super) struct Blueprint {
    /// Longitude and latitude of the coverage's south-west corner.
    pub corner: [f64; 2],
    /// Width and height of a finest parcel, in 1/8 seconds.
    pub parcel: [i32; 2],
    /// Finest first.
    pub levels: Vec<LevelPlan>,
    /// Lines of a project file.
    pub settings: String,
    pub network: Network,
    /// The finest cell from which the network's positions count.
    pub site: Cell,
    /// Frames of the finest level that are given; other cells get a regular one if a road is there.
    pub tiles: Vec<Tile>,
    pub charset: Charset,
    /// What each label starts with.
    pub label: &'static str,
    /// Adds to the first frame of the finest level.
    pub fill: fn(&mut Contents) -> Result<(), Error>,
}

impl Default for Blueprint {
    /// The town lies across a border of block sets one way and of blocks the other.
    fn default() -> Self {
        Self {
            corner: [11.0, 48.0],
            parcel: [900, 600],
            levels: vec![
                level(0, [2, 2], [2, 2], [4, 4]),
                level(2, [1, 1], [2, 2], [2, 2]),
                level(4, [1, 1], [1, 1], [1, 1]),
            ],
            settings: String::new(),
            network: Network::town(),
            site: Cell::new(7, 3),
            tiles: Vec::new(),
            charset: Charset::LATIN_1,
            label: "Parcel",
            fill: |_| Ok(()),
        }
    }
}

impl Blueprint {
    pub fn with(mut self, settings: &str) -> Self {
        self.settings = format!("{}{settings}\n", self.settings);
        self
    }

    /// Divides a cell, counted from the site, into so many rows and columns of parts.
    pub fn divided(mut self, [row, column]: [u32; 2], division: u8, parts: [u8; 2]) -> Self {
        let cell = Cell::new(self.site.row + row, self.site.column + column);
        for (row, column) in
            (0..parts[0]).flat_map(|row| (0..parts[1]).map(move |column| (row, column)))
        {
            self.tiles.push(Tile {
                level: 0,
                cell,
                extent: Extent::Part {
                    division,
                    row,
                    column,
                },
                parts: parts.map(u32::from),
            });
        }
        self
    }

    /// Integrates cells from one that is counted from the site.
    pub fn integrated(mut self, [row, column]: [u32; 2], [rows, columns]: [u8; 2]) -> Self {
        let cell = Cell::new(self.site.row + row, self.site.column + column);
        self.tiles.push(Tile {
            extent: Extent::Integrated { rows, columns },
            ..Tile::regular(0, cell)
        });
        self
    }

    /// How many finest parcels lie along a side of a parcel of level number `index`.
    pub fn scale(&self, index: usize) -> u32 {
        self.levels[0].grid()[0] / self.levels[index].grid()[0]
    }

    /// The lattice position of the site's corner.
    pub fn origin(&self) -> Point {
        [self.site.column, self.site.row].map(|index| index * PARCEL_UNITS)
    }

    /// Longitude and latitude of a lattice position.
    pub fn degrees(&self, point: Point) -> [f64; 2] {
        let [longitude, latitude] = [0, 1].map(|axis| {
            self.corner[axis]
                + f64::from(point[axis]) * f64::from(self.parcel[axis])
                    / f64::from(PARCEL_UNITS)
                    / f64::from(Angle::PER_DEGREE)
        });
        // Nine places are a tenth of a millimetre, and keep the manifest legible.
        [
            if longitude > 180.0 {
                longitude - 360.0
            } else {
                longitude
            },
            latitude,
        ]
        .map(|degrees| (degrees * 1e9).round() / 1e9)
    }

    pub fn grid(&self) -> Grid {
        Grid {
            south_west: Position {
                latitude: Angle::from_degrees(self.corner[1]),
                longitude: Angle::from_degrees(self.corner[0]),
            },
            parcel_height: Angle::from_eighths(self.parcel[1]),
            parcel_width: Angle::from_eighths(self.parcel[0]),
            parcels: self.levels[0].grid().into(),
            levels: self
                .levels
                .iter()
                .enumerate()
                .map(|(index, plan)| (plan.level(), self.scale(index).ilog2() as u8))
                .collect(),
        }
    }

    /// The settings, with every level's counts and the date pinned.
    pub fn resolved_settings(&self) -> Result<Settings, Error> {
        let text = format!("medium.date = \"2026-01-01\"\n{}", self.settings);
        let mut settings: Settings = toml::from_str(&text).map_err(Error::usage)?;
        let tables = &mut settings.layout.levels;
        for plan in &self.levels {
            let index = tables
                .iter()
                .position(|table| table.level == plan.level())
                .unwrap_or_else(|| {
                    tables.push(LevelSettings::default());
                    tables.len() - 1
                });
            let table = &mut tables[index];
            table.level = plan.level();
            [
                table.block_sets,
                table.blocks_per_set,
                table.parcels_per_block,
            ] = [plan.block_sets, plan.blocks, plan.parcels]
                .map(|counts| Some(Counts::from(counts)));
        }
        Ok(settings)
    }
}
