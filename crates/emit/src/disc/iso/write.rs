//! Everything that precedes the files in an ISO image.

use super::{
    APPLICATION, APPLICATION_OFFSET, DIRECTORY_FLAG, FIRST_DESCRIPTOR, PRIMARY_DESCRIPTOR,
    RECORD_HEAD, ROOT_RECORD_OFFSET, SIGNATURE, TERMINATOR,
};
use crate::disc::date::DiscDate;
use crate::disc::error::Result;
use crate::disc::planned_file::PlannedFile;
use crate::disc::sector::SECTOR;
use crate::disc::settings::MediumSettings;

const LITTLE_ENDIAN_PATH_TABLE: u32 = FIRST_DESCRIPTOR as u32 + 2;
const BIG_ENDIAN_PATH_TABLE: u32 = LITTLE_ENDIAN_PATH_TABLE + 1;
const ROOT_DIRECTORY: u32 = BIG_ENDIAN_PATH_TABLE + 1;
const PATH_TABLE_SIZE: u32 = 10;
/// Some readers fetch the first 64 KiB at once and give up on a shorter image.
const LEAST_SECTORS: u64 = 32;

/// Where each file lies in the image. The files follow the head in the order given, each from
/// the start of a sector.
#[derive(Clone, Debug)]
pub(crate) struct Volume {
    id: String,
    publisher: String,
    date: DiscDate,
    /// In directory order, with sectors counted from the end of the head.
    entries: Vec<Entry>,
    directory_sectors: u64,
    file_sectors: u64,
}

#[derive(Clone, Debug)]
struct Entry {
    identifier: String,
    sector: u64,
    size: u64,
}

impl Volume {
    pub fn lay_out(files: &[PlannedFile], settings: &MediumSettings) -> Result<Self> {
        let mut file_sectors = 0;
        let mut entries = Vec::with_capacity(files.len());
        for file in files {
            let dot = if file.name.contains('.') { "" } else { "." };
            entries.push(Entry {
                identifier: format!("{}{dot};1", file.name),
                sector: file_sectors,
                size: file.size,
            });
            file_sectors += file.size.div_ceil(SECTOR);
        }
        // §9.3 compares name, then extension, the shorter padded with spaces. The dot sorts below
        // every character of a name, so leaving out the version gives that order.
        entries.sort_by(|a, b| a.name().cmp(b.name()));
        let mut volume = Self {
            id: settings.volume_id.clone(),
            publisher: settings.publisher.clone(),
            date: settings.effective_date()?,
            entries,
            directory_sectors: 0,
            file_sectors,
        };
        // The length of the directory does not depend on the addresses in it.
        volume.directory_sectors = volume.directory().len() as u64 / SECTOR;
        Ok(volume)
    }

    pub fn size(&self) -> u64 {
        (self.head_sectors() + self.file_sectors).max(LEAST_SECTORS) * SECTOR
    }

    /// System area, descriptors, path tables and root directory. The caller has checked the size
    /// of the volume and of each file, so every number fits its 32 bits.
    pub fn head(&self) -> Vec<u8> {
        let mut head = vec![0; (FIRST_DESCRIPTOR * SECTOR) as usize];
        for part in [
            self.primary_descriptor(),
            descriptor(TERMINATOR),
            path_table(ROOT_DIRECTORY.to_le_bytes(), 1_u16.to_le_bytes()),
            path_table(ROOT_DIRECTORY.to_be_bytes(), 1_u16.to_be_bytes()),
            self.directory(),
        ] {
            head.extend(part);
            pad_to_sector(&mut head);
        }
        head
    }

    fn head_sectors(&self) -> u64 {
        u64::from(ROOT_DIRECTORY) + self.directory_sectors
    }

    /// ECMA-119 §8.4.
    fn primary_descriptor(&self) -> Vec<u8> {
        let (year, month, day) = self.date.year_month_day();
        let [hour, minute, second] = self.date.time();
        let date = format!("{year}{month:02}{day:02}{hour:02}{minute:02}{second:02}00\0");
        let no_date = b"0000000000000000\0";

        let mut bytes = descriptor(PRIMARY_DESCRIPTOR);
        bytes[8..72].fill(b' ');
        bytes[190..813].fill(b' ');
        let mut put = |at: usize, field: &[u8]| bytes[at..][..field.len()].copy_from_slice(field);
        put(40, self.id.as_bytes());
        put(80, &both_orders_32(self.size() / SECTOR));
        put(120, &both_orders_16(1)); // volumes in the set
        put(124, &both_orders_16(1)); // number of this volume
        put(128, &both_orders_16(SECTOR as u16));
        put(132, &both_orders_32(PATH_TABLE_SIZE.into()));
        put(140, &LITTLE_ENDIAN_PATH_TABLE.to_le_bytes());
        put(148, &BIG_ENDIAN_PATH_TABLE.to_be_bytes());
        put(ROOT_RECORD_OFFSET, &self.root_record("\0"));
        put(318, self.publisher.as_bytes());
        put(APPLICATION_OFFSET, APPLICATION.as_bytes());
        put(813, date.as_bytes()); // created
        put(830, date.as_bytes()); // modified
        put(847, no_date); // expires
        put(864, no_date); // takes effect
        put(881, &[1]); // file structure version
        bytes
    }

    fn directory(&self) -> Vec<u8> {
        let mut bytes = [self.root_record("\0"), self.root_record("\x01")].concat();
        for entry in &self.entries {
            let record = self.record(entry, self.head_sectors(), 0);
            // A record may not span two sectors (§6.8.1.1).
            if bytes.len() % SECTOR as usize + record.len() > SECTOR as usize {
                pad_to_sector(&mut bytes);
            }
            bytes.extend(record);
        }
        pad_to_sector(&mut bytes);
        bytes
    }

    fn root_record(&self, identifier: &str) -> Vec<u8> {
        let root = Entry {
            identifier: identifier.into(),
            sector: ROOT_DIRECTORY.into(),
            size: self.directory_sectors * SECTOR,
        };
        self.record(&root, 0, DIRECTORY_FLAG)
    }

    /// ECMA-119 §9.1.
    fn record(&self, entry: &Entry, base_sector: u64, flags: u8) -> Vec<u8> {
        let length = (RECORD_HEAD + entry.identifier.len()).next_multiple_of(2);
        let (year, month, day) = self.date.year_month_day();
        let mut bytes = vec![length as u8, 0];
        bytes.extend(both_orders_32(base_sector + entry.sector));
        bytes.extend(both_orders_32(entry.size));
        bytes.extend([(year - 1900) as u8, month, day]);
        bytes.extend(self.date.time());
        bytes.extend([0, flags, 0, 0]); // UTC, flags, not interleaved
        bytes.extend(both_orders_16(1));
        bytes.push(entry.identifier.len() as u8);
        bytes.extend(entry.identifier.bytes());
        bytes.resize(length, 0);
        bytes
    }
}

impl Entry {
    fn name(&self) -> &str {
        self.identifier.trim_end_matches(";1")
    }
}

fn descriptor(kind: u8) -> Vec<u8> {
    let mut bytes = [&[kind][..], SIGNATURE, &[1]].concat();
    pad_to_sector(&mut bytes);
    bytes
}

/// The root is the only directory, and its own parent (§9.4).
fn path_table(root_sector: [u8; 4], parent: [u8; 2]) -> Vec<u8> {
    [&[1, 0][..], &root_sector, &parent, &[0, 0]].concat()
}

fn pad_to_sector(bytes: &mut Vec<u8>) {
    bytes.resize(bytes.len().next_multiple_of(SECTOR as usize), 0);
}

fn both_orders_16(value: u16) -> Vec<u8> {
    [value.to_le_bytes(), value.to_be_bytes()].concat()
}

fn both_orders_32(value: u64) -> Vec<u8> {
    [(value as u32).to_le_bytes(), (value as u32).to_be_bytes()].concat()
}
