//! The records of a main map frame as named values, which `export` writes and `view` lists.

use std::borrow::Cow;

use kiwic_emit::Charset;
use kiwic_emit::frames::codes::{ScaleFlags, TypeCode};
use kiwic_emit::frames::{Direction, GuidanceFrame, Link, Name, NameFrame, Placement, Shape};
use serde::Serialize;

/// A code's name, or its number if it has none.
fn spelled(name: Option<&'static str>, code: u16) -> Cow<'static, str> {
    name.map_or_else(|| format!("0x{code:04X}").into(), Cow::from)
}

fn type_name(code: TypeCode) -> Cow<'static, str> {
    let road = code.road_type().and_then(|road_type| road_type.name());
    spelled(code.name().or(road), code.0)
}

/// The numbers of the display scales that are set, such as `1,2`.
fn scale_numbers(flags: ScaleFlags) -> String {
    let set = (0..5).filter(|&flag| flags.has(flag));
    set.map(|flag| (flag + 1).to_string())
        .collect::<Vec<_>>()
        .join(",")
}

#[derive(Serialize)]
pub(crate) struct RoadRecord<'a> {
    pub r#type: Cow<'static, str>,
    pub code: u8,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub link_id: Option<u32>,
    /// Only where the link stands for a run of ids.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub last_link_id: Option<u32>,
    pub direction: &'static str,
    pub routable: bool,
    pub toll: bool,
    pub bridge: bool,
    pub tunnel: bool,
    pub planned: bool,
    pub roundabout: bool,
    pub ramp: bool,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub name: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub route_number: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub destination: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub destination_backward: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub exit_number: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub exit_name: &'a str,
}

pub(crate) fn direction_name(direction: Direction) -> &'static str {
    match direction {
        Direction::Both => "both",
        Direction::Forward => "forward",
        Direction::Backward => "backward",
        Direction::Closed => "closed",
    }
}

impl<'a> RoadRecord<'a> {
    pub fn new(link: &Link, guidance: Option<&'a GuidanceFrame>) -> Self {
        let guide = link
            .ids
            .and_then(|ids| guidance?.get(ids.first))
            .unwrap_or_default();
        let road_type = link.road.road_type;
        Self {
            r#type: spelled(road_type.name(), road_type.0.into()),
            code: road_type.0,
            link_id: link.ids.map(|ids| ids.first),
            last_link_id: link
                .ids
                .filter(|ids| ids.last != ids.first)
                .map(|ids| ids.last),
            direction: direction_name(link.direction),
            routable: link.road.routable,
            toll: link.road.toll,
            bridge: link.bridge,
            tunnel: link.tunnel,
            planned: link.planned,
            roundabout: guide.roundabout,
            ramp: guide.ramp,
            name: guide.name,
            route_number: guide.route_number,
            destination: guide.destination,
            destination_backward: guide.destination_backward,
            exit_number: guide.exit_number,
            exit_name: link
                .ids
                .zip(guidance)
                .map_or("", |(ids, frame)| frame.detail(ids.first).exit_name),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct ShapeRecord<'a> {
    pub r#type: Cow<'static, str>,
    pub code: u16,
    pub slot: u8,
    pub scales: String,
    pub underground: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<Cow<'a, str>>,
}

impl<'a> ShapeRecord<'a> {
    pub fn new(shape: &Shape, names: &'a NameFrame, charset: Charset) -> Self {
        let name = shape.name.and_then(|offset| names.name_at(offset));
        Self {
            r#type: type_name(shape.type_code),
            code: shape.type_code.0,
            slot: shape.slot.0,
            scales: scale_numbers(shape.scales),
            underground: shape.underground,
            name: name.map(|(_, text)| charset.decode(text)),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct NameRecord<'a> {
    pub r#type: Cow<'static, str>,
    pub code: u16,
    pub slot: u8,
    pub scales: String,
    pub name: Cow<'a, str>,
    pub string_type: u8,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub priority: Option<i8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bearing: Option<u16>,
}

impl<'a> NameRecord<'a> {
    pub fn new(name: &Name, text: &'a [u8], charset: Charset) -> Self {
        Self {
            r#type: type_name(name.type_code),
            code: name.type_code.0,
            slot: name.slot.0,
            scales: scale_numbers(name.scales),
            name: charset.decode(text),
            string_type: name.placement.string_type(),
            priority: name.priority,
            bearing: match name.placement {
                Placement::Rotated { degrees, .. } => Some(degrees),
                _ => None,
            },
        }
    }
}
