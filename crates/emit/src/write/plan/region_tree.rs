//! Turns the builder's regions into the tree of chapter 9, with its one root.

use crate::codec::limits::MOST_LEVELS;
use crate::records::region_record::RegionRecord;
use crate::write::store::StoredRegion;
use crate::{Bounds, Error, LayoutSettings, Level, Result};

/// The records of one level; none is the dummy level.
pub(super) type TreeLevel = (Option<Level>, Vec<RegionRecord>);

/// The levels, highest first. `regions` has that order, and ascending numbers on each level.
pub(super) fn build<'a>(
    regions: impl Iterator<Item = &'a StoredRegion>,
    layout: &LayoutSettings,
) -> Result<Vec<TreeLevel>> {
    let mut levels: Vec<TreeLevel> = Vec::new();
    for region in regions {
        if levels
            .last()
            .is_none_or(|(level, _)| *level != Some(region.level))
        {
            levels.push((Some(region.level), Vec::new()));
        }
        let last = levels.len() - 1;
        let records = &mut levels[last].1;
        let refuse = |cause: &str| Err(refusal(Some(region.level), region.number.into(), cause));
        if usize::from(region.number) != records.len() || region.number == u16::MAX {
            return refuse(
                "the regions of a level must be numbered from 0 to at most 65534, each once",
            );
        }
        if region
            .bounds
            .map_or(region.blob.size > 0, |bounds| !bounds.is_on_earth())
        {
            return refuse("a region with data needs bounds that are a box on Earth");
        }
        let children = if region.children.is_empty() {
            0..0
        } else {
            region.children.clone()
        };
        records.push(RegionRecord {
            bounds: region.bounds,
            parent: region.parent,
            children,
            frame: None,
        });
    }
    check_links(&levels)?;
    if levels.len() > MOST_LEVELS {
        return Err(refusal(
            levels[0].0,
            0,
            &format!(
                "there are {} routing levels, limit {MOST_LEVELS}",
                levels.len()
            ),
        ));
    }
    add_dataless(&mut levels, layout)?;
    if levels.first().is_some_and(|(_, records)| records.len() > 1) {
        add_root(&mut levels, None);
    }
    Ok(levels)
}

fn refusal(level: Option<Level>, number: usize, cause: &str) -> Error {
    Error::Unwritable {
        place: format!(
            "routing level {} > region {number}",
            level.unwrap_or_default()
        ),
        cause: format!("{cause} (KIWI 9.2)"),
    }
}

/// Makes sure that the children of each level's regions, in order, are the level below.
fn check_links(levels: &[TreeLevel]) -> Result<()> {
    // The parent of each region of the level at hand, by the level above.
    let mut parents = vec![None; levels.first().map_or(0, |(_, records)| records.len())];
    for (level, records) in levels {
        let mut next = Vec::new();
        for (number, record) in records.iter().enumerate() {
            if parents.get(number) != Some(&record.parent) {
                return Err(refusal(
                    *level,
                    number,
                    "its parent does not have it as a child",
                ));
            }
            if !record.children.is_empty() && usize::from(record.children.start) != next.len() {
                return Err(refusal(
                    *level,
                    number,
                    "its children do not follow those of the region before",
                ));
            }
            next.extend(record.children.clone().map(|_| Some(number as u16)));
        }
        if parents.len() > records.len() {
            return Err(refusal(
                *level,
                records.len(),
                "it is named as a child, but missing",
            ));
        }
        parents = next;
    }
    match parents.first().zip(levels.last()) {
        Some((parent, (level, _))) => Err(refusal(
            *level,
            parent.unwrap_or(0).into(),
            "a region of the lowest level has children",
        )),
        None => Ok(()),
    }
}

/// Adds the project's spare regions and empty levels, if there is a tree to add them to.
fn add_dataless(levels: &mut Vec<TreeLevel>, layout: &LayoutSettings) -> Result<()> {
    let Some((Some(top), records)) = levels.first_mut() else {
        return Ok(());
    };
    let (top, count) = (*top, records.len() + usize::from(layout.spare_regions));
    if count > u16::MAX.into() {
        return Err(Error::setting(
            "layout.spare_regions",
            "9.1.1 (2)",
            format!("level {top} would have {count} regions, limit {}", u16::MAX),
        ));
    }
    records.resize(count, RegionRecord::default());
    let built = levels.len();
    let lacking = layout.fewest_region_levels.saturating_sub(built as u8);
    for step in 1..=layout.empty_region_levels.max(lacking) {
        let level = Level::new(top.number().saturating_add_unsigned(step.saturating_mul(2)))
            .filter(|_| levels.len() < MOST_LEVELS);
        let cause = || {
            format!(
                "the graph has {built} levels up to level {top}, and the limits are {MOST_LEVELS} levels and level 31"
            )
        };
        add_root(
            levels,
            Some(
                level.ok_or_else(|| {
                    Error::setting("layout.empty_region_levels", "9.1.1", cause())
                })?,
            ),
        );
    }
    Ok(())
}

/// Puts one region without data above the highest level.
fn add_root(levels: &mut Vec<TreeLevel>, level: Option<Level>) {
    let children = &mut levels[0].1;
    children.iter_mut().for_each(|child| child.parent = Some(0));
    // Only the dummy goes without bounds: readers skip other such regions, with their children.
    let bounds = children.iter().filter_map(|child| child.bounds);
    let root = RegionRecord {
        bounds: level.and(bounds.reduce(Bounds::joined)),
        children: 0..children.len() as u16,
        ..RegionRecord::default()
    };
    levels.insert(0, (level, vec![root]));
}
