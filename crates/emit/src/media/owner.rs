//! The process that a temporary folder belongs to, as the folder's name tells it.

use std::{fmt, fs};

/// Each part is 0 on a system that does not tell it.
#[derive(Clone, Copy)]
pub(super) struct Owner {
    /// Differs between machines, and after a restart.
    boot: u64,
    process: u64,
    /// Tells the process from a later one with its number.
    started: u64,
}

impl Owner {
    pub fn this_process() -> Self {
        let id = fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default();
        let boot = id.trim().rsplit('-').next().unwrap_or_default();
        let process = std::process::id().into();
        Self {
            boot: u64::from_str_radix(boot, 16).unwrap_or(0),
            process,
            started: start_of(process).unwrap_or(0),
        }
    }

    /// Reads the start of a name that was written with `Display`.
    pub fn parse(name: &str) -> Option<Self> {
        let mut parts = name.split('-').map(|it| u64::from_str_radix(it, 16).ok());
        Some(Self {
            boot: parts.next()??,
            process: parts.next()??,
            started: parts.next()??,
        })
    }

    /// Whether it is known to run on this machine; `None` if it is another machine's.
    pub fn is_running(self) -> Option<bool> {
        (self.boot == Self::this_process().boot)
            .then(|| start_of(self.process) == Some(self.started))
    }
}

impl fmt::Display for Owner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:x}-{:x}-{:x}-", self.boot, self.process, self.started)
    }
}

/// Field 22 of `stat` in proc(5), unless the process has ended.
fn start_of(process: u64) -> Option<u64> {
    let stat = fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let mut fields = stat.rsplit_once(") ")?.1.split(' ');
    fields.next().filter(|&state| state != "Z")?;
    fields.nth(18)?.parse().ok()
}
