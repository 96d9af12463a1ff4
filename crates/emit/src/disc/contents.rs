//! The list of a disc's files, checked against its medium before a byte is written.

use std::collections::BTreeSet;

use super::error::{MediaError, Result};
use super::file::DiscFile;
use super::iso::Volume;
use super::planned_file::{
    PlannedFile, Source, bad_extra_file, extra_files, folders_of, is_short_path,
};
use super::sector::MOST_FOLDERS;
use super::settings::MediumSettings;

/// The files of a disc in the order of writing: the map's, then the project's extra files.
#[derive(Clone, Debug)]
pub struct Contents {
    pub(crate) files: Vec<PlannedFile>,
    pub(crate) volume: Volume,
}

impl Contents {
    /// Adds the extra files to `files` (path, such as `IDX/A.IDX`, and size) and checks that all
    /// fits the medium.
    /// `breakdown` gives the bytes of each part of the map, for the message if it does not.
    pub fn plan(
        files: Vec<(String, u64)>,
        breakdown: &[(String, u64)],
        settings: &MediumSettings,
    ) -> Result<Self> {
        Self::carrying(files, &[], breakdown, settings)
    }

    /// Like [`plan`](Self::plan), with files of another disc too.
    pub(crate) fn carrying(
        files: Vec<(String, u64)>,
        carried: &[DiscFile],
        breakdown: &[(String, u64)],
        settings: &MediumSettings,
    ) -> Result<Self> {
        settings.check()?;
        let mut files: Vec<_> = files
            .into_iter()
            .map(|(name, size)| PlannedFile {
                name,
                size,
                source: None,
            })
            .collect();
        files.extend(carried.iter().map(|file| PlannedFile {
            name: file.name().into(),
            size: file.size(),
            source: Some(Source::Disc(file.clone())),
        }));
        files.extend(extra_files(&settings.extra_files)?);
        check_files(&files, settings.max_file_size.bytes())?;

        let volume = Volume::lay_out(&files, settings)?;
        let (needed, capacity) = (volume.size(), settings.size.bytes());
        if needed > capacity {
            return Err(MediaError::MediumFull {
                needed,
                capacity,
                medium: settings.size.to_string(),
                breakdown: describe_sizes(&files, breakdown, needed),
            });
        }
        Ok(Self { files, volume })
    }
}

fn check_files(files: &[PlannedFile], limit: u64) -> Result<()> {
    let mut names = BTreeSet::new();
    let folders: BTreeSet<_> = (files.iter())
        .flat_map(|file| folders_of(&file.name))
        .collect();
    if folders.len() > MOST_FOLDERS {
        let reason = format!("a disc holds at most {MOST_FOLDERS} folders");
        return Err(bad_extra_file(reason));
    }
    for PlannedFile { name, size, source } in files {
        let fault = |reason| match source {
            Some(source) => MediaError::Setting {
                key: source.key(),
                reason,
            },
            None => MediaError::Unplanned(reason),
        };
        if !is_short_path(name) {
            return Err(fault(format!("`{name}` is not an 8.3 name")));
        }
        if !names.insert(name) {
            return Err(fault(format!("the disc already has a file {name}")));
        }
        if folders.contains(name.as_str()) {
            return Err(fault(format!("the disc already has a folder {name}")));
        }
        if *size > limit {
            return Err(match source {
                Some(_) => fault(format!(
                    "{name} has {size} bytes, but one file may hold {limit}"
                )),
                None => MediaError::FileTooLarge {
                    name: name.clone(),
                    size: *size,
                    limit,
                },
            });
        }
    }
    Ok(())
}

/// One line for each part; the lines add up to `total`.
fn describe_sizes(files: &[PlannedFile], breakdown: &[(String, u64)], total: u64) -> String {
    let mut parts: Vec<(&str, u64)> = breakdown.iter().map(|(n, size)| (&**n, *size)).collect();
    let sum = |parts: &[(&str, u64)]| parts.iter().map(|part| part.1).sum::<u64>();
    let (extra, map): (Vec<_>, Vec<_>) = files.iter().partition(|file| file.source.is_some());
    let map_size: u64 = map.iter().map(|file| file.size).sum();
    parts.push(("other map data", map_size.saturating_sub(sum(&parts))));
    parts.extend(extra.iter().map(|file| (&*file.name, file.size)));
    parts.push(("file system", total.saturating_sub(sum(&parts))));
    let line = |&(name, size): &(&str, u64)| {
        let percent = 100.0 * size as f64 / total as f64;
        format!("{size:>14} bytes {percent:>5.1}%  {name}\n")
    };
    parts.iter().filter(|part| part.1 > 0).map(line).collect()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::disc::error::Cause;
    use crate::disc::planned_file::is_short_name;
    use crate::disc::settings::Capacity;

    fn plan(size: u64, settings: &MediumSettings) -> Result<Contents> {
        let breakdown = [("level 0 parcels".to_owned(), size / 2)];
        Contents::plan(vec![("ALLDATA.KWI".into(), size)], &breakdown, settings)
    }

    #[test]
    fn disc_that_fills_its_medium_passes_and_one_sector_more_fails_with_a_breakdown() {
        let settings = MediumSettings {
            size: Capacity::CD,
            ..Default::default()
        };
        // System area, two descriptors, two path tables and the root directory.
        let room = Capacity::CD.bytes() - 21 * 2048;
        assert_eq!(
            plan(room, &settings).unwrap().volume.size(),
            Capacity::CD.bytes()
        );

        let error = plan(room + 1, &settings).unwrap_err();
        assert_eq!(error.cause(), Cause::Data);
        let message = error.to_string();
        for part in [
            "2048 more",
            "medium.size = cd",
            "50.0%  level 0 parcels",
            "file system",
        ] {
            assert!(message.contains(part), "{message}");
        }
    }

    #[test]
    fn file_of_four_gibibytes_is_refused_with_the_advice_to_split() {
        let settings = MediumSettings::default();
        assert!(plan((1 << 32) - 1, &settings).is_ok());
        let message = plan(1 << 32, &settings).unwrap_err().to_string();
        assert!(
            message.contains("layout.parcel_list_type = 100"),
            "{message}"
        );
    }

    #[test]
    fn extra_file_may_not_take_the_name_of_a_map_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("alldata.kwi");
        fs::write(&path, "x").unwrap();
        let settings = MediumSettings {
            extra_files: vec![path],
            ..Default::default()
        };
        assert_eq!(plan(32, &settings).unwrap_err().cause(), Cause::Settings);
    }

    #[test]
    fn each_folder_takes_a_sector_of_the_medium() {
        let size = |names: [&str; 2]| {
            let files = names.map(|name| (name.to_owned(), 1 << 20)).into();
            let contents = Contents::plan(files, &[], &Default::default()).unwrap();
            contents.volume.size()
        };
        assert_eq!(size(["A", "IDX/B"]) - size(["A", "B"]), 2048);
        assert_eq!(size(["A/B/C", "A/D"]) - size(["A", "B"]), 2 * 2048);
    }

    #[test]
    fn paths_that_iso_9660_cannot_hold_are_refused() {
        let is_planned = |names: &[&str]| {
            let files = names.iter().map(|&name| (name.to_owned(), 1)).collect();
            Contents::plan(files, &[], &Default::default()).is_ok()
        };
        assert!(is_planned(&["1/2/3/4/5/6/7/A.B", "A.B", "1/A.B"]));
        for name in ["1/2/3/4/5/6/7/8/A", "/A", "A/", "A//B", "A.B/C", "a/B"] {
            assert!(!is_planned(&[name]), "{name}");
        }
        assert!(!is_planned(&["IDX", "IDX/A"]));
    }

    #[test]
    fn short_names_have_the_eight_dot_three_form() {
        for name in ["A", "README", "M0000001.KWI", "A_1.B"] {
            assert!(is_short_name(name), "{name}");
        }
        for name in [
            "",
            ".KWI",
            "A.",
            "NINECHARS.KWI",
            "A.KIWI",
            "A.B.C",
            "a.kwi",
            "../A",
        ] {
            assert!(!is_short_name(name), "{name}");
        }
    }
}
