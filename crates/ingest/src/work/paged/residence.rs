//! Keeps the pages of mapped files from filling the memory budget.
//!
//! One touch can make a megabyte resident, so a thread that jumps about in a large array outruns any
//! thread that watches it. It therefore looks at the resident size itself, and stops while pages are
//! handed back.

use std::cell::Cell;
use std::fs::File;
use std::os::unix::fs::FileExt;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::mapping::{InFile, Mapping};
use crate::work::parallel::lock;

/// Pages in files get one in so many bytes of the free budget. The rest is for what comes between
/// two looks.
const SHARE_IN_FILES: u64 = 2;
/// A thread reads the clock after so many uses, and the resident size once this time has passed.
const USES_BETWEEN_LOOKS: u32 = 64;
const TIME_BETWEEN_LOOKS: Duration = Duration::from_micros(200);

thread_local! {
    static USES: Cell<u32> = const { Cell::new(0) };
    static LAST_LOOK: Cell<Option<Instant>> = const { Cell::new(None) };
}

pub(super) struct Residence {
    budget: u64,
    /// Locked while their pages are handed back.
    maps: Mutex<Vec<InFile>>,
    /// Where Linux tells the process's sizes.
    sizes: Option<File>,
}

impl Residence {
    pub fn new(budget: u64) -> Self {
        Self {
            budget,
            maps: Mutex::default(),
            sizes: File::open("/proc/self/statm").ok(),
        }
    }

    pub fn watch(&self, mapping: &Mapping) {
        let mut maps = lock(&self.maps);
        maps.retain(InFile::is_in_use);
        maps.push(mapping.watch());
    }

    #[inline]
    pub fn note_use(&self) {
        USES.set(USES.get().wrapping_add(1));
        if USES.get().is_multiple_of(USES_BETWEEN_LOOKS) {
            self.look();
        }
    }

    #[inline(never)]
    fn look(&self) {
        if (LAST_LOOK.get()).is_none_or(|last| last.elapsed() >= TIME_BETWEEN_LOOKS) {
            self.relieve();
            LAST_LOOK.set(Some(Instant::now()));
        }
    }

    /// Hands the files' pages back to the system if they have had their share.
    pub fn relieve(&self) {
        if self.is_tight() {
            let maps = lock(&self.maps);
            // Another thread may have done it meanwhile.
            if self.is_tight() {
                maps.iter().for_each(InFile::release);
            }
        }
    }

    fn is_tight(&self) -> bool {
        (self.resident()).is_some_and(|[own, shared]| own + SHARE_IN_FILES * shared > self.budget)
    }

    /// The resident bytes that only this process has, and those that files back.
    fn resident(&self) -> Option<[u64; 2]> {
        let mut line = [0; 160];
        let length = self.sizes.as_ref()?.read_at(&mut line, 0).ok()?;
        let mut pages = str::from_utf8(&line[..length]).ok()?.split(' ').skip(1);
        let page = rustix::param::page_size() as u64;
        let mut bytes = || Some(pages.next()?.parse::<u64>().ok()? * page);
        let (all, shared) = (bytes()?, bytes()?);
        Some([all.saturating_sub(shared), shared])
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    /// What the kernel says of the map that starts there.
    fn resident_kib(mapping: &Mapping) -> u64 {
        let maps = std::fs::read_to_string("/proc/self/smaps").unwrap();
        let start = format!("\n{:x}-", mapping.start().addr());
        let own = maps.split_once(&start).unwrap().1;
        let mut size = own.split_once("Rss:").unwrap().1.split_whitespace();
        size.next().unwrap().parse().unwrap()
    }

    #[test]
    #[allow(unsafe_code)]
    fn a_thread_that_uses_a_map_hands_its_pages_back_only_if_the_budget_is_tight() {
        const SIZE: usize = 1 << 20;
        for (budget, kept_kib) in [(u64::MAX, 1024), (1, 0)] {
            let mapping = Mapping::in_file(tempfile::tempfile().unwrap(), SIZE).unwrap();
            let residence = Residence::new(budget);
            residence.watch(&mapping);
            // SAFETY: the map has this size, and nothing borrows it.
            unsafe { mapping.start().write_bytes(7, SIZE) };
            LAST_LOOK.set(None);
            (0..USES_BETWEEN_LOOKS).for_each(|_| residence.note_use());
            assert_eq!(resident_kib(&mapping), kept_kib);
        }
    }
}
