//! How a disc is arranged, as far as the other readers of [`Image`] step over it.

use std::collections::{BTreeMap, BTreeSet};

use super::Image;
use super::open::{LARGEST_TEXT_FILE, TABLE};
use crate::codec::limits::REGION_RECORD_HEAD;
use crate::frames::RoutingLayout;
use crate::records::parcel_management::{BLOCK_SET_RECORD_SIZE, FIXED_SIZE, level_record_size};
use crate::records::region_management::{RegionManagement, header_size};
use crate::records::volume::without_padding;
use crate::records::{header_table, statements};
use crate::settings::record_types::block_form;
use crate::{BaseMap, FileName, FrameCounts, Level, ListType, Parcel, PracticalCode, Result, Span};

/// The frames of a level that are looked at, spread evenly over it.
const SAMPLED_PARCELS: usize = 256;
const SAMPLED_REGIONS: usize = 8;

/// The facts that `kiwic diff --form` and `kiwic init --like` need.
#[derive(Debug, Default)]
pub struct Form {
    /// The restriction, the maker and the system: an id and what follows it, with the padding.
    pub identities: [Vec<u8>; 3],
    /// The format version, data version, title and media version, with their line feeds.
    pub labels: [String; 4],
    /// Bytes in a logical sector and in a sector.
    pub sector_sizes: [u16; 2],
    /// The data volume announces contents beyond a map, routing and an index.
    pub has_other_contents: bool,
    /// The data volume has its level management information.
    pub has_level_information: bool,
    /// The statements of `METADATA.KWI` and of `SPEC.KWI`.
    pub statements: [BTreeMap<String, Vec<String>>; 2],
    /// The header records in use, those of the maker's part too.
    pub headers: BTreeMap<u8, Span>,
    /// The maker's part of the header table holds something else as well.
    pub has_other_header_content: bool,
    /// Bytes beyond the known fields of a level record, a block set record and a block record.
    pub record_growth: [usize; 3],
    /// Block sets without a table have a record; unknown if every set has a table.
    pub lists_empty_block_sets: Option<bool>,
    /// The block sets that have a table.
    pub block_tables: BTreeMap<Level, Vec<u32>>,
    /// How many parcels each list type has.
    pub list_types: BTreeMap<ListType, usize>,
    /// For each level that has frames.
    pub frames: BTreeMap<Level, FrameForm>,
    /// None without a readable region header.
    pub routing: Option<RoutingForm>,
    /// The files that hold the map and the routing data.
    pub map_files: BTreeSet<FileName>,
    /// The bytes of `ALLDATA.KWI` that no known record leads to.
    pub unexplained_bytes: u64,
}

/// What most of a sample of a level's frames have in their headers.
#[derive(Debug, Default)]
pub struct FrameForm {
    /// The base map flag.
    pub base_map: Option<BaseMap>,
    /// The practical management code; one with an area goes before any without.
    pub practical_code: Option<PracticalCode>,
    /// Whether any has adjacent parcel records; unknown on a level of one parcel.
    pub has_adjacent: Option<bool>,
    /// Whether any has a sub-frame of unknown layout.
    pub has_opaque: bool,
}

/// The form of the region management frame and of the routing frames.
#[derive(Debug, Default)]
pub struct RoutingForm {
    /// How many levels have frames.
    pub levels_with_data: usize,
    /// The different slot counts of the levels, the lowest level's first.
    pub frames: Vec<FrameCounts>,
    /// The different sizes of node, link, cost, restriction and between-links cost records.
    pub record_sizes: Vec<[usize; 5]>,
    /// The different expansion fields of the level records and of the region records; at most two.
    pub expansions: [Vec<Vec<u8>>; 2],
    /// Whether any link of a sample has a travel time; unknown if there is no link.
    pub travel_times: Option<bool>,
    /// Whether a sampled frame has a sub-frame in an extended slot.
    pub has_opaque: bool,
    /// The common traffic condition table, with its padding.
    pub traffic_conditions: Vec<u8>,
}

impl RoutingForm {
    /// The record sizes that kiwic writes.
    pub const WRITTEN_SIZES: [usize; 5] = record_sizes(&RoutingLayout::WRITTEN);
}

const fn record_sizes(layout: &RoutingLayout) -> [usize; 5] {
    [
        layout.node,
        layout.link,
        layout.cost,
        layout.regulation,
        layout.turn_cost,
    ]
}

impl Image {
    /// Where each header record in use points. One of the maker's part counts if it points into a
    /// file of the disc.
    #[doc(hidden)]
    pub fn header_records(&self) -> Result<BTreeMap<u8, Span>> {
        let is_on_disc = |(_, span): &(u8, Span)| {
            let file = self.files.file(span.file.as_str());
            file.is_some_and(|file| span.offset < file.size())
        };
        let table = self.bytes(TABLE)?;
        let makers = header_table::makers_records(&table, self.volume.sectors).filter(is_on_disc);
        Ok(self.management_headers().chain(makers).collect())
    }

    /// `METADATA.KWI` and `SPEC.KWI`; empty where the disc has none.
    pub(crate) fn text_files(&self) -> Result<[Vec<u8>; 2]> {
        let read = |name: FileName| match self.files.file(name.as_str()) {
            Some(file) if file.size() <= LARGEST_TEXT_FILE => file.read(0, file.size() as usize),
            _ => Ok(Vec::new()),
        };
        Ok([read(FileName::METADATA)?, read(FileName::SPEC)?])
    }

    /// Reads the headers, every list and a sample of the frames.
    #[doc(hidden)]
    pub fn form(&self) -> Result<Form> {
        let mut form = self.volume_form()?;
        for (&record, &span) in &form.headers.clone() {
            if span.file == FileName::MAIN || record < header_table::SEARCH_INDEX {
                form.account_for(span);
            }
        }
        self.read_parcel_header(&mut form)?;
        for geometry in self.geometry().levels() {
            let level = geometry.level;
            self.blocks(level).for_each(|span| form.account_for(span));
            let parcels = self.parcels(level)?;
            for pointer in parcels
                .iter()
                .flat_map(|it| [it.map, it.guidance])
                .flatten()
            {
                form.account_for(pointer.span);
                *form.list_types.entry(pointer.list_type()).or_default() += 1;
            }
            if !parcels.is_empty() {
                let frames = self.frame_form(&parcels, geometry.grid().total() > 1);
                form.frames.insert(level, frames);
            }
        }
        if let Some(management) = &self.region_management {
            form.routing = Some(self.routing_form(management, &mut form)?);
        }
        Ok(form)
    }

    fn volume_form(&self) -> Result<Form> {
        let start = self.files.main().read(0, TABLE.end() as usize)?;
        let (headers, charset) = (self.header_records()?, self.charset());
        let table = &start[TABLE.offset as usize..];
        let sectors = self.volume.sectors;
        let parse = |file: Vec<u8>| statements::parse(&file, charset).map(|it| it.0).collect();
        Ok(Form {
            identities: [0..64, 64..128, 128..160].map(|field| start[field].to_vec()),
            labels: [160..224, 224..288, 288..416, 424..456]
                .map(|field| charset.decode(without_padding(&start[field])).to_string()),
            sector_sizes: [sectors.logical, sectors.physical],
            has_other_contents: start[416] & 0x1F != 0 || start[417..424] != [0; 7],
            has_level_information: start[492..748].iter().any(|&byte| byte != 0),
            statements: self.text_files()?.map(parse),
            has_other_header_content: header_table::has_other_content(table, |record| {
                headers.contains_key(&record)
            }),
            headers,
            map_files: [FileName::MAIN, FileName::METADATA, FileName::SPEC].into(),
            unexplained_bytes: self.files.main().size() - TABLE.end(),
            ..Form::default()
        })
    }

    /// Opening the image has made sure that the header holds its records.
    fn read_parcel_header(&self, form: &mut Form) -> Result<()> {
        let levels = self.geometry().levels();
        let Some(&span) = form
            .headers
            .get(&header_table::PARCELS)
            .filter(|_| !levels.is_empty())
        else {
            return Ok(());
        };
        let header = self.bytes(span)?;
        let [level_size, set_size, block_size] = [20, 22, 24].map(|at| 2 * word(&header, at));
        form.record_growth = [
            level_size.saturating_sub(level_record_size(levels, 0)),
            set_size - BLOCK_SET_RECORD_SIZE,
            block_size - block_form(self.has_block_files()).record_size(),
        ];
        let (listed, mut tables) = (word(&header, 28), 0);
        let records = header[FIXED_SIZE + levels.len() * level_size..].chunks_exact(set_size);
        for record in records
            .take(listed)
            .filter(|record| record[6..10] != [0; 4])
        {
            if let Some(level) = Level::from_word(word(record, 0) as u16) {
                form.block_tables
                    .entry(level)
                    .or_default()
                    .push(record[1].into());
                tables += 1;
            }
        }
        let sets: u64 = levels.iter().map(|level| level.block_sets.total()).sum();
        form.lists_empty_block_sets = (tables < sets).then_some(listed as u64 >= sets);
        Ok(())
    }

    /// A frame that cannot be read tells nothing; `verify` reports it.
    fn frame_form(&self, parcels: &[Parcel], has_neighbours: bool) -> FrameForm {
        let (mut form, mut codes, mut base_maps) = (FrameForm::default(), Vec::new(), Vec::new());
        for parcel in sample(parcels, SAMPLED_PARCELS) {
            // Both kinds of header start with the same fields (KIWI §7.1.1, §8.1).
            let start = |span| self.bytes(Span { size: 20, ..span }).ok();
            let Some(header) = (parcel.map.or(parcel.guidance)).and_then(|frame| start(frame.span))
            else {
                continue;
            };
            if has_neighbours && parcel.map.is_some() {
                *form.has_adjacent.get_or_insert(false) |= header[12] & 0x20 != 0;
            }
            codes.push((word(&header, 14) << 16 | word(&header, 16)) as u32);
            base_maps.push(word(&header, 18) as u16);
            form.has_opaque |= self
                .opaque_parcel_frames(parcel)
                .is_ok_and(|it| !it.is_empty());
        }
        let has_area = |code: &u32| PracticalCode::from_word(*code).area.is_some();
        if codes.iter().any(has_area) {
            codes.retain(has_area);
        }
        form.practical_code = commonest(codes).map(PracticalCode::from_word);
        form.base_map = commonest(base_maps)
            .map(BaseMap::from_word)
            .filter(|it| it.scale > 0);
        form
    }

    fn routing_form(&self, management: &RegionManagement, disc: &mut Form) -> Result<RoutingForm> {
        let mut form = RoutingForm::default();
        for table in [management.table, management.traffic_table]
            .into_iter()
            .flatten()
        {
            disc.account_for(table.span);
        }
        if let Some(table) = management.traffic_table {
            form.traffic_conditions = self.bytes(table.span).unwrap_or_default();
        }
        form.expansions = self.region_expansions(management)?;
        for record in management.levels.iter().rev() {
            let Some(level) = record.level else { continue };
            let mut regions = self.regions(level)?;
            regions.retain(|region| region.frame.is_some());
            for frame in regions.iter().filter_map(|region| region.frame) {
                disc.account_for(frame.span);
            }
            // Where the record type hides the frames, every level may have some.
            if regions.is_empty() && management.record_type.is_some() {
                continue;
            }
            form.levels_with_data += 1;
            add_new(&mut form.frames, record.layout.counts());
            add_new(&mut form.record_sizes, record_sizes(&record.layout));
            for region in sample(&regions, SAMPLED_REGIONS) {
                let frame = self.routing_frame(region).ok().flatten();
                if let Some(counts) = frame.map(|it| it.counts()).filter(|it| it.costs > 0) {
                    *form.travel_times.get_or_insert(false) |= counts.timed_costs > 0;
                }
                let opaque = self.opaque_region_frames(region).unwrap_or_default();
                form.has_opaque |= opaque.iter().any(|frame| frame.extended);
            }
        }
        Ok(form)
    }

    fn region_expansions(&self, management: &RegionManagement) -> Result<[Vec<Vec<u8>>; 2]> {
        let mut found = [Vec::new(), Vec::new()];
        let mut note = |kind: usize, field: &[u8]| {
            if found[kind].len() < 2 {
                add_new(&mut found[kind], field.to_vec());
            }
        };
        let header = self.bytes(self.headers[&header_table::REGIONS].span)?;
        let (fixed, stride) = (header_size(0, 0), 2 * word(&header, 48));
        for record in header[fixed..]
            .chunks_exact(stride)
            .take(management.levels.len())
        {
            note(0, &record[header_size(1, 0) - fixed..]);
        }
        if let Some((table, record_type)) = management.table.zip(management.record_type) {
            let (table, known) = (
                self.bytes(table.span)?,
                REGION_RECORD_HEAD + record_type.record_size(),
            );
            for (index, level) in management
                .levels
                .iter()
                .enumerate()
                .filter(|(_, it)| it.regions > 0)
            {
                let records =
                    table[management.level_start(index) as usize..].chunks_exact(level.record_size);
                records
                    .take(level.regions.into())
                    .for_each(|record| note(1, &record[known..]));
            }
        }
        Ok(found)
    }

    fn bytes(&self, span: Span) -> Result<Vec<u8>> {
        let file = self.files.file(span.file.as_str());
        let missing = || {
            Box::new(span.fault(
                crate::codec::rules::FILE_NAME,
                0,
                "the disc has no such file",
            ))
        };
        Ok(file
            .ok_or_else(missing)?
            .read(span.offset, span.size as usize)?)
    }
}

impl Form {
    fn account_for(&mut self, span: Span) {
        if span.file == FileName::MAIN {
            self.unexplained_bytes = self.unexplained_bytes.saturating_sub(span.size.into());
        } else {
            self.map_files.insert(span.file);
        }
    }
}

fn word(bytes: &[u8], at: usize) -> usize {
    u16::from_be_bytes([bytes[at], bytes[at + 1]]).into()
}

fn sample<T>(all: &[T], most: usize) -> impl Iterator<Item = &T> {
    all.iter().step_by(all.len().div_ceil(most).max(1))
}

fn add_new<T: PartialEq>(known: &mut Vec<T>, value: T) {
    if !known.contains(&value) {
        known.push(value);
    }
}

fn commonest<T: Ord + Copy>(mut values: Vec<T>) -> Option<T> {
    values.sort_unstable();
    values
        .chunk_by(T::eq)
        .max_by_key(|run| run.len())
        .map(|run| run[0])
}
