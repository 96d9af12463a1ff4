//! Chooses which names to show, and where, so that none covers another.

use std::cmp::Reverse;

use kiwic_emit::frames::codes::TypeCode;
use kiwic_emit::frames::{Name, Placement};
use rustc_hash::FxHashMap;

use super::camera::{Pixel, Scale};
use super::space::{Footprint, Space};
use super::style::{self, INK, Lettering, PAPER, SHIELD};
use super::svg::Svg;

/// The same text is not shown again within this many pixels.
const REPEAT_DISTANCE: f64 = 260.0;
/// A level label wider than this many ems is broken into lines.
const LINE_EMS: f64 = 9.0;
const LINE_HEIGHT: f64 = 1.15;
const SYMBOL_SIZE: (f64, f64) = (15.0, 15.0);
const DOT_SIZE: (f64, f64) = (6.0, 6.0);
/// From this scale on a town is too small for its name alone to show where it is.
const FIRST_SCALE_WITH_DOTS: Scale = Scale(250_000.0);

pub(super) struct Label {
    pub name: Name,
    pub text: String,
    pub at: Pixel,
}

/// Draws the labels that find room in `space`, the most important first.
pub(super) fn draw(mut labels: Vec<Label>, scale: Scale, space: &mut Space, svg: &mut Svg) {
    labels.sort_by_key(|label| (Reverse(label.name.priority), label.name.slot));
    let mut shown = FxHashMap::<_, Vec<Pixel>>::default();
    for label in &labels {
        let twins = shown
            .entry((label.name.slot, label.text.as_str()))
            .or_default();
        let repeats = twins
            .iter()
            .any(|twin| twin.distance(label.at) < REPEAT_DISTANCE);
        // Two filling stations of one brand are two places.
        let is_symbol = matches!(label.name.placement, Placement::Symbol(_));
        if (is_symbol || !repeats) && label.draw(scale, space, svg) {
            twins.push(label.at);
        }
    }
}

impl Label {
    fn draw(&self, scale: Scale, space: &mut Space, svg: &mut Svg) -> bool {
        let lettering = style::lettering(&self.name);
        match (self.name.placement, self.name.type_code) {
            (Placement::Symbol(_), _) => self.symbol(lettering, space, svg),
            _ if self.text.is_empty() => false,
            (_, TypeCode::ROUTE_NUMBER) => self.shield(lettering, space, svg),
            (Placement::Rotated { degrees, .. }, _) => {
                self.slanted(lettering, upright_tilt(degrees), space, svg)
            }
            (_, TypeCode::MUNICIPALITY) if scale >= FIRST_SCALE_WITH_DOTS => {
                self.dotted(lettering, space, svg)
            }
            _ => {
                let block = Block::new(&self.text, lettering);
                let nudge = 0.7 * lettering.size;
                let spots = [0.0, -nudge, nudge].map(|down| self.at.moved(0.0, down));
                block.draw_at_first_free(spots, space, svg)
            }
        }
    }

    fn slanted(&self, lettering: Lettering, tilt: f64, space: &mut Space, svg: &mut Svg) -> bool {
        let placed = space.claim(Footprint {
            centre: self.at,
            width: lettering.width(&self.text),
            height: lettering.size,
            tilt,
        });
        if placed {
            svg.text(&self.text, lettering, self.at, tilt);
        }
        placed
    }

    fn shield(&self, lettering: Lettering, space: &mut Space, svg: &mut Svg) -> bool {
        let size = ((lettering.width(&self.text) + 8.0).max(17.0), 15.0);
        let placed = space.claim(Footprint::upright(self.at, size));
        if placed {
            svg.badge(self.at, size, 3.5, SHIELD);
            svg.text(&self.text, lettering, self.at, 0.0);
        }
        placed
    }

    /// A symbol stands even where its name has no room.
    fn symbol(&self, lettering: Lettering, space: &mut Space, svg: &mut Svg) -> bool {
        let footprint = Footprint::upright(self.at, SYMBOL_SIZE);
        if !space.is_free(footprint) {
            return false;
        }
        Block::new(&self.text, lettering).draw_beside(footprint, space, svg);
        space.take(footprint);
        let symbol = style::symbol(self.name.type_code);
        svg.badge(self.at, SYMBOL_SIZE, 4.0, symbol.colour);
        svg.add(format_args!(
            r#"<path transform="translate({})" fill="{PAPER}" fill-rule="evenodd" d="{}"/>"#,
            self.at, symbol.figure
        ));
        true
    }

    fn dotted(&self, lettering: Lettering, space: &mut Space, svg: &mut Svg) -> bool {
        let dot = Footprint::upright(self.at, DOT_SIZE);
        let placed =
            space.is_free(dot) && Block::new(&self.text, lettering).draw_beside(dot, space, svg);
        if placed {
            space.take(dot);
            svg.badge(self.at, DOT_SIZE, 3.0, INK);
        }
        placed
    }
}

impl Lettering {
    pub(super) fn width(&self, text: &str) -> f64 {
        self.face.width(text) * self.size
    }
}

/// The clockwise turn of text that runs along a bearing, one way or the other, and is not upside
/// down.
fn upright_tilt(bearing: u16) -> f64 {
    f64::from(bearing % 180) - 90.0
}

/// Level text of one or more centred lines.
struct Block<'a> {
    lines: Vec<&'a str>,
    lettering: Lettering,
    size: (f64, f64),
}

impl<'a> Block<'a> {
    fn new(text: &'a str, lettering: Lettering) -> Self {
        let lines = broken(
            text,
            (lettering.face.width(text) / LINE_EMS).ceil() as usize,
        );
        let widths = lines.iter().map(|line| lettering.width(line));
        let height = lettering.size * LINE_HEIGHT * lines.len() as f64;
        Self {
            size: (widths.fold(0.0, f64::max), height),
            lines,
            lettering,
        }
    }

    /// Tries above, right of, left of and below a mark.
    fn draw_beside(&self, mark: Footprint, space: &mut Space, svg: &mut Svg) -> bool {
        let right = (mark.width + self.size.0) / 2.0 + 3.0;
        let down = (mark.height + self.size.1) / 2.0 + 1.5;
        let moves = [(0.0, -down), (right, 0.0), (-right, 0.0), (0.0, down)];
        let spots = moves.map(|(right, down)| mark.centre.moved(right, down));
        !self.lines.is_empty() && self.draw_at_first_free(spots, space, svg)
    }

    fn draw_at_first_free(
        &self,
        spots: impl IntoIterator<Item = Pixel>,
        space: &mut Space,
        svg: &mut Svg,
    ) -> bool {
        let mut spots = spots.into_iter();
        let Some(centre) = spots.find(|&spot| space.claim(Footprint::upright(spot, self.size)))
        else {
            return false;
        };
        let step = self.lettering.size * LINE_HEIGHT;
        let first = centre.moved(0.0, (step - self.size.1) / 2.0);
        for (index, line) in self.lines.iter().enumerate() {
            svg.text(
                line,
                self.lettering,
                first.moved(0.0, step * index as f64),
                0.0,
            );
        }
        true
    }
}

/// Breaks `text` at spaces into at most `count` lines of about equal length, and three at most.
fn broken(mut text: &str, count: usize) -> Vec<&str> {
    let mut lines = Vec::new();
    for left in (2..=count.min(3)).rev() {
        let spaces = text.match_indices(' ').map(|(at, _)| at);
        if let Some(at) = spaces.min_by_key(|at| at.abs_diff(text.len() / left)) {
            lines.push(&text[..at]);
            text = &text[at + 1..];
        }
    }
    lines.push(text);
    lines.retain(|line| !line.is_empty());
    lines
}

#[cfg(test)]
mod tests {
    use kiwic_emit::frames::LocalPoint;
    use kiwic_emit::frames::codes::{NameSlot, ScaleFlags};

    use super::*;
    use crate::look::render::camera::Size;

    fn shown(places: &[(&str, i8, f64)]) -> String {
        let labels = places.iter().map(|&(text, priority, x)| {
            let point = Placement::Point(LocalPoint::default());
            let mut name = Name::new(
                NameSlot::PLACE,
                TypeCode::MUNICIPALITY,
                ScaleFlags::first(1),
                point,
            );
            name.priority = Some(priority);
            let (text, at) = (text.to_owned(), Pixel::new(x, 50.0));
            Label { name, text, at }
        });
        let (width, height) = (600, 100);
        let mut svg = Svg::new(Size { width, height }, PAPER);
        let mut space = Space::new(Pixel::new(600.0, 100.0));
        draw(labels.collect(), Scale(10_000.0), &mut space, &mut svg);
        svg.finish()
    }

    #[test]
    fn of_two_names_on_one_spot_the_higher_priority_is_shown() {
        let svg = shown(&[("Hamlet", 1, 100.0), ("Capital", 30, 110.0)]);
        assert!(svg.contains("Capital") && !svg.contains("Hamlet"));
    }

    #[test]
    fn a_name_is_repeated_only_far_from_itself() {
        let svg = shown(&[
            ("Mosta", 1, 100.0),
            ("Mosta", 1, 200.0),
            ("Mosta", 1, 500.0),
        ]);
        assert_eq!(svg.matches("Mosta").count(), 2);
    }

    #[test]
    fn road_names_are_never_upside_down() {
        let tilts = [90, 270, 45, 225, 135, 0].map(upright_tilt);
        assert_eq!(tilts, [0.0, 0.0, -45.0, -45.0, 45.0, -90.0]);
    }

    #[test]
    fn long_names_break_at_the_space_nearest_the_middle() {
        assert_eq!(broken("San Pawl il-Baħar", 2), ["San Pawl", "il-Baħar"]);
        assert_eq!(broken("Llanfairpwllgwyngyll", 2), ["Llanfairpwllgwyngyll"]);
    }
}
