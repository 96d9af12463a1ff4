//! A parcel or region, boiled down to digests of what it holds.
//!
//! One new road renumbers the links of the whole disc. So the digests of content leave out every
//! number and ignore the order of records; one more digest covers just those.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use kiwic_emit::frames::{
    Direction, GuidanceFrame, Link, LinkRecord, RoadFrame, RoutingFrame, Shape,
};
use kiwic_emit::{Image, MapFrame, Region};
use schemars::JsonSchema;
use serde::Serialize;

use crate::Error;
use crate::look::atlas::Sheet;
use crate::look::geo_box::GeoBox;

/// A part of a parcel or region.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum Part {
    /// A parcel's management code and base map flag.
    Header,
    /// A parcel's roads.
    Roads,
    /// A parcel's areas and lines.
    Background,
    /// A parcel's labels.
    Names,
    /// The names and signs of a parcel's roads.
    Guidance,
    /// A region's junctions: their positions and flags.
    Nodes,
    /// A region's links: their kinds, directions, lengths and times.
    Links,
    /// A region's banned turns and turn costs.
    Turns,
    /// Sub-frames whose layout is not known.
    Opaque,
}

#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Content(pub Vec<(Part, u64)>);

impl Content {
    pub fn differences(&self, other: &Self) -> Vec<Part> {
        let longer = if self.0.len() < other.0.len() {
            other
        } else {
            self
        };
        let differs = |entry: &&(Part, u64)| !self.0.contains(entry) || !other.0.contains(entry);
        longer
            .0
            .iter()
            .filter(differs)
            .map(|&(part, _)| part)
            .collect()
    }
}

#[derive(Debug, Default)]
pub(super) struct Summary {
    pub area: Option<GeoBox>,
    pub region: Option<u16>,
    pub bytes: u64,
    pub metres: f64,
    pub content: Content,
    pub numbering: u64,
}

fn digest(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(value)
}

/// The same for any order of the items.
fn unordered(items: impl IntoIterator<Item = impl Hash>) -> u64 {
    items.into_iter().map(digest).fold(0, u64::wrapping_add)
}

/// Digests of a parcel's roads and of their guidance. Which way a link is stored depends on the
/// numbering, so each is taken in the direction in which its points sort first.
fn road_digests(roads: &RoadFrame, guidance: Option<&GuidanceFrame>) -> (u64, u64) {
    let (mut shapes, mut guides) = (0_u64, 0_u64);
    for (stored, points) in roads.links() {
        let mut link = Link {
            ids: None,
            ..stored
        };
        let mut guide = stored
            .ids
            .and_then(|ids| guidance?.get(ids.first))
            .unwrap_or_default();
        let detail = stored
            .ids
            .zip(guidance)
            .map(|(ids, frame)| frame.detail(ids.first));
        let mut detail = detail.unwrap_or_default();
        let mut points = points.to_vec();
        if points.iter().rev().lt(&points) {
            detail.exit_backward ^= !(guide.exit_number.is_empty() && detail.exit_name.is_empty());
            points.reverse();
            std::mem::swap(&mut guide.destination, &mut guide.destination_backward);
            link.direction = match link.direction {
                Direction::Forward => Direction::Backward,
                Direction::Backward => Direction::Forward,
                other => other,
            };
        }
        let scales = roads.scales.get(usize::from(link.road.slot.0));
        shapes = shapes.wrapping_add(digest((link, scales, &points)));
        if (guide, detail) != Default::default() {
            guides = guides.wrapping_add(digest((guide, detail, &points)));
        }
    }
    let side = guidance.and_then(GuidanceFrame::traffic_side);
    (shapes, guides.wrapping_add(side.map_or(0, digest)))
}

impl Summary {
    pub fn of_parcel(image: &Image, sheet: &Sheet) -> Result<Self, Error> {
        let MapFrame {
            header,
            roads,
            background,
            names,
            ..
        } = image.map_frame(&sheet.parcel)?;
        let (road_shapes, guides) = road_digests(&roads, image.guidance(&sheet.parcel)?.as_ref());
        let charset = image.charset();
        let shapes = background.shapes().map(|(shape, kind, points)| {
            let name = shape.name.and_then(|offset| names.name_at(offset));
            (
                Shape {
                    name: None,
                    ..shape
                },
                name.map(|(_, text)| charset.decode(text)),
                kind,
                points,
            )
        });
        let content = vec![
            (
                Part::Header,
                digest((header.practical_code, header.base_map_scale, header.heights)),
            ),
            (Part::Roads, road_shapes),
            (Part::Background, unordered(shapes)),
            (
                Part::Names,
                unordered(
                    names
                        .names()
                        .map(|(name, text)| (name, charset.decode(text))),
                ),
            ),
            (Part::Guidance, guides),
            (
                Part::Opaque,
                digest(image.opaque_parcel_frames(&sheet.parcel)?),
            ),
        ];
        let ids = unordered(roads.links().map(|(link, points)| (link.ids, points)));
        Ok(Self {
            area: Some(sheet.outline),
            region: None,
            bytes: sheet.map_bytes() + sheet.guidance_bytes(),
            metres: roads.links().map(|(_, points)| sheet.metres(points)).sum(),
            content: Content(content),
            numbering: digest((ids, header.regions, roads.routing_level)),
        })
    }

    pub fn of_region(image: &Image, region: &Region) -> Result<Self, Error> {
        let frame = image.routing_frame(region)?.unwrap_or_default();
        let nodes = || 0..frame.node_count();
        let records =
            || nodes().flat_map(|node| frame.links(node).iter().map(move |link| (node, link)));
        let junction = |node| {
            let flags = frame.node(node);
            (
                place(&frame, node),
                flags.levels_above,
                flags.on_parcel_edge,
                flags.signal,
                flags.roundabout,
            )
        };
        let content = vec![
            (Part::Nodes, unordered(nodes().map(junction))),
            (
                Part::Links,
                unordered(records().map(|(node, link)| link_digest(&frame, node, link))),
            ),
            (
                Part::Turns,
                nodes()
                    .map(|node| turns_digest(&frame, node))
                    .fold(0, u64::wrapping_add),
            ),
            (Part::Opaque, digest(image.opaque_region_frames(region)?)),
        ];
        let cost = |link: &LinkRecord| frame.costs().get(usize::from(link.cost));
        let numbers = records().map(|(node, link)| {
            (
                node,
                link.node,
                link.region,
                link.backward,
                cost(link).map(|cost| cost.ids),
            )
        });
        // A link between two regions is counted where it starts.
        let lengths = records()
            .filter(|(_, link)| !link.backward)
            .filter_map(|(_, link)| cost(link));
        Ok(Self {
            area: region.bounds.map(GeoBox::from),
            region: Some(region.number),
            bytes: region.frame.map_or(0, |frame| frame.span.size.into()),
            metres: lengths.map(|cost| f64::from(cost.metres)).sum(),
            content: Content(content),
            numbering: digest((
                unordered(numbers),
                region.number,
                region.parent,
                &region.children,
            )),
        })
    }
}

fn place(frame: &RoutingFrame, node: usize) -> Option<[i64; 2]> {
    let (lon, lat) = frame.position(node)?;
    Some([lon, lat].map(|degrees| (degrees * 1e8).round() as i64))
}

/// A link as seen from one of its nodes.
fn link_digest(frame: &RoutingFrame, node: usize, link: &LinkRecord) -> u64 {
    let far_end = (link.region == frame.region()).then(|| place(frame, link.node.into()));
    let cost = frame.costs().get(usize::from(link.cost)).map(|cost| {
        let open = [link.backward, !link.backward].map(|backward| cost.is_open(backward));
        (
            open,
            cost.road_type,
            cost.metres,
            cost.deciseconds,
            cost.toll,
            cost.bypass,
            cost.signals,
            cost.levels_above,
        )
    });
    let continuation = link.continuation.map(|next| {
        frame
            .links(node)
            .get(usize::from(next))
            .map(|next| next.bearing)
    });
    digest((
        place(frame, node),
        far_end,
        link.bearing,
        cost,
        continuation,
    ))
}

fn turns_digest(frame: &RoutingFrame, node: usize) -> u64 {
    let links = frame.links(node);
    let turn = |entry: u8, exit: u8| {
        let way = |record: u8| links.get(usize::from(record)).map(|link| link.bearing);
        (place(frame, node), way(entry), way(exit))
    };
    let bans = frame
        .regulations(node)
        .iter()
        .map(|ban| (turn(ban.entry, ban.exit), ban.code));
    let costs = frame
        .turn_costs(node)
        .iter()
        .map(|cost| (turn(cost.entry, cost.exit), cost.metres, cost.deciseconds));
    unordered(bans).wrapping_add(unordered(costs))
}
