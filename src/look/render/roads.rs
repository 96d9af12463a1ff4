//! Roads: casings under surfaces, tunnels under the ground, bridges over it.

use std::collections::BTreeMap;

use kiwic_emit::frames::{Direction, Link};

use super::camera::{Camera, Pixel};
use super::outline::Outline;
use super::style::{self, ARROW, BRIDGE_EDGE, LAND, Pen, RoadLook};
use super::svg::Svg;

/// A one-way link shorter than this many pixels gets no arrow.
const LEAST_LENGTH_FOR_ARROW: f64 = 40.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Storey {
    /// Also roads that are not built yet.
    Tunnel,
    Ground,
    Bridge,
}

pub(super) struct Roads {
    camera: Camera,
    bold: bool,
    outlines: BTreeMap<(Storey, RoadLook), Outline>,
    arrows: Outline,
}

impl Roads {
    pub fn new(camera: Camera, bold: bool) -> Self {
        Self {
            camera,
            bold,
            outlines: BTreeMap::new(),
            arrows: Outline::new(camera.corner()),
        }
    }

    pub fn add(&mut self, link: &Link, is_minor: bool, points: &[Pixel]) {
        let close = self.camera.scale <= style::LAST_SCALE_WITH_BRIDGES;
        let storey = match link {
            Link { planned: true, .. } => Storey::Tunnel,
            Link { tunnel: true, .. } if close => Storey::Tunnel,
            Link { bridge: true, .. } if close => Storey::Bridge,
            _ => Storey::Ground,
        };
        let look = match RoadLook::of(link.road.road_type) {
            RoadLook::Street if is_minor => RoadLook::Private,
            look => look,
        };
        let outline = self.outlines.entry((storey, look));
        (outline.or_insert_with(|| Outline::new(self.camera.corner()))).line(points);
        let has_arrows = look >= RoadLook::Street && storey != Storey::Tunnel;
        if has_arrows && self.camera.scale <= style::LAST_SCALE_WITH_ARROWS {
            match (link.direction, middle(points)) {
                (Direction::Forward, Some((at, ahead))) => self.arrow(at, ahead),
                (Direction::Backward, Some((at, ahead))) => self.arrow(at, ahead.towards(at, 2.0)),
                _ => {}
            }
        }
    }

    /// `ahead` is one pixel from `at`.
    fn arrow(&mut self, at: Pixel, ahead: Pixel) {
        let (x, y) = (ahead.x - at.x, ahead.y - at.y);
        let point =
            |along: f64, across: f64| at.moved(along * x - across * y, along * y + across * x);
        self.arrows.line(&[point(-5.0, 0.0), point(5.0, 0.0)]);
        self.arrows
            .line(&[point(2.3, -1.8), point(5.0, 0.0), point(2.3, 1.8)]);
    }

    pub fn draw(&self, svg: &mut Svg) {
        let pens = |look: RoadLook| match look.pens(self.camera.scale) {
            (line, None) if self.bold => (line.bold(), None),
            pens => pens,
        };
        for storey in [Storey::Tunnel, Storey::Ground, Storey::Bridge] {
            let roads = self.outlines.iter().filter(|(key, _)| key.0 == storey);
            let roads: Vec<_> = roads
                .map(|(&(_, look), outline)| (outline, pens(look)))
                .collect();
            // A road that is a single line lies below all casings, or it would cut through them.
            for &(outline, (surface, casing)) in &roads {
                svg.stroke(outline, lower_pen(storey, surface, casing));
            }
            for &(outline, (surface, casing)) in &roads {
                match (casing, storey) {
                    (None, _) => {}
                    (Some(_), Storey::Tunnel) => svg.stroke(
                        outline,
                        Pen {
                            colour: LAND,
                            ..surface
                        },
                    ),
                    (Some(_), _) => svg.stroke(outline, surface),
                }
            }
        }
        svg.stroke(&self.arrows, Pen::new(ARROW, 1.0));
    }
}

fn lower_pen(storey: Storey, surface: Pen, casing: Option<Pen>) -> Pen {
    match (storey, casing) {
        (Storey::Tunnel, _) => casing.unwrap_or(surface).dashed("4 3"),
        (Storey::Bridge, Some(casing)) => Pen {
            flush: true,
            ..Pen::new(BRIDGE_EDGE, casing.width + 0.4)
        },
        _ => casing.unwrap_or(surface),
    }
}

/// The point halfway along a line that is long enough for an arrow, and one a pixel further on.
fn middle(points: &[Pixel]) -> Option<(Pixel, Pixel)> {
    let steps = || {
        points
            .windows(2)
            .map(|pair| (pair[0], pair[1], pair[0].distance(pair[1])))
    };
    let mut left = steps().map(|step| step.2).sum::<f64>() / 2.0;
    if left < LEAST_LENGTH_FOR_ARROW / 2.0 {
        return None;
    }
    for (from, to, length) in steps() {
        if left < length {
            return Some((
                from.towards(to, left / length),
                from.towards(to, (left + 1.0) / length),
            ));
        }
        left -= length;
    }
    None
}

#[cfg(test)]
mod tests {
    use kiwic_emit::frames::codes::RoadType;

    use super::*;
    use crate::base::position::LonLat;
    use crate::look::render::camera::{Scale, Size};

    fn drawn(links: &[(Link, f64)]) -> String {
        let (width, height) = (200, 200);
        let size = Size { width, height };
        let camera = Camera::new(LonLat { lon: 0.0, lat: 0.0 }, Scale(5000.0), size);
        let mut roads = Roads::new(camera, false);
        for (link, y) in links {
            roads.add(link, false, &[Pixel::new(0.0, *y), Pixel::new(100.0, *y)]);
        }
        let mut svg = Svg::new(size, LAND);
        roads.draw(&mut svg);
        svg.finish()
    }

    #[test]
    fn a_street_on_a_bridge_covers_a_freeway() {
        let mut street = Link::default();
        (street.road.road_type, street.bridge) = (RoadType::SLOW, true);
        let svg = drawn(&[(street, 11.0), (Link::default(), 22.0)]);
        assert!(svg.rfind("M0,22").unwrap() < svg.find("M0,11").unwrap());
    }

    #[test]
    fn arrows_point_the_way_that_may_be_driven() {
        for (direction, shaft) in [
            (Direction::Forward, "M45,9 55,9"),
            (Direction::Backward, "M55,9 45,9"),
        ] {
            let link = Link {
                direction,
                ..Link::default()
            };
            assert!(drawn(&[(link, 9.0)]).contains(shaft), "{direction:?}");
        }
    }
}
