//! The features of one routing region.

use std::collections::BTreeMap;

use kiwic_emit::frames::{Direction, LinkRecord, RoutingFrame};
use kiwic_emit::{Image, Region};
use serde::Serialize;

use super::geojson::{Collection, Geometry};
use super::map::Properties;
use super::{ExportError, Layer, Selection};
use crate::base::position::LonLat;
use crate::look::geo_box::{GeoBox, wrapped};
use crate::look::records::direction_name;

#[derive(Serialize)]
struct RegionRecord {
    region: u16,
    parent: Option<u16>,
    nodes: usize,
    links: usize,
    bytes: u32,
}

#[derive(Serialize)]
struct NodeRecord {
    region: u16,
    node: usize,
    boundary: bool,
    signal: bool,
    roundabout: bool,
    regulations: usize,
}

#[derive(Serialize)]
struct GraphLinkRecord {
    r#type: Option<&'static str>,
    code: u8,
    region: u16,
    node: usize,
    to_region: u16,
    to_node: u16,
    link_id: u32,
    last_link_id: u32,
    direction: &'static str,
    toll: bool,
    length_m: u32,
    time_s: Option<f64>,
}

fn position(frame: &RoutingFrame, node: usize) -> Option<LonLat> {
    frame.position(node).map(|(lon, lat)| LonLat { lon, lat })
}

pub(super) fn write(
    image: &Image,
    selection: &Selection,
    region: &Region,
    out: &mut Collection,
) -> Result<(), ExportError> {
    let Some(frame) = image.routing_frame(region)? else {
        return Ok(());
    };
    if selection.has(Layer::Regions) {
        let record = RegionRecord {
            region: region.number,
            parent: region.parent,
            nodes: frame.node_count(),
            links: frame.costs().len(),
            bytes: region.frame.map_or(0, |frame| frame.span.size),
        };
        // A box without width or height is not a valid polygon.
        let area = region
            .bounds
            .map(|bounds| GeoBox::from(bounds).at_least(1e-6));
        let corners = area.iter().flat_map(GeoBox::corners);
        out.add(
            Geometry::Polygon,
            corners,
            &Properties::new("region", region.level, record),
        )?;
    }
    if selection.has(Layer::Graph) {
        nodes(region, &frame, out)?;
        links(image, region, &frame, out)?;
    }
    Ok(())
}

fn nodes(region: &Region, frame: &RoutingFrame, out: &mut Collection) -> Result<(), ExportError> {
    for node in 0..frame.node_count() {
        let record = NodeRecord {
            region: region.number,
            node,
            boundary: frame.is_boundary(node),
            signal: frame.node(node).signal,
            roundabout: frame.node(node).roundabout,
            regulations: frame.regulations(node).len(),
        };
        out.add(
            Geometry::Point,
            position(frame, node),
            &Properties::new("graph_node", region.level, record),
        )?;
    }
    Ok(())
}

/// Each link is written once, by the region where it starts, as a straight line.
fn links(
    image: &Image,
    region: &Region,
    frame: &RoutingFrame,
    out: &mut Collection,
) -> Result<(), ExportError> {
    let mut neighbours = BTreeMap::new();
    for node in 0..frame.node_count() {
        for link in frame.links(node).iter().filter(|link| !link.backward) {
            let Some(cost) = frame.costs().get(usize::from(link.cost)) else {
                continue;
            };
            let far_frame = if link.region == region.number {
                Some(frame)
            } else if link.region == LinkRecord::NO_REGION {
                None
            } else {
                if let std::collections::btree_map::Entry::Vacant(entry) =
                    neighbours.entry(link.region)
                {
                    entry.insert(image.routing_frame(&image.region(region.level, link.region)?)?);
                }
                neighbours[&link.region].as_ref()
            };
            let ends = position(frame, node)
                .zip(far_frame.and_then(|far| position(far, link.node.into())));
            let line = ends.map(|(from, to)| {
                [
                    from,
                    LonLat {
                        lon: from.lon + wrapped(to.lon - from.lon),
                        ..to
                    },
                ]
            });
            let record = GraphLinkRecord {
                r#type: cost.road_type.name(),
                code: cost.road_type.0,
                region: region.number,
                node,
                to_region: link.region,
                to_node: link.node,
                link_id: cost.ids.first,
                last_link_id: cost.ids.last,
                direction: direction_name(match (cost.open_forward, cost.open_backward) {
                    (true, true) => Direction::Both,
                    (true, false) => Direction::Forward,
                    (false, true) => Direction::Backward,
                    (false, false) => Direction::Closed,
                }),
                toll: cost.toll,
                length_m: cost.metres,
                time_s: cost.deciseconds.map(|time| f64::from(time) / 10.0),
            };
            out.add(
                Geometry::LineString,
                line.into_iter().flatten(),
                &Properties::new("graph_link", region.level, record),
            )?;
        }
    }
    Ok(())
}
