//! Checks that the regions of each routing level join into one graph, inside their bounds.

use std::collections::BTreeSet;

use rayon::prelude::*;

use crate::codec::frame_rules;
use crate::codec::trace::Trace;
use crate::frames::{LinkIds, LinkRecord, RoutingFrame, RoutingPlaces};
use crate::image::regions::region_path;
use crate::{Angle, Fault, Image, Level, Region, Result, Rule};

/// The regions that have a routing frame, by whether it is free of faults of its own. Only the
/// sound ones are compared with anything, so that one fault is not reported as many.
#[derive(Default)]
pub(super) struct Regions {
    pub sound: Vec<Region>,
    pub faulty: BTreeSet<(Level, u16)>,
}

/// A routing frame, and where its records lie.
pub(super) struct Located<'a> {
    pub region: &'a Region,
    pub frame: RoutingFrame,
    pub places: RoutingPlaces,
}

impl<'a> Located<'a> {
    pub fn read(image: &Image, region: &'a Region) -> Result<Self> {
        let mut frame = RoutingFrame::default();
        let places = image.decode_routing(region, Some(&Trace::default()), |bytes, layout| {
            frame.read(*bytes, layout, Some(region.number))
        })?;
        Ok(Self {
            region,
            frame,
            places: places.unwrap_or_default(),
        })
    }
}

/// A fault in a region's routing frame, under one more step of the path.
pub(super) fn region_fault(
    region: &Region,
    rule: Rule,
    (step, offset): (String, u64),
    message: String,
) -> Fault {
    let file = region
        .frame
        .map(|frame| frame.span.file.to_string())
        .unwrap_or_default();
    Fault::new(rule, &file, offset, message)
        .within(step)
        .within(region_path(Some(region.level), region.number))
}

/// A link record, by what its twin must mirror. Each end is a region and a node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct LinkEnd {
    level: Level,
    here: (u16, u16),
    there: (u16, u16),
    ids: LinkIds,
    backward: bool,
}

impl LinkEnd {
    fn of(located: &Located, node: usize, link: &LinkRecord) -> Self {
        Self {
            level: located.region.level,
            here: (located.region.number, node as u16),
            there: (link.region, link.node),
            ids: located.frame.costs()[usize::from(link.cost)].ids,
            backward: link.backward,
        }
    }

    fn twin(self) -> Self {
        Self {
            here: self.there,
            there: self.here,
            backward: !self.backward,
            ..self
        }
    }

    fn lacks_twin(self, region: &Region, offset: u64) -> Fault {
        let (LinkIds { first, last }, (far_region, far_node)) = (self.ids, self.there);
        let message = format!(
            "node {far_node} of region {far_region} has no record that leads back over links {first} to {last}"
        );
        region_fault(
            region,
            frame_rules::LINK_TWIN,
            (format!("nodes > node {}", self.here.1), offset),
            message,
        )
    }
}

#[derive(Default)]
struct Findings {
    faults: Vec<Fault>,
    /// The link records that leave the region, with their offsets, in sorted order.
    leaving: Vec<(LinkEnd, u64)>,
}

pub(super) fn check(image: &Image, regions: &Regions) -> Result<Vec<Fault>> {
    let findings = regions
        .sound
        .par_iter()
        .map(|region| Located::read(image, region).map(|located| check_region(&located)));
    let findings: Vec<Findings> = findings.collect::<Result<_>>()?;
    let mut order: Vec<_> = regions
        .sound
        .iter()
        .map(|region| (region.level, region.number))
        .zip(&findings)
        .collect();
    order.sort_unstable_by_key(|&(key, _)| key);

    let has_twin = |end: LinkEnd| {
        let far = (end.level, end.there.0);
        match order
            .binary_search_by_key(&far, |&(key, _)| key)
            .map(|index| order[index].1)
        {
            Ok(far) => far
                .leaving
                .binary_search_by_key(&end.twin(), |&(end, _)| end)
                .is_ok(),
            Err(_) => regions.faulty.contains(&far),
        }
    };
    let mut faults = Vec::new();
    for (region, found) in regions.sound.iter().zip(&findings) {
        faults.extend(found.faults.iter().cloned());
        faults.extend(
            found
                .leaving
                .iter()
                .filter(|&&(end, _)| !image.foreign && !has_twin(end))
                .map(|&(end, offset)| end.lacks_twin(region, offset)),
        );
    }
    Ok(faults)
}

fn check_region(located: &Located) -> Findings {
    let Located {
        region,
        frame,
        places,
    } = located;
    let mut found = Findings::default();
    found.faults.extend(node_outside_bounds(located));
    for node in 0..frame.node_count() {
        for (link, &offset) in frame
            .links(node)
            .iter()
            .zip(&places.links[frame.link_range(node)])
        {
            let (end, far) = (LinkEnd::of(located, node, link), usize::from(link.node));
            if link.region == region.number {
                if !frame
                    .links(far)
                    .iter()
                    .any(|back| LinkEnd::of(located, far, back) == end.twin())
                {
                    found.faults.push(end.lacks_twin(region, offset));
                }
            } else if link.region != LinkRecord::NO_REGION {
                found.leaving.push((end, offset));
            }
        }
    }
    found.leaving.sort_unstable();
    found
}

/// The first such node. A maker may have taken the bounds before rounding the nodes.
fn node_outside_bounds(
    Located {
        region,
        frame,
        places,
    }: &Located,
) -> Option<Fault> {
    let bounds = region.bounds.filter(|bounds| bounds.is_on_earth())?;
    let [margin_x, margin_y] =
        <[f64; 2]>::from(frame.resolution()).map(|step| step + Angle::from_eighths(1).degrees());
    let (west, width) = (
        bounds.west.degrees() - margin_x,
        bounds.width().degrees() + 2.0 * margin_x,
    );
    let latitudes = bounds.south.degrees() - margin_y..=bounds.north.degrees() + margin_y;
    let mut outside = (0..frame.node_count())
        .filter_map(|node| Some((node, frame.position(node)?)))
        .filter(|(_, (longitude, latitude))| {
            !latitudes.contains(latitude) || (longitude - west).rem_euclid(360.0) > width
        });
    let (node, (longitude, latitude)) = outside.next()?;
    let message = format!(
        "{} of its nodes are outside {bounds}, first node {node} at {longitude:.6},{latitude:.6}",
        1 + outside.count()
    );
    Some(region_fault(
        region,
        frame_rules::REGION_HOLDS_NODES,
        (
            "node coordinates".into(),
            places.coordinates + 4 * node as u64,
        ),
        message,
    ))
}
