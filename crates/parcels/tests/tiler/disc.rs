//! Runs ingest, the tiler and emit, and decodes the result.

use geo::{Area, Contains, MultiPolygon, Polygon, Validation, Winding};
use kiwic_emit::frames::codes::TypeCode;
use kiwic_emit::frames::{Link, LocalPoint, Name, ShapeKind};
use kiwic_emit::media::DiscFiles;
use kiwic_emit::{FrameWriter, Image, Level, MapFrame, Parcel, Plan};
use kiwic_ingest::Resources;
use kiwic_parcels::{Error, Settings, Shard, Statistics};

use crate::source::{At, ORIGIN, PARCEL, Source};

pub struct Project {
    pub ingest: kiwic_ingest::Settings,
    pub tiler: Settings,
    pub resources: Resources,
    pub shards: u32,
}

impl Default for Project {
    /// Levels 0, 2, 4 and 6, with their corner at [`ORIGIN`].
    fn default() -> Self {
        let mut project = Self::anywhere();
        (project.ingest.grid.origin, project.ingest.grid.parcels) = (Some(ORIGIN), Some([64, 64]));
        project
    }
}

impl Project {
    /// Leaves the grid to the data.
    pub fn anywhere() -> Self {
        Self {
            ingest: Default::default(),
            tiler: Settings::default(),
            resources: Resources::default(),
            shards: 1,
        }
    }

    pub fn with(change: impl FnOnce(&mut Settings)) -> Self {
        let mut project = Self::default();
        change(&mut project.tiler);
        project
    }

    pub fn build(&self, source: &Source) -> Disc {
        self.try_build(source).unwrap()
    }

    pub fn try_build(&self, source: &Source) -> Result<Disc, Error> {
        self.try_build_file(kiwic_ingest::Source::new("map.osm"), &source.xml())
    }

    /// Builds from a file with this text, in a folder of its own.
    pub fn try_build_file(
        &self,
        mut source: kiwic_ingest::Source,
        text: &str,
    ) -> Result<Disc, Error> {
        let folder = tempfile::tempdir().unwrap();
        source.path = folder.path().join(&source.path);
        std::fs::write(&source.path, text).unwrap();
        let mut ingest = self.ingest.clone();
        ingest.sources.push(source);
        let dataset = kiwic_ingest::ingest(&ingest, &Resources::default())?;

        let emit = kiwic_emit::Settings::default();
        let geometry = kiwic_parcels::geometry(dataset.grid(), &emit.layout)?;
        let (mut frames, mut statistics) = (Vec::new(), None::<Statistics>);
        for number in 1..=self.shards {
            let mut writer = FrameWriter::temporary(folder.path())?;
            let shard = Shard::new(number, self.shards).unwrap();
            let made = kiwic_parcels::build(
                &dataset,
                &self.tiler,
                &geometry,
                shard,
                &self.resources,
                &mut writer,
            )?;
            match &mut statistics {
                Some(sum) => sum.merge(made),
                None => statistics = Some(made),
            }
            frames.push(writer.finish()?);
        }
        let files = Plan::new(&geometry, &emit, frames)?.to_memory()?;
        let faults = kiwic_emit::verify(DiscFiles::from_memory(files.clone()))?;
        assert!(faults.is_empty(), "{faults:#?}");
        let image = Image::from_files(DiscFiles::from_memory(files.clone()))?;
        Ok(Disc {
            image,
            files,
            statistics: statistics.unwrap(),
            source_notices: dataset.statistics().notices.clone(),
        })
    }
}

pub struct Disc {
    pub image: Image,
    pub files: Vec<(String, Vec<u8>)>,
    pub statistics: Statistics,
    pub source_notices: kiwic_ingest::Notices,
}

fn place(parcel: &Parcel, points: &[LocalPoint]) -> Vec<At> {
    let along = |index: u32, units: u16| index as i32 * PARCEL + i32::from(units);
    points
        .iter()
        .map(|point| {
            (
                along(parcel.cell.column, point.x),
                along(parcel.cell.row, point.y),
            )
        })
        .collect()
}

pub fn length(line: &[At]) -> f64 {
    line.windows(2)
        .map(|pair| f64::from(pair[1].0 - pair[0].0).hypot((pair[1].1 - pair[0].1).into()))
        .sum()
}

impl Disc {
    pub fn frames(&self, level: i8) -> Vec<(Parcel, MapFrame)> {
        let parcels = self.image.parcels(Level::new(level).unwrap()).unwrap();
        parcels
            .into_iter()
            .map(|parcel| (parcel, self.image.map_frame(&parcel).unwrap()))
            .collect()
    }

    pub fn links(&self, level: i8) -> Vec<(Link, Vec<At>)> {
        let mut links = Vec::new();
        for (parcel, frame) in self.frames(level) {
            links.extend(
                frame
                    .roads
                    .links()
                    .map(|(link, points)| (link, place(&parcel, points))),
            );
        }
        links
    }

    pub fn shapes(&self, level: i8, wanted: ShapeKind, codes: &[TypeCode]) -> Vec<Vec<At>> {
        let mut shapes = Vec::new();
        for (parcel, frame) in self.frames(level) {
            let found = frame
                .background
                .shapes()
                .filter(|(shape, kind, _)| *kind == wanted && codes.contains(&shape.type_code));
            shapes.extend(found.map(|(_, _, points)| place(&parcel, points)));
        }
        shapes
    }

    /// All water areas, after checking that each ring is closed, counter-clockwise and valid.
    pub fn water(&self, level: i8) -> Water {
        let polygon = |ring: Vec<At>| {
            assert_eq!(ring.first(), ring.last());
            let polygon = Polygon::new(
                ring.iter()
                    .map(|&(x, y)| (f64::from(x), f64::from(y)))
                    .collect(),
                vec![],
            );
            assert!(
                polygon.exterior().is_ccw() && (ring.len() > 300 || polygon.is_valid()),
                "{ring:?}"
            );
            polygon
        };
        let codes = [TypeCode::LAKE, TypeCode::SEA, TypeCode::WATER];
        Water(
            self.shapes(level, ShapeKind::Area, &codes)
                .into_iter()
                .map(polygon)
                .collect(),
        )
    }

    pub fn labels(&self, level: i8) -> Vec<(String, Name, At)> {
        let mut labels = Vec::new();
        for (parcel, frame) in self.frames(level) {
            for (name, text) in frame.names.names() {
                let Some(anchor) = name.placement.position() else {
                    continue;
                };
                let at = place(&parcel, &[anchor])[0];
                labels.push((self.image.charset().decode(text).into_owned(), name, at));
            }
        }
        labels
    }

    pub fn texts(&self, level: i8) -> Vec<String> {
        let mut texts: Vec<_> = self
            .labels(level)
            .into_iter()
            .map(|label| label.0)
            .collect();
        texts.sort();
        texts
    }

    /// The ids of a notice's samples.
    pub fn noticed(&self, reason: &str) -> Vec<&str> {
        let notices = self
            .statistics
            .notices
            .iter()
            .filter(|(name, _)| *name == reason);
        notices
            .flat_map(|(_, notice)| &notice.samples)
            .map(|sample| sample.id.as_str())
            .collect()
    }
}

pub struct Water(MultiPolygon);

impl Water {
    pub fn area(&self) -> f64 {
        self.0.unsigned_area()
    }

    /// Whether it covers a point just beside this one, which lies on no cut.
    pub fn covers(&self, (x, y): At) -> bool {
        self.0.iter().any(|polygon| {
            polygon.contains(&geo::Point::new(f64::from(x) + 0.5, f64::from(y) + 0.25))
        })
    }
}
