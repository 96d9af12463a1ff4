//! Small discs made of chosen parcels and regions.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::disc::files::DiscFiles;
use crate::frames::codes::ScaleFlags;
use crate::frames::{
    BackgroundFrame, GuidanceFrame, Guide, Link, LinkIds, RoadFrame, RoutingFrame,
};
use crate::testing::{hex, level};
use crate::*;

pub(super) const ABSENT: &str = "FFFFFFFF 0000 ";

#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub grid: Grid,
    pub settings: Settings,
    /// Each with whether it has guidance.
    pub parcels: Vec<(Level, Cell, Extent, bool)>,
    pub regions: Vec<SampleRegion>,
    /// Sub-frames of round sizes and no meaning, so that addresses are easy to work out.
    pub filler: bool,
}

#[derive(Clone, Debug)]
pub(super) struct SampleRegion {
    pub level: Level,
    pub number: u16,
    pub parent: Option<u16>,
    pub children: Range<u16>,
    pub has_data: bool,
    pub cells: Vec<Cell>,
}

pub(super) fn part(division: u8, row: u8, column: u8) -> Extent {
    Extent::Part {
        division,
        row,
        column,
    }
}

pub(super) fn position(longitude: f64, latitude: f64) -> Position {
    Position {
        latitude: Angle::from_degrees(latitude),
        longitude: Angle::from_degrees(longitude),
    }
}

/// From 35 N, 139 E to 36 N, 140 E.
pub(super) fn region_bounds() -> Bounds {
    let [west, south, east, north] = [139.0, 35.0, 140.0, 36.0].map(Angle::from_degrees);
    Bounds {
        south,
        west,
        north,
        east,
    }
}

impl Sample {
    pub fn new(grid: Grid) -> Self {
        Self {
            grid,
            settings: Settings::default(),
            parcels: Vec::new(),
            regions: Vec::new(),
            filler: false,
        }
    }

    /// One level of so many parcels a side, from 35 N, 139 E.
    pub fn square(side: u32) -> Self {
        Self::new(Grid {
            south_west: position(139.0, 35.0),
            levels: vec![(level(0), 0)],
            ..crate::testing::default_grid(side)
        })
    }

    /// Supplement 3-1 of chapter 6: of 4 x 4 parcels the second is divided in four, and the
    /// fourth and eighth are integrated. Each frame ends in an extended frame of 32 bytes.
    pub fn supplement() -> Self {
        let mut sample = Self::square(4);
        sample.layout().payloads.push(Payload::new(
            PayloadSlots::MapExtended,
            0,
            Opaque::Hex("EE".repeat(32)),
        ));
        sample.add([0, 0], Extent::Regular, true).add(
            [0, 3],
            Extent::Integrated {
                rows: 2,
                columns: 1,
            },
            false,
        );
        for (row, column) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            sample.add([0, 1], part(1, row, column), (row, column) == (0, 0));
        }
        sample
    }

    /// Adds two regions on level 4, the second without data, and two under the first on level 2.
    pub fn with_regions(mut self) -> Self {
        for (number, has_data, children) in [(0, true, 0..2), (1, false, 0..0)] {
            self.regions.push(SampleRegion {
                level: level(4),
                number,
                parent: None,
                children,
                has_data,
                cells: Vec::new(),
            });
            let cells = vec![Cell::new(0, 0), Cell::new(1, 3 * u32::from(number))];
            self.regions.push(SampleRegion {
                level: level(2),
                number,
                parent: Some(0),
                children: 0..0,
                has_data: true,
                cells,
            });
        }
        self
    }

    pub fn with_filler(self) -> Self {
        Self {
            filler: true,
            ..self
        }
    }

    pub fn layout(&mut self) -> &mut LayoutSettings {
        &mut self.settings.layout
    }

    /// Adds a parcel to the finest level.
    pub fn add(&mut self, [row, column]: [u32; 2], extent: Extent, guided: bool) -> &mut Self {
        self.parcels.push((
            self.grid.levels[0].0,
            Cell::new(row, column),
            extent,
            guided,
        ));
        self
    }

    pub fn geometry(&self) -> Result<Geometry> {
        Geometry::resolve(&self.grid, &self.settings.layout)
    }

    /// Deals the frames out to so many frame files.
    pub fn frame_files(&self, count: usize) -> Result<Vec<FrameFile>> {
        let geometry = self.geometry()?;
        let mut writers = (0..count)
            .map(|_| FrameWriter::temporary(&std::env::temp_dir()))
            .collect::<Result<Vec<_>>>()?;
        for (index, &(level, cell, extent, guided)) in self.parcels.iter().enumerate() {
            let [road, background, name, guidance] = match self.filler {
                true => [
                    vec![0xAA; 20],
                    vec![0xBB; 30],
                    vec![0xCC; 10],
                    vec![0xDD; 32],
                ],
                false => sub_frames(geometry.level(level).unwrap(), extent, index as u32 + 1),
            };
            let guidance = if guided { &guidance[..] } else { &[] };
            writers[index % count].push_parcel(&ParcelEntry {
                level,
                cell,
                extent,
                road: &road,
                background: &background,
                name: &name,
                guidance,
            })?;
        }
        for (
            index,
            SampleRegion {
                level,
                number,
                parent,
                children,
                has_data,
                cells,
            },
        ) in self.regions.iter().cloned().enumerate()
        {
            let mut frame = Vec::new();
            match (has_data, self.filler) {
                (false, _) => {}
                (true, false) => RoutingFrame::new(number).encode(&mut frame).unwrap(),
                // A basic sub-frame up to byte 142, and an extended one up to byte 206.
                (true, true) => {
                    frame = hex(&format!(
                        "0037 0000 FF000000 00000037 0010 {} 00000047 0020 {} {}",
                        ABSENT.repeat(8),
                        ABSENT.repeat(5),
                        "FF".repeat(108)
                    ))
                }
            }
            let bounds = has_data.then(region_bounds);
            writers[index % count].push_region(RegionEntry {
                level,
                number,
                bounds,
                parent,
                children,
                frame: &frame,
                cells: &cells,
            })?;
        }
        writers.into_iter().map(FrameWriter::finish).collect()
    }

    pub fn plan(&self) -> Result<Plan> {
        Plan::new(&self.geometry()?, &self.settings, self.frame_files(1)?)
    }

    pub fn disc(&self) -> Disc {
        Disc(
            self.plan()
                .unwrap()
                .to_memory()
                .unwrap()
                .into_iter()
                .collect(),
        )
    }
}

/// A short road with this link id from the frame's corner, and its name as guidance.
fn sub_frames(level: &LevelGeometry, extent: Extent, id: u32) -> [Vec<u8>; 4] {
    let [mut road, mut background, name, mut guidance] = Default::default();
    let local = level.local_box(extent);
    let mut roads = RoadFrame::new(ScaleFlags::first(1), None);
    let link = Link {
        ids: Some(LinkIds::single(id)),
        ..Link::default()
    };
    roads
        .push_link(
            &link,
            [1, 9].map(|step| frames::LocalPoint::new(local.min.x + step, local.min.y + 1)),
        )
        .unwrap();
    roads.encode(local, &mut road).unwrap();
    BackgroundFrame::default().encode(&mut background).unwrap();
    let mut guides = GuidanceFrame::default();
    guides
        .push(
            id,
            &Guide {
                name: "High Street",
                ..Guide::default()
            },
        )
        .unwrap();
    guides.encode(&mut guidance).unwrap();
    [road, background, name, guidance]
}

/// The files of a disc.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Disc(pub BTreeMap<String, Vec<u8>>);

impl Disc {
    pub fn main(&self) -> &[u8] {
        &self.0["ALLDATA.KWI"]
    }

    pub fn bytes(&self, span: Span) -> &[u8] {
        &self.0[span.file.as_str()][span.offset as usize..span.end() as usize]
    }

    pub fn files(&self) -> DiscFiles {
        DiscFiles::from_memory(self.0.clone())
    }

    pub fn image(&self) -> Image {
        Image::from_files(self.files()).unwrap()
    }

    pub fn faults(&self) -> Vec<Fault> {
        verify(self.files()).unwrap()
    }

    /// Every labelled field of the disc's first level and its regions.
    pub fn fields(&self) -> Vec<Field> {
        let image = self.image();
        let finest = image.geometry().levels()[0].level;
        let mut fields = Image::header_fields(image.files()).unwrap();
        fields.extend(image.block_fields(finest, Cell::default()).unwrap());
        fields.extend(
            image
                .parcels(finest)
                .unwrap()
                .iter()
                .flat_map(|parcel| image.parcel_fields(parcel).unwrap()),
        );
        let regions = image
            .region_levels()
            .iter()
            .flat_map(|level| image.regions(level.level).unwrap());
        fields.extend(regions.flat_map(|region| image.region_fields(&region).unwrap()));
        fields
    }

    /// Overwrites bytes of a file.
    pub fn patch(&mut self, file: &str, offset: u64, bytes: &[u8]) {
        self.0.get_mut(file).unwrap()[offset as usize..][..bytes.len()].copy_from_slice(bytes);
    }
}

/// Compares the start of `found` with hexadecimal text.
#[track_caller]
pub(super) fn assert_starts_with(found: &[u8], expected: &str) {
    crate::testing::assert_bytes(&found[..hex(expected).len().min(found.len())], expected);
}

/// A file name as its 12-byte field, in hexadecimal.
pub(super) fn name_field(name: &str) -> String {
    format!("{name:\0<12}")
        .bytes()
        .map(|byte| format!("{byte:02X}"))
        .collect()
}
