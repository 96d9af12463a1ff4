//! The layout pass: gives every frame its address before a byte is written.
//!
//! `ALLDATA.KWI` holds, in this order: the data volume, the management header table, the
//! carried and the project's own headers, the parcel data management header, every block's lists (coarsest level
//! first), the region management frame, the routing frames, and the parcels' frames.

mod carried;
mod index;
mod level;
mod parcel_frames;
mod payloads;
mod region_lists;
mod region_tree;
mod regions;
mod routing_frames;
mod sink;
mod sizes;
mod space;
mod tally;
mod write;

use std::collections::BTreeMap;

pub use sizes::{FileSize, LevelSizes, ParcelSize, RegionSize, RoutingSizes, Sizes};

use self::carried::Carried;
use self::index::PlannedIndex;
use self::level::PlannedLevel;
use self::regions::PlannedRegions;
use self::space::Space;
use super::store::{StoredParcel, StoredRegion};
use crate::codec::limits::LARGEST_WORD_SIZE;
use crate::disc::contents::Contents;
use crate::records::parcel_management::{self, ParcelManagement};
use crate::records::volume::{self, VolumeContents, VolumeFacts};
use crate::records::{header_table, statements};
use crate::{
    Charset, Error, FileName, FrameFile, Geometry, LayoutSettings, Result, Settings, Span,
};

/// A frame, with the index of the frame file that holds it.
type Sourced<T> = (usize, T);

/// A disc in which everything has its place.
#[derive(Debug)]
pub struct Plan {
    sources: Vec<FrameFile>,
    /// Finest first.
    levels: Vec<PlannedLevel>,
    regions: PlannedRegions,
    space: Space,
    sizes: Sizes,
    contents: Contents,
    facts: VolumeFacts,
    headers: BTreeMap<u8, Span>,
    index: Option<PlannedIndex>,
    carried: Carried,
}

impl Plan {
    /// Lays out the frames of `sources`, in whatever order they come, and checks that the disc fits
    /// its medium.
    pub fn new(
        geometry: &Geometry,
        settings: &Settings,
        mut sources: Vec<FrameFile>,
    ) -> Result<Self> {
        settings.check()?;
        let layout = &settings.layout;
        let (parcels, regions) = take_entries(geometry, &mut sources)?;
        let mut regions = PlannedRegions::new(regions, layout)?;
        let levels = parcels
            .into_iter()
            .enumerate()
            .map(|(index, parcels)| PlannedLevel::new(geometry, index, parcels, &regions, layout));
        let mut levels = levels.collect::<Result<Vec<_>>>()?;
        regions.release_cells();

        let mut space = Space::default();
        let volume_span = space.reserve(FileName::MAIN, "data volume", volume::SIZE)?;
        let table_span = space.reserve(
            FileName::MAIN,
            "management header table",
            header_table::SIZE,
        )?;
        let carried = Carried::load(settings)?;
        let mut headers = carried.place_headers(&mut space)?;
        for (record, file, content) in settings.volume.load_headers()? {
            headers.insert(
                record,
                space.add(file, "size of a management header", content)?,
            );
        }
        headers.insert(
            header_table::PARCELS,
            place_parcel_management(geometry, &mut levels, layout, &mut space)?,
        );
        headers.extend(
            regions
                .place(layout, &mut space)?
                .map(|span| (header_table::REGIONS, span)),
        );
        for (index, level) in levels.iter_mut().enumerate().rev() {
            level.place_frames(index, &mut space)?;
        }

        let charset = agreed(&sources, "character set", |source| {
            source.index.charset.as_deref()
        })?;
        let charset = charset
            .map_or(Ok(Charset::default()), str::parse)
            .map_err(|_| sources[0].refusal("its character set is unknown"))?;
        let facts = VolumeFacts {
            contents: VolumeContents {
                main_map: geometry
                    .levels
                    .iter()
                    .any(|level| level.map_frames.total() > 0),
                route_planning: headers.contains_key(&header_table::REGIONS),
                search_index: headers.contains_key(&header_table::SEARCH_INDEX),
            },
            coverage: geometry.coverage,
            outside: agreed(&sources, "default background", |source| {
                source.index.outside
            })?
            .unwrap_or_default(),
            charset,
            date: settings.medium.effective_date()?,
        };
        space.fill(volume_span, volume::encode(&settings.volume, &facts)?);
        space.fill(table_span, header_table::encode(&headers)?);
        let guides = (geometry.levels.first()).is_some_and(|it| it.guidance_frames.extended > 0);
        let texts = statements::text_files(&settings.volume, charset, guides, &carried.texts)?;
        for (name, text) in [FileName::METADATA, FileName::SPEC].into_iter().zip(texts) {
            if !text.is_empty() {
                space.add_text(name, text);
            }
        }

        let sizes = Sizes::of(&space, &levels, &regions);
        let files = sizes
            .files
            .iter()
            .map(|file| (file.name.clone(), file.bytes))
            .collect();
        let contents =
            Contents::carrying(files, &carried.files, &sizes.breakdown(), &settings.medium)?;
        Ok(Self {
            sources,
            levels,
            regions,
            space,
            sizes,
            contents,
            facts,
            headers,
            index: None,
            carried,
        })
    }

    /// What takes how many bytes.
    pub fn sizes(&self) -> &Sizes {
        &self.sizes
    }

    /// The files for the medium, the project's extra ones included.
    pub fn contents(&self) -> &Contents {
        &self.contents
    }
}

/// The parcels of each level of a geometry, and all regions.
type Entries = (Vec<Vec<Sourced<StoredParcel>>>, Vec<Sourced<StoredRegion>>);

fn take_entries(geometry: &Geometry, sources: &mut [FrameFile]) -> Result<Entries> {
    let (mut parcels, mut regions) = (vec![Vec::new(); geometry.levels.len()], Vec::new());
    for (number, source) in sources.iter_mut().enumerate() {
        for parcel in std::mem::take(&mut source.index.parcels) {
            let index = geometry.index_of(parcel.level).ok_or_else(|| {
                source.refusal(&format!(
                    "it has a parcel of level {}, which the grid lacks",
                    parcel.level
                ))
            })?;
            parcels[index].push((number, parcel));
        }
        regions.extend(
            source
                .index
                .regions
                .drain(..)
                .map(|region| (number, region)),
        );
    }
    Ok((parcels, regions))
}

/// The value that all frame files give, of those that give one.
fn agreed<'a, T: PartialEq>(
    sources: &'a [FrameFile],
    what: &str,
    value: impl Fn(&'a FrameFile) -> Option<T>,
) -> Result<Option<T>> {
    let first = sources.iter().find_map(&value);
    match sources
        .iter()
        .find(|source| value(source).is_some() && value(source) != first)
    {
        Some(source) => Err(source.refusal(&format!("its {what} differs from that of the others"))),
        None => Ok(first),
    }
}

/// Places the header of chapter 6 and the lists of every block.
fn place_parcel_management(
    geometry: &Geometry,
    levels: &mut [PlannedLevel],
    layout: &LayoutSettings,
    space: &mut Space,
) -> Result<Span> {
    let adjustment = layout.level_adjustment.into();
    let size =
        parcel_management::header_size(&geometry.levels, adjustment, layout.block_files, |index| {
            levels[index].block_tables(layout.kept_tables(geometry.levels[index].level))
        });
    if size > LARGEST_WORD_SIZE {
        let cause = format!(
            "the block tables make the header {size} bytes, beyond the limit of {LARGEST_WORD_SIZE}; use larger blocks, or fewer parcels"
        );
        return Err(Error::setting("layout.parcels_per_block", "6.1 (1)", cause));
    }
    let span = space.reserve(
        FileName::MAIN,
        "size of the parcel data management header",
        size as usize,
    )?;
    let blocks = levels
        .iter_mut()
        .enumerate()
        .rev()
        .map(|(index, level)| level.place_lists(index, layout, space));
    let mut blocks = blocks.collect::<Result<Vec<_>>>()?;
    blocks.reverse();
    let management = ParcelManagement {
        geometry: geometry.clone(),
        block_files: layout.block_files,
        blocks,
    };
    space.fill(
        span,
        management.encode(adjustment, |level| layout.kept_tables(level))?,
    );
    Ok(span)
}
