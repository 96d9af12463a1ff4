//! A stretch of address space: backed by memory, or by a nameless file.
//!
//! The system has no safe way to resize a memory map or to give its pages back.

use std::fs::File;
use std::io;
use std::sync::{Arc, Weak};

use memmap2::{MmapOptions, MmapRaw, UncheckedAdvice};

pub(super) struct Mapping {
    map: Arc<MmapRaw>,
    file: Option<File>,
}

impl Mapping {
    pub fn in_memory(size: usize) -> io::Result<Self> {
        let map = MmapRaw::from(MmapOptions::new().len(size).map_anon()?);
        // Only a hint: a system without huge pages refuses it.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        let (map, file) = (Arc::new(map), None);
        Ok(Self { map, file })
    }

    pub fn in_file(file: File, size: usize) -> io::Result<Self> {
        let (map, file) = (Arc::new(map_file(&file, size)?), Some(file));
        Ok(Self { map, file })
    }

    /// Keeps the content, which may move to another address.
    #[allow(unsafe_code)]
    pub fn grow(&mut self, size: usize) -> io::Result<()> {
        match (&self.file, Arc::get_mut(&mut self.map)) {
            (Some(file), _) => self.map = Arc::new(map_file(file, size)?),
            // SAFETY: the map is anonymous, so all of it is backed, and nothing borrows from it.
            #[cfg(target_os = "linux")]
            (None, Some(map)) => unsafe {
                map.remap(size, memmap2::RemapOptions::new().may_move(true))?
            },
            _ => return Err(io::ErrorKind::Unsupported.into()),
        }
        Ok(())
    }

    /// Fetches the pages for these bytes as writing to them would. It is only a hint.
    #[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
    pub fn populate(&self, start: usize, size: usize) {
        #[cfg(target_os = "linux")]
        let _ = (self.map).advise_range(memmap2::Advice::PopulateWrite, start, size);
    }

    /// The first byte, which starts a page.
    #[inline]
    pub fn start(&self) -> *mut u8 {
        self.map.as_mut_ptr()
    }

    #[inline]
    pub fn size(&self) -> usize {
        self.map.len()
    }

    #[inline]
    pub fn is_in_file(&self) -> bool {
        self.file.is_some()
    }

    /// A handle that is dead unless a file backs the map.
    pub fn watch(&self) -> InFile {
        let map = self.file.as_ref().map(|_| Arc::downgrade(&self.map));
        InFile(map.unwrap_or_default())
    }
}

/// Freeing a large file takes long, and must not fall to the watcher if it holds the map just then.
impl Drop for Mapping {
    fn drop(&mut self) {
        if let Some(file) = &self.file {
            let _ = file.set_len(0);
        }
    }
}

/// The watcher's handle on a map, through which nothing is read or written.
#[derive(Clone)]
pub(super) struct InFile(Weak<MmapRaw>);

impl InFile {
    pub fn is_in_use(&self) -> bool {
        self.0.strong_count() > 0
    }

    /// Takes the pages out of the process's resident size. They come back when they are touched.
    #[allow(unsafe_code)]
    pub fn release(&self) {
        if let Some(map) = self.0.upgrade() {
            // SAFETY: the map is a shared one of a file, so every byte keeps its value, even while
            // another thread writes.
            let _ = unsafe { map.unchecked_advise(UncheckedAdvice::DontNeed) };
        }
    }
}

fn map_file(file: &File, size: usize) -> io::Result<MmapRaw> {
    // A write to a page that a full disk cannot hold would kill the process, so room comes first.
    match rustix::fs::fallocate(file, rustix::fs::FallocateFlags::empty(), 0, size as u64) {
        Err(rustix::io::Errno::OPNOTSUPP) => file.set_len(size as u64)?,
        outcome => outcome?,
    }
    let map = MmapOptions::new().len(size).map_raw(file)?;
    // With huge pages, a few scattered reads would make the whole file resident.
    #[cfg(target_os = "linux")]
    let _ = map.advise(memmap2::Advice::NoHugePage);
    Ok(map)
}
