//! How the one string of bytes that a fuzzer changes stands for files.

use std::fs;
use std::io::Read;

use super::samples::Files;

/// An input for each file: its name on the first line, and then its content.
pub fn each_named(files: &Files) -> Vec<Vec<u8>> {
    let input = |(name, bytes): &(String, Vec<u8>)| [name.as_bytes(), b"\n", bytes].concat();
    files.iter().map(input).collect()
}

/// The name on the first line of an input, and the files with the rest in the place of that one.
pub fn with_one_replaced<'a>(files: &Files, input: &'a [u8]) -> Option<(&'a str, Files)> {
    let end = input.iter().position(|&byte| byte == b'\n')?;
    let (name, mut files) = (str::from_utf8(&input[..end]).ok()?, files.clone());
    files.iter_mut().find(|file| file.0 == name)?.1 = input[end + 1..].into();
    Some((name, files))
}

/// The same, but only the name and the files of that file's folder.
pub fn one_folder<'a>(files: &Files, input: &'a [u8]) -> Option<(&'a str, Files)> {
    let (name, files) = with_one_replaced(files, input)?;
    let folder = name.split_once('/')?.0;
    let inside = |(name, bytes): (String, _)| {
        Some((name.strip_prefix(folder)?.strip_prefix('/')?.into(), bytes))
    };
    Some((folder, files.into_iter().filter_map(inside).collect()))
}

pub fn written(files: &Files) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

/// The same PBF file with raw blobs, in which a changed byte gets past zlib's checksum.
pub fn uncompressed(mut pbf: &[u8]) -> Vec<u8> {
    let take_varint = |bytes: &mut &[u8]| {
        *bytes = &bytes[bytes.iter().position(|&byte| byte < 0x80).unwrap() + 1..]
    };
    let three_byte_varint = |value: usize| {
        [
            value as u8 | 0x80,
            (value >> 7) as u8 | 0x80,
            (value >> 14) as u8,
        ]
    };
    let mut raw = Vec::new();
    while let Some((length, rest)) = pbf.split_first_chunk() {
        let (header, mut blob) = rest.split_at(u32::from_be_bytes(*length) as usize);
        // Two keys, the raw size and the length of the zlib stream.
        (0..4).for_each(|_| take_varint(&mut blob));
        let (mut decoder, mut block) = (flate2::bufread::ZlibDecoder::new(blob), Vec::new());
        decoder.read_to_end(&mut block).unwrap();
        pbf = decoder.into_inner();

        let blob = [&[0x0a][..], &three_byte_varint(block.len()), &block].concat();
        let kind = &header[..2 + usize::from(header[1])];
        let header = [kind, &[0x18], &three_byte_varint(blob.len())].concat();
        raw.extend([&(header.len() as u32).to_be_bytes()[..], &header, &blob].concat());
    }
    raw
}
