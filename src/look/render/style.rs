//! How everything looks: the one style table of `render` and `view`.

use kiwic_emit::frames::codes::{NameSlot, RoadType, TypeCode};
use kiwic_emit::frames::{Name, Placement};

use super::camera::Scale;
use super::fonts::Face;

/// A colour as SVG and CSS spell it.
pub(crate) type Colour = &'static str;

pub(super) const LAND: Colour = "#f5f2ea";
pub(super) const WATER: Colour = "#a9d2ee";
pub(super) const SHORE: Colour = "#86b8dc";
pub(super) const INK: Colour = "#2b2f36";
pub(super) const PAPER: Colour = "#ffffff";
pub(super) const ARROW: Colour = "#8d8f99";
pub(super) const BRIDGE_EDGE: Colour = "#7d7a74";
const BOLD: Colour = "#8f887a";
pub(super) const SHIELD: Colour = "#2f62ad";
pub(crate) const PARCEL: Colour = "#d6246e";
pub(super) const REGION: Colour = "#5b32b4";
pub(crate) const ROUTE: Colour = "#1f7bf4";
pub(crate) const ROUTE_EDGE: Colour = "#0b3f8f";
pub(crate) const START: Colour = "#1d9a4b";
pub(crate) const GOAL: Colour = "#d93025";

/// The heat map: the colour of a frame below each number of KiB. The last takes all the rest.
const HEAT: [(u64, Colour); 7] = [
    (2, "#ffffcc"),
    (8, "#ffe692"),
    (16, "#febf5a"),
    (32, "#fd8d3c"),
    (64, "#f43d25"),
    (128, "#ca0923"),
    (u64::MAX, "#67001f"),
];

/// The text at the upper end of each step, and its colour.
pub(crate) fn heat_key() -> [(String, Colour); HEAT.len()] {
    HEAT.map(|(limit, colour)| match limit {
        u64::MAX => ("KiB".into(), colour),
        limit => (limit.to_string(), colour),
    })
}

pub(super) fn heat(bytes: u64) -> Colour {
    HEAT[HEAT.partition_point(|&(limit, _)| limit <= bytes / 1024)].1
}

/// Pixels at 1:2,500, 1:10,000, 1:40,000, 1:160,000, 1:640,000 and 1:2,560,000.
#[derive(Clone, Copy, Debug)]
pub(super) struct Widths([f64; 6]);

impl Widths {
    pub fn at(self, scale: Scale) -> f64 {
        let step = (scale.0 / 2500.0).log(4.0).clamp(0.0, 5.0);
        let below = (step as usize).min(4);
        let (from, to) = (self.0[below], self.0[below + 1]);
        from * (to / from).powf(step - below as f64)
    }
}

/// One stroke along a line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pen {
    pub colour: Colour,
    pub width: f64,
    /// An SVG dash array, or nothing for a solid line.
    pub dashes: &'static str,
    /// Whether it ends square at the last point; dashes always do.
    pub flush: bool,
}

impl Pen {
    pub const fn new(colour: Colour, width: f64) -> Self {
        Self {
            colour,
            width,
            dashes: "",
            flush: false,
        }
    }

    pub const fn at_least(self, width: f64) -> Self {
        Self {
            width: self.width.max(width),
            ..self
        }
    }

    /// For something that would be too thin and pale to see.
    pub const fn bold(self) -> Self {
        Self {
            colour: BOLD,
            ..self.at_least(1.0)
        }
    }

    pub const fn dashed(self, dashes: &'static str) -> Self {
        Self {
            dashes,
            flush: true,
            ..self
        }
    }
}

/// The kinds of road that look alike, in drawing order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum RoadLook {
    Ferry,
    Walkway,
    Track,
    Private,
    Street,
    Local,
    Throughway,
    Highway,
    Expressway,
    Freeway,
}

impl RoadLook {
    pub fn of(road_type: RoadType) -> Self {
        match road_type {
            RoadType::FREEWAY_1 => Self::Freeway,
            RoadType::FREEWAY_2 | RoadType::CAR_POOL => Self::Expressway,
            RoadType::HIGHWAY => Self::Highway,
            RoadType::THROUGHWAY => Self::Throughway,
            RoadType::LOCAL => Self::Local,
            RoadType::PRIVATE | RoadType::PUBLIC_VEHICLES => Self::Private,
            RoadType::WALKWAY => Self::Walkway,
            RoadType::NOT_NAVIGABLE => Self::Track,
            RoadType::FERRY | RoadType::CAR_TRAIN => Self::Ferry,
            _ => Self::Street,
        }
    }

    /// The surface and the casing. A road too narrow for both is one line.
    pub fn pens(self, scale: Scale) -> (Pen, Option<Pen>) {
        let cased = |surface, casing, thin, widths| {
            let width = Widths(widths).at(scale);
            if width < 1.25 {
                return (Pen::new(thin, width), None);
            }
            let edge = if width < 3.0 { 1.2 } else { 1.7 };
            (
                Pen::new(surface, width),
                Some(Pen::new(casing, width + edge)),
            )
        };
        let dashed = |colour, dashes, widths| {
            let pen = Pen::new(colour, Widths(widths).at(scale));
            (pen.dashed(dashes), None)
        };
        match self {
            Self::Freeway => cased(
                "#f2865e",
                "#c2562f",
                "#e2704a",
                [15.0, 7.5, 4.4, 3.0, 2.0, 1.2],
            ),
            Self::Expressway => cased(
                "#f8a66c",
                "#c9763a",
                "#ec9558",
                [14.0, 7.0, 4.0, 2.7, 1.6, 0.9],
            ),
            Self::Highway => cased(
                "#fccb6b",
                "#cf9a37",
                "#e9b455",
                [14.0, 6.6, 3.5, 2.2, 1.2, 0.7],
            ),
            Self::Throughway => cased(
                "#fdeb9c",
                "#c9b05b",
                "#dcc477",
                [13.0, 6.0, 2.9, 1.6, 0.8, 0.5],
            ),
            Self::Local => cased(PAPER, "#b5ae9f", "#c4bdae", [12.0, 5.2, 2.3, 1.1, 0.6, 0.4]),
            Self::Street => cased(PAPER, "#cbc5b7", "#cdc7b9", [9.0, 3.5, 1.1, 0.5, 0.3, 0.2]),
            Self::Private => cased(
                "#fcfbf8",
                "#d5d0c4",
                "#d8d3c7",
                [5.0, 1.9, 0.7, 0.35, 0.2, 0.2],
            ),
            Self::Track => dashed("#bfae94", "5 2.5", [1.8, 1.1, 0.6, 0.35, 0.2, 0.2]),
            Self::Walkway => dashed("#c9b2a2", "2.5 2", [1.5, 0.9, 0.5, 0.3, 0.2, 0.2]),
            Self::Ferry => dashed("#5b94c9", "6 4", [1.5, 1.3, 1.1, 1.0, 0.8, 0.6]),
        }
    }
}

/// Above this scale, bridges and tunnels are drawn like any other road.
pub(super) const LAST_SCALE_WITH_BRIDGES: Scale = Scale(30_000.0);
pub(super) const LAST_SCALE_WITH_ARROWS: Scale = Scale(6_000.0);

pub(super) fn is_water(code: TypeCode) -> bool {
    (TypeCode::WATER..=TypeCode::CANAL).contains(&code)
}

/// The fill of an area, and its place among the fills of one display class.
pub(super) fn area(code: TypeCode) -> (u8, Colour) {
    match code {
        TypeCode::ISLAND | TypeCode::COUNTRY | TypeCode::STATE | TypeCode::MUNICIPALITY => {
            (0, LAND)
        }
        TypeCode::BUILT_UP => (1, "#ece6db"),
        TypeCode::MILITARY => (2, "#eadcd8"),
        TypeCode::AIRPORT => (3, "#e0e2ec"),
        TypeCode::FACTORY => (4, "#e5e0e3"),
        TypeCode::UNIVERSITY => (6, "#f1e7cb"),
        TypeCode::SHOPPING => (7, "#f7e3d3"),
        TypeCode::HOSPITAL => (8, "#f8dede"),
        TypeCode::PARK | TypeCode::SCENIC => (9, "#cde5b9"),
        TypeCode::GOLF => (10, "#c2e2b0"),
        TypeCode::CEMETERY => (11, "#cbdcc6"),
        TypeCode::SPORTS => (12, "#c3e4c8"),
        code if is_water(code) => (13, WATER),
        _ => (5, "#e8e4da"),
    }
}

/// The strokes of a background line, lowest first.
pub(super) fn line(code: TypeCode, underground: bool, scale: Scale) -> Vec<Pen> {
    let pen = |colour, widths| Pen::new(colour, Widths(widths).at(scale));
    let rail = pen("#989ba2", [3.4, 2.0, 0.9, 0.8, 0.7, 0.5]);
    let stream = pen(WATER, [3.5, 2.2, 1.5, 1.2, 1.0, 0.8]);
    let border = pen("#9a7aa8", [2.0, 1.8, 1.5, 1.3, 1.1, 0.8]);
    match code {
        TypeCode::RAILWAY if underground => {
            vec![Pen::new("#c3c4c9", rail.width / 2.0).dashed("4 3")]
        }
        TypeCode::RAILWAY if rail.width < 2.0 => vec![rail],
        TypeCode::RAILWAY => vec![rail, Pen::new(PAPER, rail.width - 1.3).dashed("8 8")],
        TypeCode::SEA => vec![Pen::new(SHORE, 1.0)],
        code if is_water(code) && underground => vec![stream.dashed("3 3")],
        code if is_water(code) => vec![stream],
        TypeCode::COUNTRY if scale.0 > 5e6 => vec![Pen::new("#b39fbc", 0.8)],
        TypeCode::COUNTRY => vec![
            Pen::new("#e4d8e6", border.width * 3.0),
            border.dashed("8 2 2 2"),
        ],
        TypeCode::STATE => vec![Pen::new("#b39fbc", border.width * 0.8).dashed("6 3")],
        TypeCode::MUNICIPALITY => vec![Pen::new("#c9b9cf", border.width * 0.6).dashed("3 3")],
        code => match code.road_type() {
            Some(road_type) => {
                let (surface, casing) = RoadLook::of(road_type).pens(scale);
                casing.into_iter().chain([surface]).collect()
            }
            None => vec![Pen::new("#c4bdae", 0.8)],
        },
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Lettering {
    pub face: Face,
    pub size: f64,
    pub colour: Colour,
}

impl Lettering {
    pub const fn new(face: Face, size: f64, colour: Colour) -> Self {
        Self { face, size, colour }
    }
}

/// A badge and the white figure on it, as path data in a box from -5 to 5.
#[derive(Clone, Copy, Debug)]
pub(super) struct Symbol {
    pub colour: Colour,
    pub figure: &'static str,
}

pub(super) fn symbol(code: TypeCode) -> Symbol {
    let (colour, figure) = match code {
        TypeCode::HOSPITAL => (
            "#cf3f3f",
            "M-1.4-4.2h2.8v2.8h2.8v2.8h-2.8v2.8h-2.8v-2.8h-2.8v-2.8h2.8z",
        ),
        TypeCode::RAILWAY | TypeCode::OTHER_TRANSPORT => (
            "#3a63a8",
            "M-2.5-4.5h5l1 1v5.5l-1 1 1.2 1.7h-1.5l-1-1.5h-2.4l-1 1.5h-1.5l1.2-1.7-1-1v-5.5z\
             M-2.4-3.1v2.6h4.8v-2.6zM-2.4.7v1.2h1.2v-1.2zM1.2.7v1.2h1.2v-1.2z",
        ),
        TypeCode::AIRPORT => (
            "#6a5fb0",
            "M0-5l.9 1v2.3l4 2.5v1.1l-4-1.2v2.4l1.2 1v.8l-2.1-.6-2.1.6v-.8l1.2-1v-2.4l-4 1.2v-1.1l4-2.5v-2.3z",
        ),
        TypeCode::HIGHWAY_SYMBOL => (
            "#c76b16",
            "M-3.8-4.2h5.2v4h1.3v2.8h.6v-4.4l-1.1-1.3.7-.7 1.4 1.6v5.8h-2.6v-2.8h-.3v3.4h-5.2zM-2.7-3.1v2.4h3v-2.4z",
        ),
        TypeCode::SCENIC => (
            "#8a6238",
            "M0-4.8l1.3 3.2 3.4.2-2.6 2.3.8 3.3-2.9-1.8-2.9 1.8.8-3.3-2.6-2.3 3.4-.2z",
        ),
        _ => ("#6f7682", "M0-2.5a2.5 2.5 0 0 0 0 5 2.5 2.5 0 0 0 0-5z"),
    };
    Symbol { colour, figure }
}

pub(super) fn lettering(name: &Name) -> Lettering {
    use Face::{Bold, Italic, Regular};
    match (name.placement, name.type_code) {
        (_, TypeCode::ROUTE_NUMBER) => Lettering::new(Bold, 10.0, PAPER),
        (Placement::Symbol(_), code) => Lettering::new(Regular, 10.5, symbol(code).colour),
        (_, code) if is_water(code) => Lettering::new(Italic, 12.0, "#3572a5"),
        (Placement::Rotated { .. }, _) => Lettering::new(Regular, 11.0, "#45474d"),
        (_, TypeCode::COUNTRY) => Lettering::new(Bold, 14.0, "#6b4f7a"),
        (_, TypeCode::STATE) => Lettering::new(Regular, 14.0, "#806a8c"),
        (_, TypeCode::ISLAND) => Lettering::new(Italic, 13.0, "#5c564a"),
        (_, TypeCode::PARK | TypeCode::GOLF | TypeCode::CEMETERY | TypeCode::SPORTS) => {
            Lettering::new(Italic, 11.0, "#437536")
        }
        (_, TypeCode::MUNICIPALITY) => match name.priority {
            Some(31..) => Lettering::new(Bold, 17.0, INK),
            Some(28..) => Lettering::new(Bold, 15.0, INK),
            Some(26..) => Lettering::new(Bold, 12.5, INK),
            None if name.slot == NameSlot::MAJOR_PLACE => Lettering::new(Bold, 13.0, INK),
            Some(25..) | None => Lettering::new(Regular, 12.5, INK),
            Some(_) => Lettering::new(Regular, 11.5, "#565b64"),
        },
        _ => Lettering::new(Italic, 11.0, "#6b6558"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_greater_road_is_never_narrower_and_no_road_widens_with_distance() {
        let types = [7, 6, 4, 3, 2, 1, 0].map(|code| RoadLook::of(RoadType(code)));
        let mut closer = [f64::MAX; 7];
        for step in 0..40 {
            let scale = Scale(500.0 * 1.4_f64.powi(step));
            let widths = types.map(|look| look.pens(scale).0.width);
            assert!(widths.is_sorted(), "{scale:?}: {widths:?}");
            assert!(widths.iter().zip(closer).all(|(&far, near)| far <= near));
            closer = widths;
        }
    }

    #[test]
    fn heat_steps_begin_at_their_limits() {
        assert_eq!(heat(2047), HEAT[0].1);
        assert_eq!(heat(2048), HEAT[1].1);
        assert_eq!(heat(u64::MAX), HEAT[6].1);
    }
}
