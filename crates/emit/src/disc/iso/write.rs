//! Everything that precedes the files in an ISO image.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    APPLICATION, APPLICATION_OFFSET, DIRECTORY_FLAG, FIRST_DESCRIPTOR, PRIMARY_DESCRIPTOR,
    RECORD_HEAD, ROOT_RECORD_OFFSET, SIGNATURE, TERMINATOR,
};
use crate::disc::date::DiscDate;
use crate::disc::error::Result;
use crate::disc::planned_file::{PlannedFile, folders_of};
use crate::disc::sector::SECTOR;
use crate::disc::settings::MediumSettings;

const LITTLE_ENDIAN_PATH_TABLE: u64 = FIRST_DESCRIPTOR + 2;
/// The identifiers of a directory's first two records (§6.8.2.2).
const ITSELF: &str = "\0";
const PARENT: &str = "\x01";
/// Some readers fetch the first 64 KiB at once and give up on a shorter image.
const LEAST_SECTORS: u64 = 32;

/// Where each file lies in the image. The files follow the head in the order given, each from
/// the start of a sector.
#[derive(Clone, Debug)]
pub(crate) struct Volume {
    id: String,
    publisher: String,
    date: DiscDate,
    /// In the order of the path table, so the root is first.
    directories: Vec<Directory>,
    path_table_size: u64,
    head_sectors: u64,
    file_sectors: u64,
}

#[derive(Clone, Debug)]
struct Directory {
    identifier: String,
    /// Its index; the root is its own parent.
    parent: usize,
    /// In the order of their records.
    entries: Vec<(String, Target)>,
    sector: u64,
    size: u64,
}

/// What a directory record leads to.
#[derive(Clone, Copy, Debug)]
enum Target {
    /// Its sector counts from the end of the head.
    File { sector: u64, size: u64 },
    /// By its index.
    Directory(usize),
}

impl Volume {
    pub fn lay_out(files: &[PlannedFile], settings: &MediumSettings) -> Result<Self> {
        let (directories, file_sectors) = tree(files);
        let mut volume = Self {
            id: settings.volume_id.clone(),
            publisher: settings.publisher.clone(),
            date: settings.effective_date()?,
            directories,
            path_table_size: 0,
            head_sectors: 0,
            file_sectors,
        };
        // The length of a table or a directory does not depend on the addresses in it.
        volume.path_table_size = volume.path_table(false).len() as u64;
        let mut next = LITTLE_ENDIAN_PATH_TABLE + 2 * volume.path_table_sectors();
        for index in 0..volume.directories.len() {
            let size = volume.directory(index).len() as u64;
            let directory = &mut volume.directories[index];
            (directory.sector, directory.size) = (next, size);
            next += size / SECTOR;
        }
        volume.head_sectors = next;
        Ok(volume)
    }

    pub fn size(&self) -> u64 {
        (self.head_sectors + self.file_sectors).max(LEAST_SECTORS) * SECTOR
    }

    /// System area, descriptors, path tables and directories. The caller has checked the size
    /// of the volume and of each file, so every number fits its 32 bits.
    pub fn head(&self) -> Vec<u8> {
        let mut head = vec![0; (FIRST_DESCRIPTOR * SECTOR) as usize];
        let tables = [
            self.primary_descriptor(),
            descriptor(TERMINATOR),
            self.path_table(false),
            self.path_table(true),
        ];
        let directories = (0..self.directories.len()).map(|index| self.directory(index));
        for part in tables.into_iter().chain(directories) {
            head.extend(part);
            pad_to_sector(&mut head);
        }
        head
    }

    fn path_table_sectors(&self) -> u64 {
        self.path_table_size.div_ceil(SECTOR)
    }

    /// ECMA-119 §9.4.
    fn path_table(&self, big_endian: bool) -> Vec<u8> {
        let mut bytes = Vec::new();
        for directory in &self.directories {
            let mut sector = (directory.sector as u32).to_le_bytes();
            let mut parent = (directory.parent as u16 + 1).to_le_bytes();
            if big_endian {
                sector.reverse();
                parent.reverse();
            }
            bytes.extend([directory.identifier.len() as u8, 0]);
            bytes.extend(sector.into_iter().chain(parent));
            bytes.extend(directory.identifier.bytes());
            bytes.resize(bytes.len().next_multiple_of(2), 0);
        }
        bytes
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
        put(132, &both_orders_32(self.path_table_size));
        let big_endian_table = LITTLE_ENDIAN_PATH_TABLE + self.path_table_sectors();
        put(140, &(LITTLE_ENDIAN_PATH_TABLE as u32).to_le_bytes());
        put(148, &(big_endian_table as u32).to_be_bytes());
        put(
            ROOT_RECORD_OFFSET,
            &self.record(ITSELF, Target::Directory(0)),
        );
        put(318, self.publisher.as_bytes());
        put(APPLICATION_OFFSET, APPLICATION.as_bytes());
        put(813, date.as_bytes()); // created
        put(830, date.as_bytes()); // modified
        put(847, no_date); // expires
        put(864, no_date); // takes effect
        put(881, &[1]); // file structure version
        bytes
    }

    fn directory(&self, index: usize) -> Vec<u8> {
        let directory = &self.directories[index];
        let mut bytes = self.record(ITSELF, Target::Directory(index));
        bytes.extend(self.record(PARENT, Target::Directory(directory.parent)));
        for (identifier, target) in &directory.entries {
            let record = self.record(identifier, *target);
            // A record may not span two sectors (§6.8.1.1).
            if bytes.len() % SECTOR as usize + record.len() > SECTOR as usize {
                pad_to_sector(&mut bytes);
            }
            bytes.extend(record);
        }
        pad_to_sector(&mut bytes);
        bytes
    }

    /// ECMA-119 §9.1.
    fn record(&self, identifier: &str, target: Target) -> Vec<u8> {
        let (sector, size, flags) = match target {
            Target::File { sector, size } => (self.head_sectors + sector, size, 0),
            Target::Directory(index) => {
                let directory = &self.directories[index];
                (directory.sector, directory.size, DIRECTORY_FLAG)
            }
        };
        let length = (RECORD_HEAD + identifier.len()).next_multiple_of(2);
        let (year, month, day) = self.date.year_month_day();
        let mut bytes = vec![length as u8, 0];
        bytes.extend(both_orders_32(sector));
        bytes.extend(both_orders_32(size));
        bytes.extend([(year - 1900) as u8, month, day]);
        bytes.extend(self.date.time());
        bytes.extend([0, flags, 0, 0]); // UTC, flags, not interleaved
        bytes.extend(both_orders_16(1));
        bytes.push(identifier.len() as u8);
        bytes.extend(identifier.bytes());
        bytes.resize(length, 0);
        bytes
    }
}

/// The directories, still without addresses, and the sectors that the files take.
fn tree(files: &[PlannedFile]) -> (Vec<Directory>, u64) {
    // §6.9.1 orders the path table by level, then by parent, then by name. The slash sorts below
    // every character of a name, so within a level the order of the paths is that order.
    let folders: BTreeSet<_> = (files.iter())
        .flat_map(|file| folders_of(&file.name).enumerate())
        .collect();
    let directory = |identifier: &str, parent| Directory {
        identifier: identifier.into(),
        parent,
        entries: Vec::new(),
        sector: 0,
        size: 0,
    };
    let mut directories = vec![directory(ITSELF, 0)];
    let mut indices = BTreeMap::from([("", 0)]);
    for (_, path) in folders {
        let (parent, name) = path.rsplit_once('/').unwrap_or(("", path));
        let (parent, index) = (indices[parent], directories.len());
        indices.insert(path, index);
        let entry = (name.into(), Target::Directory(index));
        directories[parent].entries.push(entry);
        directories.push(directory(name, parent));
    }
    let mut sector = 0;
    for &PlannedFile { ref name, size, .. } in files {
        let (folder, name) = name.rsplit_once('/').unwrap_or(("", name));
        let dot = if name.contains('.') { "" } else { "." };
        let entry = (format!("{name}{dot};1"), Target::File { sector, size });
        directories[indices[folder]].entries.push(entry);
        sector += size.div_ceil(SECTOR);
    }
    // §9.3 compares name, then extension, the shorter padded with spaces. The dot sorts below
    // every character of a name, so leaving out the version gives that order.
    for Directory { entries, .. } in &mut directories {
        entries.sort_by(|(a, _), (b, _)| a.trim_end_matches(";1").cmp(b.trim_end_matches(";1")));
    }
    (directories, sector)
}

fn descriptor(kind: u8) -> Vec<u8> {
    let mut bytes = [&[kind][..], SIGNATURE, &[1]].concat();
    pad_to_sector(&mut bytes);
    bytes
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
