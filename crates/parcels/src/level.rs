//! One level as the tiler sees it: a lattice, a grid of groups of parcels, and display scales.

use kiwic_emit::LevelGeometry;
use kiwic_emit::frames::ClassSlots;
use kiwic_emit::frames::codes::ScaleFlags;
use kiwic_ingest::{Bounds, Eighths, Grid, GridLevel, Point};

use crate::pins::{Division, Pinned, pins_of};
use crate::{ParcelSettings, Result};

/// What a level cannot show.
#[derive(Clone, Copy)]
pub(crate) struct Blur {
    /// The width of a unit over its height.
    pub(crate) aspect: f64,
    pub(crate) tolerance: f64,
    /// In units.
    pub(crate) pixel: f64,
}

const METRES_PER_DEGREE: f64 = 111_133.0;
/// The pixel of the OGC's standard display, in metres.
const PIXEL: f64 = 0.000_28;
/// Labels are spaced as for a sensible scale even if the project declares an odd one.
const PIXEL_UNITS: (f64, f64) = (1.0, 64.0);
/// A fine tolerance also keeps close roads apart, and 0 merges none.
const TOLERANCES_IN_A_PIXEL: f64 = 2.5;
/// Room for a header's region list, its lists of neighbours, and padding.
const HEADER_GROWTH: usize = 256;
/// The bits of a group's row, and of its column, in its key.
const KEY_BITS: u32 = 16;

pub(crate) struct Level {
    grid: GridLevel,
    /// Its place among the levels, from the finest.
    pub(crate) index: usize,
    pub(crate) on_disc: kiwic_emit::Level,
    /// The coverage on this level's lattice.
    pub(crate) bounds: Bounds,
    /// The side of a group: an aligned square of parcels that is tiled as one piece of work.
    pub(crate) group_side: i32,
    /// The longest side of an integrated parcel that is not pinned.
    pub(crate) integrated_side: i32,
    /// The division types, fewest parts first.
    pub(crate) divisions: Vec<Division>,
    pub(crate) pins: Vec<Pinned>,
    /// The display scales, largest first. Never empty.
    pub(crate) scales: Vec<DisplayScale>,
    /// For road, background and name frames.
    pub(crate) class_slots: [ClassSlots; 3],
    /// The bytes that the size target leaves for roads, background and names.
    pub(crate) room: usize,
    /// The height of a unit on the ground.
    pub(crate) unit_metres: f64,
    pub(crate) tolerance: f64,
    pub(crate) min_area: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct DisplayScale {
    /// The height of a pixel in units.
    pub(crate) pixel: f64,
    /// The flags of this scale and all larger ones.
    pub(crate) flags: ScaleFlags,
}

impl Level {
    pub(crate) fn new(
        grid: &Grid,
        index: usize,
        disc: &LevelGeometry,
        settings: &ParcelSettings,
    ) -> Result<Self> {
        let level = grid.levels[index];
        let corner = grid.bounds().max;
        let unit_degrees = f64::from(grid.parcel_height.0)
            / f64::from(Eighths::PER_DEGREE)
            / f64::from(Grid::UNITS);
        let unit_metres = unit_degrees * METRES_PER_DEGREE * f64::from(1 << level.shift);
        let types = (1..).zip(disc.divisions).filter_map(|(number, parts)| {
            Some(Division {
                number,
                parts: parts?,
            })
        });
        let mut divisions: Vec<_> = types.collect();
        divisions.sort_by_key(|division| division.parts.rows * division.parts.columns);
        // An integrated parcel lies inside one block (KIWI §6.3.1.1).
        let integration = u32::from(settings.integration)
            .min(disc.parcels.rows)
            .min(disc.parcels.columns);
        let integrated_side = integration as i32 * Grid::UNITS;
        let pins = pins_of(&settings.pins, (grid, level), disc.parcels, &divisions)?;
        Ok(Self {
            grid: level,
            index,
            on_disc: disc.level,
            bounds: Bounds {
                min: Point::default(),
                max: Point {
                    x: corner.x >> level.shift,
                    y: corner.y >> level.shift,
                },
            },
            group_side: pins
                .iter()
                .map(Pinned::group_side)
                .fold(integrated_side, i32::max),
            integrated_side,
            divisions,
            pins,
            scales: display_scales(&disc.display_scales, unit_metres),
            class_slots: disc.class_slots(),
            room: (settings.size_target as usize)
                .saturating_sub(disc.header_size() + HEADER_GROWTH),
            unit_metres,
            tolerance: settings.tolerance,
            min_area: settings.min_area,
        })
    }

    pub(crate) fn number(&self) -> i8 {
        self.grid.number
    }

    pub(crate) fn is_finest(&self) -> bool {
        self.index == 0
    }

    pub(crate) fn shows(&self, max_level: i8) -> bool {
        self.grid.shows(max_level)
    }

    /// Whether an area of so many square units of the finest level is large enough for this one.
    pub(crate) fn shows_area(&self, finest_size: f64) -> bool {
        self.is_finest() || finest_size / (self.unit() * self.unit()) >= self.min_area
    }

    /// Its unit in units of the finest level.
    pub(crate) fn unit(&self) -> f64 {
        f64::from(1 << self.grid.shift)
    }

    /// The nearest point of this level's lattice to one of the finest.
    pub(crate) fn place(&self, point: Point) -> Point {
        let (shift, half) = (self.grid.shift, 1 << self.grid.shift >> 1);
        Point {
            x: (point.x + half) >> shift,
            y: (point.y + half) >> shift,
        }
    }

    /// A line of the finest lattice on this one, without repeated points.
    pub(crate) fn place_line(&self, line: &[Point]) -> Vec<Point> {
        let mut placed: Vec<_> = line.iter().map(|&point| self.place(point)).collect();
        placed.dedup();
        placed
    }

    pub(crate) fn to_finest(&self, point: Point) -> Point {
        Point {
            x: point.x << self.grid.shift,
            y: point.y << self.grid.shift,
        }
    }

    /// The box of the groups that a box reaches. An edge belongs to the group north or east of it.
    pub(crate) fn groups_round(&self, Bounds { min, max }: Bounds) -> Bounds {
        let (side, limit) = (self.group_side, self.bounds.max);
        let start = |value: i32, limit: i32| value.clamp(0, limit - 1) & -side;
        let end = |value, limit| (start(value, limit) + side).min(limit);
        Bounds {
            min: Point {
                x: start(min.x, limit.x),
                y: start(min.y, limit.y),
            },
            max: Point {
                x: end(max.x, limit.x),
                y: end(max.y, limit.y),
            },
        }
    }

    /// The spill key of the group with this point, which is not on the coverage's far edges.
    /// Coarse levels come first, since their groups take longest.
    pub(crate) fn group_key(&self, point: Point) -> u64 {
        let [row, column] =
            [point.y, point.x].map(|units| (units >> self.group_side.ilog2()) as u64);
        (u64::from(!(self.index as u8)) << KEY_BITS | row) << KEY_BITS | column
    }

    /// The corner of the group nearest to a point of the finest lattice.
    pub(crate) fn group_near(&self, finest: Point) -> Point {
        let at = self.place(finest);
        self.groups_round(Bounds { min: at, max: at }).min
    }

    /// The level and the box of the group with this key.
    pub(crate) fn group(levels: &[Self], key: u64) -> (&Self, Bounds) {
        let level = &levels[usize::from(!((key >> (2 * KEY_BITS)) as u8))];
        let [y, x] = [key >> KEY_BITS, key].map(|index| i32::from(index as u16) * level.group_side);
        (
            level,
            level.groups_round(Bounds {
                min: Point { x, y },
                max: Point { x, y },
            }),
        )
    }

    /// How its roads are generalised where a unit is `aspect` times as wide as it is high.
    pub(crate) fn blur(&self, aspect: f64) -> Blur {
        Blur {
            aspect,
            tolerance: self.tolerance,
            pixel: self.scales[0]
                .pixel
                .min(TOLERANCES_IN_A_PIXEL * self.tolerance),
        }
    }

    pub(crate) fn smallest_scale(&self) -> DisplayScale {
        self.scales[self.scales.len() - 1]
    }

    /// At how many scales a text of `width` pixels is no longer than `room` units. The finest
    /// level is the last chance, so at its largest scale any text will do.
    pub(crate) fn scales_with_room(&self, width: f64, room: u32) -> usize {
        let fitting = self
            .scales
            .iter()
            .take_while(|scale| width * scale.pixel <= f64::from(room))
            .count();
        fitting.max(usize::from(self.is_finest()))
    }
}

fn display_scales(denominators: &[u32], unit_metres: f64) -> Vec<DisplayScale> {
    let pixel = |denominator: u32| {
        (f64::from(denominator) * PIXEL / unit_metres).clamp(PIXEL_UNITS.0, PIXEL_UNITS.1)
    };
    let mut order: Vec<_> = denominators
        .iter()
        .copied()
        .zip(0..)
        .filter(|&(denominator, _)| denominator > 0)
        .collect();
    order.sort_unstable();
    let mut word = 0;
    let mut scales = Vec::new();
    for (denominator, place) in order {
        word |= ScaleFlags::first(1).word() >> place;
        scales.push(DisplayScale {
            pixel: pixel(denominator),
            flags: ScaleFlags::from_word(word),
        });
    }
    if scales.is_empty() {
        scales.push(DisplayScale {
            pixel: PIXEL_UNITS.0,
            flags: ScaleFlags::NONE,
        });
    }
    scales
}
