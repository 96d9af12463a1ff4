//! The directories of an ISO image from any writer.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;

use super::{
    APPLICATION, APPLICATION_OFFSET, DIRECTORY_FLAG, FIRST_DESCRIPTOR, PRIMARY_DESCRIPTOR,
    RECORD_HEAD, ROOT_RECORD_OFFSET, SIGNATURE, TERMINATOR,
};
use crate::disc::error::{Result, not_an_image};
use crate::disc::file::DiscFile;
use crate::disc::sector::SECTOR;

/// Real volumes have a handful.
const MAX_DESCRIPTORS: u64 = 64;
/// Room for over five million files.
const MAX_DIRECTORY_SIZE: u64 = 256 << 20;
const ASSOCIATED_FLAG: u8 = 0x04;
const CONTINUED_FLAG: u8 = 0x80;

/// A file or a directory, and its bytes within the image.
#[derive(Clone, Debug)]
pub(crate) struct Extent {
    pub is_directory: bool,
    pub name: String,
    pub start: u64,
    pub size: u64,
}

struct Record {
    extent: Extent,
    flags: u8,
    interleaved: bool,
}

pub(crate) fn has_signature(image: &DiscFile) -> bool {
    image
        .read(FIRST_DESCRIPTOR * SECTOR + 1, SIGNATURE.len())
        .is_ok_and(|bytes| bytes == SIGNATURE)
}

/// Whether the volume names kiwic as its application.
pub(crate) fn is_ours(path: &Path) -> bool {
    let mut field = [0; 128];
    let at = FIRST_DESCRIPTOR * SECTOR + APPLICATION_OFFSET as u64;
    let read = File::open(path).and_then(|file| file.read_exact_at(&mut field, at));
    read.is_ok() && field.trim_ascii_end() == APPLICATION.as_bytes()
}

/// The entries of a directory. Each file is checked to lie within the image.
pub(crate) fn directory(image: &DiscFile, directory: &Extent, path: &Path) -> Result<Vec<Extent>> {
    if directory.size > MAX_DIRECTORY_SIZE {
        let reason = format!("the record of {} is damaged", directory.name.escape_debug());
        return Err(not_an_image(path, reason));
    }
    check_within(image, directory, path)?;
    let mut files: Vec<Extent> = Vec::new();
    let mut continued = false;
    for offset in (0..directory.size).step_by(SECTOR as usize) {
        let start = directory.start + offset;
        let sector = image.read(start, (directory.size - offset).min(SECTOR) as usize)?;
        let mut at = 0;
        while let Some(&length @ 1..) = sector.get(at) {
            let Some(record) = parse_record(&sector[at..]) else {
                let offset = start + at as u64;
                let reason = format!("the directory record at offset {offset} is damaged");
                return Err(not_an_image(path, reason));
            };
            at += usize::from(length);
            let extent = record.extent;
            if record.flags & ASSOCIATED_FLAG != 0 || matches!(&*extent.name, "\0" | "\x01") {
                continue;
            }
            if extent.is_directory {
                files.push(extent);
                continued = false;
                continue;
            }
            check_within(image, &extent, path)?;
            let previous = files.last_mut().filter(|_| continued);
            let apart = |first: &&mut Extent| first.start + first.size != extent.start;
            if record.interleaved || previous.as_ref().is_some_and(apart) {
                let reason = format!("{} is not stored in one piece", extent.name.escape_debug());
                return Err(not_an_image(path, reason));
            }
            match previous {
                Some(first) => first.size += extent.size,
                None => files.push(extent),
            }
            continued = record.flags & CONTINUED_FLAG != 0;
        }
    }
    Ok(files)
}

pub(crate) fn root_extent(image: &DiscFile, path: &Path) -> Result<Extent> {
    let descriptor = primary_descriptor(image, path)?;
    let block_size = u16::from_le_bytes([descriptor[128], descriptor[129]]);
    if u64::from(block_size) != SECTOR {
        let reason = format!("its blocks have {block_size} bytes, not {SECTOR}");
        return Err(not_an_image(path, reason));
    }
    let mut root = parse_record(&descriptor[ROOT_RECORD_OFFSET..])
        .ok_or_else(|| not_an_image(path, "the record of the root directory is damaged"))?
        .extent;
    root.name = "the root directory".into();
    Ok(root)
}

/// The volume's name and its publisher (ECMA-119 §8.4.6, §8.4.20).
pub(crate) fn labels(image: &DiscFile, path: &Path) -> Result<[String; 2]> {
    let descriptor = primary_descriptor(image, path)?;
    Ok([40..72, 318..446].map(|field| {
        let text = String::from_utf8_lossy(&descriptor[field]);
        text.trim_end_matches([' ', '\0']).to_owned()
    }))
}

fn primary_descriptor(image: &DiscFile, path: &Path) -> Result<Vec<u8>> {
    for sector in FIRST_DESCRIPTOR..(image.size() / SECTOR).min(FIRST_DESCRIPTOR + MAX_DESCRIPTORS)
    {
        let bytes = image.read(sector * SECTOR, SECTOR as usize)?;
        if !bytes[1..].starts_with(SIGNATURE) || bytes[0] == TERMINATOR {
            break;
        }
        if bytes[0] == PRIMARY_DESCRIPTOR {
            return Ok(bytes);
        }
    }
    let reason = "not an ISO 9660 image: it has no primary volume descriptor";
    Err(not_an_image(path, reason))
}

/// ECMA-119 §9.1.
fn parse_record(bytes: &[u8]) -> Option<Record> {
    let record = bytes.get(..usize::from(*bytes.first()?))?;
    let (head, rest) = record.split_first_chunk::<RECORD_HEAD>()?;
    let number = |at: usize| Some(u64::from(u32::from_le_bytes(*head[at..].first_chunk()?)));
    let identifier = String::from_utf8_lossy(rest.get(..usize::from(head[32]))?);
    let name = identifier.split(';').next()?.trim_end_matches('.');
    let attribute_sectors = u64::from(head[1]);
    let size = number(10)?;
    // Writers give an empty file any address.
    let sector = if size == 0 {
        0
    } else {
        number(2)? + attribute_sectors
    };
    Some(Record {
        extent: Extent {
            is_directory: head[25] & DIRECTORY_FLAG != 0,
            name: name.to_ascii_uppercase(),
            start: sector * SECTOR,
            size,
        },
        flags: head[25],
        interleaved: head[27] != 0,
    })
}

fn check_within(image: &DiscFile, extent: &Extent, path: &Path) -> Result<()> {
    let (name, end, size) = (
        extent.name.escape_debug(),
        extent.start + extent.size,
        image.size(),
    );
    if end > size {
        let reason = format!("the image is cut off: it has {size} bytes, but {name} ends at {end}");
        return Err(not_an_image(path, reason));
    }
    Ok(())
}
