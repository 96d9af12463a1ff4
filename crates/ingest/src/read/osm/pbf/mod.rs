//! The PBF container: a sequence of compressed blobs, each decoded on its own thread.

mod elements;

use std::io::{self, Read};

use libdeflater::Decompressor;

use super::intake::{Block, Input};
use super::protobuf::{Value, fields};
use crate::work::parallel;
use crate::{Error, Result};

/// The format's own limits.
const HEADER_LIMIT: u64 = 64 << 10;
const BLOB_LIMIT: u64 = 32 << 20;

/// Whether these are the first bytes of a PBF file.
pub(super) fn starts(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0, 0]) && bytes.windows(9).take(64).any(|word| word == b"OSMHeader")
}

struct Blob {
    offset: u64,
    is_header: bool,
    bytes: Vec<u8>,
}

pub(super) fn read(
    mut file: impl Read + Send,
    input: Input,
    take: impl FnMut(Block) -> Result<()> + Send,
) -> Result<()> {
    let at = |offset: u64, cause: &dyn std::fmt::Display| {
        Error::in_source(input.path, format!("block at byte {offset}: {cause}"))
    };
    let mut offset = 0;
    let blobs = std::iter::from_fn(|| {
        let start = offset;
        next_blob(&mut file, &mut offset).transpose().map(|blob| {
            blob.map_err(|cause| match cause.kind() {
                io::ErrorKind::UnexpectedEof => at(start, &"the file is cut off"),
                io::ErrorKind::InvalidData => at(start, &cause),
                _ => Error::file(input.path)(cause),
            })
        })
    });
    let decode = |(inflater, buffer): &mut (Decompressor, Vec<u8>), blob: Blob| {
        let content =
            unpack(&blob.bytes, inflater, buffer).map_err(|cause| at(blob.offset, &cause))?;
        if blob.is_header {
            check_features(content)
                .map(|()| Block::default())
                .map_err(|cause| Error::in_source(input.path, cause))
        } else {
            elements::decode(content, input).map_err(|cause| at(blob.offset, &cause))
        }
    };
    parallel::ordered_with(blobs, || (Decompressor::new(), Vec::new()), decode, take)
}

fn next_blob(file: &mut impl Read, offset: &mut u64) -> io::Result<Option<Blob>> {
    let invalid = |cause: String| io::Error::new(io::ErrorKind::InvalidData, cause);
    loop {
        let (start, mut length) = (*offset, [0; 4]);
        if file.read(&mut length[..1])? == 0 {
            return Ok(None);
        }
        file.read_exact(&mut length[1..])?;
        let mut read = |what: &str, size: u64, limit: u64| {
            if size > limit {
                return Err(invalid(format!(
                    "a {what} of {size} bytes is over the limit of {limit}"
                )));
            }
            let mut bytes = vec![0; size as usize];
            *offset += size;
            file.read_exact(&mut bytes).map(|()| bytes)
        };
        let header = read(
            "blob header",
            u32::from_be_bytes(length).into(),
            HEADER_LIMIT,
        )?;
        let (mut kind, mut size) = (None, None);
        for field in fields(&header) {
            match field.map_err(|cause| invalid(cause.into()))? {
                (1, Value::Bytes(bytes)) => kind = Some(bytes),
                (3, Value::Number(number)) => size = Some(number),
                _ => {}
            }
        }
        let (kind, size) = kind
            .zip(size)
            .ok_or_else(|| invalid("the blob header has no type or no size".into()))?;
        let bytes = read("blob", size, BLOB_LIMIT)?;
        *offset += length.len() as u64;
        // The format asks readers to step over kinds of blob that they do not know.
        if let b"OSMHeader" | b"OSMData" = kind {
            return Ok(Some(Blob {
                offset: start,
                is_header: kind == b"OSMHeader",
                bytes,
            }));
        }
    }
}

fn unpack<'a>(
    blob: &'a [u8],
    inflater: &mut Decompressor,
    buffer: &'a mut Vec<u8>,
) -> Result<&'a [u8], String> {
    let (mut size, mut data) = (0, None);
    for field in fields(blob) {
        match field? {
            (1, Value::Bytes(raw)) => return Ok(raw),
            (2, Value::Number(number)) => size = number,
            (method @ 3..=7, Value::Bytes(bytes)) => data = Some((method, bytes)),
            _ => {}
        }
    }
    if size > BLOB_LIMIT {
        return Err(format!(
            "a blob that unpacks to {size} bytes is over the limit of {BLOB_LIMIT}"
        ));
    }
    buffer.resize(buffer.len().max(size as usize), 0);
    let target = &mut buffer[..size as usize];
    let whole = match data.ok_or("the blob holds no data")? {
        (3, bytes) => inflater.zlib_decompress(bytes, target) == Ok(size as usize),
        (6, bytes) => lz4_flex::block::decompress_into(bytes, target)
            .is_ok_and(|written| written as u64 == size),
        (method, _) => {
            let name = match method {
                4 => "LZMA",
                5 => "bzip2",
                _ => "Zstandard",
            };
            return Err(format!(
                "{name} blobs are not supported; rewrite the file with zlib, LZ4 or no compression"
            ));
        }
    };
    if whole {
        Ok(target)
    } else {
        Err("the compressed data is damaged".into())
    }
}

fn check_features(header: &[u8]) -> Result<(), String> {
    for field in fields(header) {
        match field? {
            (4, Value::Bytes(b"OsmSchema-V0.6" | b"DenseNodes" | b"LocationsOnWays")) => {}
            (4, Value::Bytes(b"HistoricalInformation")) => {
                return Err(super::textual::HISTORY.into());
            }
            (4, Value::Bytes(other)) => {
                return Err(format!(
                    "the file needs the PBF feature {:?}, which is not supported",
                    String::from_utf8_lossy(other)
                ));
            }
            _ => {}
        }
    }
    Ok(())
}
