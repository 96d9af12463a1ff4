//! Checks the region table as a tree, then every routing frame.

use rayon::prelude::*;

use super::graph::Regions;
use super::{Claims, second_size_fault, traced};
use crate::codec::rules;
use crate::codec::trace::Trace;
use crate::frames::RoutingFrame;
use crate::image::Reference;
use crate::image::regions::region_path;
use crate::records::region_management::RegionManagement;
use crate::records::region_record::{CHILDREN_OFFSET, PARENT_OFFSET, RegionRecord};
use crate::records::{directory, header_table};
use crate::{Bounds, Image, Region, Result, Rule, Span};

pub(super) fn check(image: &Image, claims: &mut Claims, trace: &Trace) -> Result<Regions> {
    let Some(management) = &image.region_management else {
        return Ok(Regions::default());
    };
    let holder = image.header_file(header_table::REGIONS);
    let table = management.table.filter(|&pointer| {
        claims.claim(
            Reference { pointer, holder },
            "region header > region table",
        )
    });
    if let Some(pointer) = management.traffic_table {
        claims.claim(
            Reference { pointer, holder },
            "region header > traffic condition table",
        );
    }
    let Some(table) = table else {
        return Ok(Regions::default());
    };
    let levels = (0..management.levels.len())
        .map(|index| image.region_records(index, 0..u16::MAX, Some(trace)));
    let tree = Tree {
        management,
        table: table.span,
        levels: levels.collect::<Result<_>>()?,
        trace,
    };
    tree.check_root();
    (0..tree.levels.len()).for_each(|index| tree.check_level(index));
    if !image.foreign {
        (1..tree.levels.len()).for_each(|index| tree.check_nesting(index));
    }

    let (mut regions, mut checked) = (Vec::new(), Regions::default());
    for (record, records) in management.levels.iter().zip(tree.levels) {
        let numbered = record.level.map(|level| {
            records
                .into_iter()
                .zip(0..u16::MAX)
                .map(move |(record, number)| image.to_region(level, number, record))
        });
        let claimed = |region: &Region| {
            if region.frame.is_some() {
                checked.faulty.insert((region.level, region.number));
            }
            image
                .routing_reference(region)
                .is_some_and(|frame| claims.claim(frame, region_path(record.level, region.number)))
        };
        regions.extend(numbered.into_iter().flatten().filter(claimed));
    }
    let frames = regions
        .par_iter()
        .map_init(RoutingFrame::default, |decoded, region| {
            traced(image, |trace| check_frame(image, region, decoded, trace))
        });
    let frames: Vec<_> = frames.collect::<Result<_>>()?;
    for (region, (_, faults)) in regions.into_iter().zip(frames) {
        if faults.is_empty() {
            checked.faulty.remove(&(region.level, region.number));
            checked.sound.push(region);
        }
        trace.faults.borrow_mut().extend(faults);
    }
    Ok(checked)
}

fn check_frame(
    image: &Image,
    region: &Region,
    decoded: &mut RoutingFrame,
    trace: &Trace,
) -> Result<()> {
    let checked = image.decode_routing(region, Some(trace), |frame, layout| {
        let directory = directory::of_routing_frame(frame.rest(), layout.counts());
        if let (Some(reference), Ok(directory)) = (image.routing_reference(region), directory) {
            let end = directory.end_of(layout.basic_frames);
            trace
                .faults
                .borrow_mut()
                .extend(second_size_fault(image, reference, end, end));
        }
        decoded.read(*frame, layout, Some(region.number))
    });
    checked.map(drop)
}

struct Tree<'a> {
    management: &'a RegionManagement,
    table: Span,
    /// Highest first, the dummy level included.
    levels: Vec<Vec<RegionRecord>>,
    trace: &'a Trace,
}

impl Tree<'_> {
    /// Reports a fault at so many bytes into the record of a region.
    fn report(&self, rule: Rule, (index, number): (usize, usize), at: u64, message: String) {
        let level = &self.management.levels[index];
        let at = self.management.level_start(index) + (number * level.record_size) as u64 + at;
        self.trace.report(
            self.table
                .fault(rule, at, message)
                .within(region_path(level.level, number as u16)),
        );
    }

    fn check_root(&self) {
        let Some(first) = self.management.levels.first() else {
            return;
        };
        let below = self.levels.get(1).map_or(0, Vec::len);
        let message = match (first.level, &self.levels[0][..]) {
            (Some(_), [] | [_]) => return,
            (Some(_), several) => format!(
                "the highest level has {} regions, but no dummy root",
                several.len()
            ),
            (None, [root]) if root.bounds.is_some() || root.frame.is_some() => {
                "the dummy root has bounds or data".into()
            }
            (None, [_]) if below > 1 => return,
            (None, [_]) => {
                format!("there is a dummy root, but the highest level has {below} region")
            }
            (None, roots) => format!("the dummy level has {} records, not 1", roots.len()),
        };
        self.report(rules::DUMMY_ROOT, (0, 0), 0, message);
    }

    /// Supplement 1 asks this of the regions; the commercial disc's boxes hold only their own nodes.
    fn check_nesting(&self, index: usize) {
        // The dummy root has a rule of its own.
        if index == 0 || self.management.levels[index - 1].level.is_none() {
            return;
        }
        let on_earth = |record: &RegionRecord| record.bounds.filter(Bounds::is_on_earth);
        for (number, record) in self.levels[index].iter().enumerate() {
            let parent = record
                .parent
                .and_then(|parent| self.levels[index - 1].get(usize::from(parent)));
            let parent = parent.filter(|parent| parent.children.contains(&(number as u16)));
            if let Some((own, above)) = on_earth(record).zip(parent.and_then(on_earth))
                && !above.encloses(&own)
            {
                let message = format!("its bounds, {own}, reach beyond its parent's, {above}");
                self.report(rules::REGION_NESTING, (index, number), 0, message);
            }
        }
    }

    fn check_level(&self, index: usize) {
        let above = self.levels[..index].last().map_or(&[][..], Vec::as_slice);
        let below = self.levels.get(index + 1).map_or(&[][..], Vec::as_slice);
        // Where the children of the regions so far end.
        let mut end = 0;
        for (number, record) in self.levels[index].iter().enumerate() {
            let report =
                |at, message| self.report(rules::REGION_TREE, (index, number), at, message);
            match record.parent {
                // The commercial disc has records without data that may be outside the tree.
                None if index == 0 || record.frame.is_none() => {}
                None => report(
                    PARENT_OFFSET,
                    "a region below the root has no parent".into(),
                ),
                Some(parent)
                    if above
                        .get(usize::from(parent))
                        .is_some_and(|parent| parent.children.contains(&(number as u16))) => {}
                Some(parent) => report(
                    PARENT_OFFSET,
                    format!("region {parent} of the level above does not have it as a child"),
                ),
            }
            let children = usize::from(record.children.start)..usize::from(record.children.end);
            if children.is_empty() {
                continue;
            }
            if children.start < end {
                report(
                    CHILDREN_OFFSET,
                    format!(
                        "its children start at {}, before those of an earlier region end",
                        children.start
                    ),
                );
                continue;
            }
            let Some(records) = below.get(children.clone()) else {
                report(
                    CHILDREN_OFFSET,
                    format!(
                        "it has children up to {}, but the level below has {} regions",
                        children.end - 1,
                        below.len()
                    ),
                );
                continue;
            };
            end = children.end;
            if let Some(stray) = records
                .iter()
                .position(|child| child.parent != Some(number as u16))
            {
                report(
                    CHILDREN_OFFSET,
                    format!("its child {} names another parent", children.start + stray),
                );
            }
        }
    }
}
