//! The look-up file's pages. Each ends in a checksum, so damage is found in whatever is read.

use rustc_hash::FxHashMap;

use crate::codec::index_rules::SEARCH_LOOKUP;
use crate::disc::file::DiscFile;
use crate::{Error, Fault, Result};

pub(crate) const PAGE_SIZE: usize = 1024;
const CONTENT_SIZE: usize = PAGE_SIZE - 4;
/// The pages that a reader keeps.
const PAGES_KEPT: usize = 4096;

/// The parts of the file, in their order. Each starts on a new page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Section {
    Header,
    Entries,
    Postings,
    Terms,
}

/// CRC-32, started from the page's place so that a page cannot stand for another.
fn checksum(section: Section, page: u64, content: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new_with_initial((page as u32) << 2 | section as u32);
    hasher.update(content);
    hasher.finalize().to_be_bytes()
}

/// Cuts one section into pages.
#[derive(Debug)]
pub(crate) struct PageWriter {
    section: Section,
    /// The bytes of content so far.
    pub size: u64,
    page: Vec<u8>,
}

impl PageWriter {
    pub fn new(section: Section) -> Self {
        Self {
            section,
            size: 0,
            page: Vec::new(),
        }
    }

    pub fn write(&mut self, mut bytes: &[u8], out: &mut Vec<u8>) {
        while !bytes.is_empty() {
            let (now, later) = bytes.split_at(bytes.len().min(CONTENT_SIZE - self.page.len()));
            self.page.extend_from_slice(now);
            self.size += now.len() as u64;
            if self.page.len() == CONTENT_SIZE {
                self.end_page(out);
            }
            bytes = later;
        }
    }

    pub fn end_page(&mut self, out: &mut Vec<u8>) {
        if !self.page.is_empty() {
            self.page.resize(CONTENT_SIZE, 0);
            let number = (self.size - 1) / CONTENT_SIZE as u64;
            let sum = checksum(self.section, number, &self.page);
            out.append(&mut self.page);
            out.extend(sum);
        }
    }
}

/// Reads sections by the offsets of their content.
#[derive(Debug)]
pub(crate) struct Pages {
    file: DiscFile,
    /// The content of each section.
    sizes: [u64; 4],
    kept: FxHashMap<(Section, u64), Vec<u8>>,
    pub bytes_read: u64,
}

impl Pages {
    /// A reader of the header alone.
    pub fn new(file: DiscFile) -> Self {
        Self {
            file,
            sizes: [CONTENT_SIZE as u64, 0, 0, 0],
            kept: FxHashMap::default(),
            bytes_read: 0,
        }
    }

    pub fn set_sizes(&mut self, sizes: [u32; 3]) -> Result<()> {
        self.sizes[1..].copy_from_slice(&sizes.map(u64::from));
        let (expected, found) = (self.start_of(4), self.file.size());
        if expected == found {
            return Ok(());
        }
        let message = format!("its sections take {expected} bytes, but the file has {found}");
        Err(self.fault(Section::Header, 0, message))
    }

    pub fn size(&self, section: Section) -> u64 {
        self.sizes[section as usize]
    }

    fn start_of(&self, section: usize) -> u64 {
        let pages = self.sizes[..section].iter();
        let pages = pages.map(|size| size.div_ceil(CONTENT_SIZE as u64));
        pages.sum::<u64>() * PAGE_SIZE as u64
    }

    fn file_offset(&self, section: Section, offset: u64) -> u64 {
        let (page, within) = (offset / CONTENT_SIZE as u64, offset % CONTENT_SIZE as u64);
        self.start_of(section as usize) + page * PAGE_SIZE as u64 + within
    }

    pub fn fault(&self, section: Section, offset: u64, message: impl Into<String>) -> Error {
        let offset = self.file_offset(section, offset);
        let fault = Fault::new(SEARCH_LOOKUP, self.file.name(), offset, message);
        Box::new(fault.within(format!("{section:?}").to_lowercase())).into()
    }

    pub fn read(&mut self, section: Section, offset: u64, length: usize) -> Result<Vec<u8>> {
        let (end, size) = (offset + length as u64, self.size(section));
        if end > size {
            let message = format!("bytes {offset} to {end} are named, but it has {size}");
            return Err(self.fault(section, 0, message));
        }
        let (first, skipped) = (offset / CONTENT_SIZE as u64, offset as usize % CONTENT_SIZE);
        let count = (skipped + length).div_ceil(CONTENT_SIZE);
        if count != 1 {
            let mut content = self.load(section, first, count)?;
            content.truncate(skipped + length);
            content.drain(..skipped);
            return Ok(content);
        }
        if !self.kept.contains_key(&(section, first)) {
            if self.kept.len() == PAGES_KEPT {
                self.kept.clear();
            }
            let content = self.load(section, first, 1)?;
            self.kept.insert((section, first), content);
        }
        Ok(self.kept[&(section, first)][skipped..][..length].to_vec())
    }

    fn load(&mut self, section: Section, first: u64, count: usize) -> Result<Vec<u8>> {
        let start = self.file_offset(section, first * CONTENT_SIZE as u64);
        if start + (count * PAGE_SIZE) as u64 > self.file.size() {
            let message = format!("the file ends at byte {}", self.file.size());
            return Err(self.fault(section, 0, message));
        }
        let pages = self.file.read(start, count * PAGE_SIZE)?;
        self.bytes_read += pages.len() as u64;
        let mut whole = Vec::with_capacity(count * CONTENT_SIZE);
        for (page, number) in pages.chunks_exact(PAGE_SIZE).zip(first..) {
            let (content, sum) = page.split_at(CONTENT_SIZE);
            if sum != checksum(section, number, content) {
                let message = "the page does not have its checksum";
                return Err(self.fault(section, number * CONTENT_SIZE as u64, message));
            }
            whole.extend_from_slice(content);
        }
        Ok(whole)
    }
}
