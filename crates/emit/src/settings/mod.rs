//! The tables of a project file that shape the disc.

mod carry;
mod classes;
pub(crate) mod layout;
mod layout_check;
mod opaque;
pub(crate) mod record_types;
pub(crate) mod volume;

use std::path::Path;

pub use carry::CarrySettings;
pub use classes::ClassSettings;
pub use layout::{
    BaseMap, LayoutSettings, LevelSettings, Payload, PayloadSlots, PracticalCode, TrafficConditions,
};
pub(crate) use layout_check::divisions_fit;
pub use opaque::Opaque;
#[cfg(test)]
pub(crate) use opaque::parse_hex;
pub use record_types::{ListType, RegionRecordType};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
pub use volume::{MakerField, ManagementHeader, VolumeSettings};

use crate::disc::settings::MediumSettings;
use crate::{FileName, Result};

/// Everything that decides how frames become a disc. Each field is a table of the project file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// Which of the forms that KIWI allows the management frames take.
    pub layout: LayoutSettings,
    /// What the disc says about itself.
    pub volume: VolumeSettings,
    /// The disc that the map goes on.
    pub medium: MediumSettings,
    /// What every build copies from an older disc.
    pub carry: CarrySettings,
}

impl Settings {
    /// Refuses, before any work, whatever is wrong on any grid.
    pub fn check(&self) -> Result<()> {
        self.layout.check()?;
        self.volume.check()?;
        self.medium.check()?;
        self.medium.extra_files.iter().try_for_each(|path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let is_taken = FileName::new(&name.to_uppercase()).is_some_and(FileName::is_reserved);
            require(!is_taken, "medium.extra_files", "2", || {
                format!("kiwic uses the name {name} itself")
            })
        })
    }

    /// Makes relative paths count from `folder`, the project file's.
    pub fn resolve_paths(&mut self, folder: &Path) {
        self.layout.resolve_paths(folder);
        self.volume.resolve_paths(folder);
        self.medium.resolve_paths(folder);
        self.carry.resolve_paths(folder);
    }

    /// The files whose bytes go on the disc as they are.
    pub fn input_files(&self) -> Vec<&Path> {
        let layout = &self.layout;
        (layout.payloads.iter().map(|payload| &payload.content))
            .chain(&layout.region_payloads)
            .chain(&layout.region_level_expansion)
            .chain(&layout.region_record_expansion)
            .chain(layout.traffic_conditions.iter().map(|table| &table.records))
            .chain(self.volume.headers.iter().map(|header| &header.content))
            .filter_map(Opaque::path)
            .chain(self.medium.extra_files.iter().map(|path| path.as_path()))
            .collect()
    }
}

/// Refuses a key unless `holds`.
fn require(
    holds: bool,
    key: &str,
    section: &'static str,
    cause: impl FnOnce() -> String,
) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(crate::Error::setting(key, section, cause()))
    }
}
