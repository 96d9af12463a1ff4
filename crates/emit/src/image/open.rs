//! Reads the headers that everything else is reached from.

use super::{Image, Reference, RegionLevel, recover};
use crate::codec::cursor::Cursor;
use crate::codec::rules;
use crate::codec::trace::Trace;
use crate::disc::files::DiscFiles;
use crate::records::parcel_management::ParcelManagement;
use crate::records::region_management::RegionManagement;
use crate::records::{header_table, volume};
use crate::{Error, Fault, FileName, Geometry, Metadata, Result, Span, Volume};

pub(crate) const VOLUME: Span = Span {
    file: FileName::MAIN,
    offset: 0,
    size: volume::SIZE as u32,
};
pub(crate) const TABLE: Span = Span {
    file: FileName::MAIN,
    offset: VOLUME.end(),
    size: header_table::SIZE as u32,
};
/// The commercial disc's larger text file has 164 bytes.
pub(super) const LARGEST_TEXT_FILE: u64 = 1 << 16;

impl Image {
    /// With a trace, a malformed header of chapter 6 or 9 is reported and then left out.
    /// Without, that of chapter 9 is left out too, and its fault is kept.
    pub(crate) fn read_headers(files: DiscFiles, trace: Option<&Trace>) -> Result<Self> {
        let main = files.main();
        if main.size() < TABLE.end() {
            let message = format!(
                "the file has {} bytes, but a KIWI data volume and its header table take {}",
                main.size(),
                TABLE.end()
            );
            return Err(Box::new(
                VOLUME
                    .fault(rules::RECORD_FITS, 0, message)
                    .within("data volume"),
            )
            .into());
        }
        let metadata = read_metadata(&files, trace)?;
        let start = main.read(0, TABLE.end() as usize)?;
        let mut cursor = Cursor::in_file(&start, FileName::MAIN.as_str(), 0).traced(trace);
        let volume = cursor.within("data volume", |cursor| {
            Volume::read(cursor, metadata.charset().unwrap_or_default())
        })?;
        let sectors = volume.sectors;
        let headers =
            cursor.within("header table", |cursor| header_table::read(cursor, sectors))?;
        let reference = |record| {
            headers.get(&record).map(|&pointer| Reference {
                pointer,
                holder: FileName::MAIN,
            })
        };

        let parcels = reference(header_table::PARCELS).map(|header| {
            header
                .check(&files)
                .map_err(|fault| Box::new(fault.within("header table > record 1")))?;
            header.decode(&files, trace, "", |cursor| {
                ParcelManagement::read(*cursor, sectors)
            })
        });
        let parcel_management = recover(trace, parcels.transpose())?
            .flatten()
            .flatten()
            .unwrap_or_else(|| ParcelManagement {
                geometry: Geometry {
                    coverage: volume.coverage,
                    levels: Vec::new(),
                },
                block_files: false,
                blocks: Vec::new(),
            });
        let regions = reference(header_table::REGIONS).map(|header| {
            header
                .check(&files)
                .map_err(|fault| Box::new(fault.within("header table > record 2")))?;
            header.decode(&files, trace, "region header", |cursor| {
                let management = RegionManagement::read(cursor, sectors)?;
                // A check finds this when it claims the table.
                let table = management
                    .as_ref()
                    .and_then(|it| it.table)
                    .filter(|_| trace.is_none());
                let holder = header.pointer.span.file;
                table.map_or(Ok(()), |pointer| {
                    Reference { pointer, holder }.check(&files)
                })?;
                Ok(management)
            })
        });
        let (region_management, routing_fault) = match recover(trace, regions.transpose()) {
            Err(Error::Malformed(fault)) => (None, Some(*fault)),
            read => (read?.flatten().flatten(), None),
        };
        let records = region_management
            .iter()
            .flat_map(|management| management.levels.iter().rev());
        let region_levels = records
            .filter_map(|record| {
                Some(RegionLevel {
                    level: record.level?,
                    regions: record.regions,
                })
            })
            .collect();
        Ok(Self {
            files,
            volume,
            metadata,
            headers,
            parcel_management,
            region_management,
            region_levels,
            routing_fault,
            foreign: trace.is_some_and(|trace| trace.foreign),
        })
    }
}

fn read_metadata(files: &DiscFiles, trace: Option<&Trace>) -> Result<Metadata> {
    let mut metadata = Metadata::default();
    for name in [FileName::METADATA, FileName::SPEC] {
        let Some(file) = files.file(name.as_str()) else {
            continue;
        };
        if file.size() <= LARGEST_TEXT_FILE {
            let bytes = file.read(0, file.size() as usize)?;
            Cursor::in_file(&bytes, name.as_str(), 0)
                .traced(trace)
                .with_step("metadata", |cursor| metadata.read(cursor));
        } else if let Some(trace) = trace {
            trace.report(
                Fault::new(
                    rules::METADATA,
                    name.as_str(),
                    0,
                    format!(
                        "a text file of {} bytes, limit {LARGEST_TEXT_FILE}",
                        file.size()
                    ),
                )
                .within("metadata"),
            );
        }
    }
    Ok(metadata)
}
