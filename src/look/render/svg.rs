//! The few SVG elements that a map is made of. They use attributes, never style sheets, so that
//! a picture also works inside a page with a strict content security policy.

use std::fmt::{self, Display, Write};

use super::camera::{Pixel, Size};
use super::fonts::FAMILIES;
use super::outline::{Outline, Short};
use super::style::{Colour, Lettering, PAPER, Pen};

/// Text that stays text, whatever it holds.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            // XML has no spelling for these.
            '\0'..='\u{1F}' | '\u{FFFE}' | '\u{FFFF}' => f.write_char(' '),
            _ => f.write_char(character),
        })
    }
}

pub(super) struct Svg(String);

impl Svg {
    pub fn new(Size { width, height }: Size, ground: Colour) -> Self {
        let mut svg = Self(String::new());
        svg.add(format_args!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" fill="none" stroke-linecap="round" stroke-linejoin="round" font-family="{FAMILIES}" text-anchor="middle">"#
        ));
        svg.add(format_args!(
            r#"<rect width="{width}" height="{height}" fill="{ground}"/>"#
        ));
        svg
    }

    pub fn finish(mut self) -> String {
        self.add("</svg>");
        self.0
    }

    /// Adds markup, which must hold nothing that came from an image or a user.
    pub fn add(&mut self, markup: impl Display) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.0, "{markup}");
    }

    /// A named group, which an editor shows as a layer.
    pub fn layer<T>(&mut self, id: &'static str, draw: impl FnOnce(&mut Self) -> T) -> T {
        self.add(format_args!(r#"<g id="{id}">"#));
        let drawn = draw(self);
        self.add("</g>");
        drawn
    }

    pub fn path(&mut self, outline: &Outline, attributes: impl Display) {
        if !outline.is_empty() {
            self.add(format_args!(r#"<path {attributes} d="{outline}"/>"#));
        }
    }

    pub fn stroke(&mut self, outline: &Outline, pen: Pen) {
        let mut attributes = format!(
            r#"stroke="{}" stroke-width="{}""#,
            pen.colour,
            Short(pen.width)
        );
        if pen.flush {
            attributes += r#" stroke-linecap="butt""#;
        }
        if !pen.dashes.is_empty() {
            attributes += &format!(r#" stroke-dasharray="{}""#, pen.dashes);
        }
        self.path(outline, attributes);
    }

    /// A rounded box with a white rim.
    pub fn badge(&mut self, centre: Pixel, (width, height): (f64, f64), radius: f64, fill: Colour) {
        let corner = centre.moved(-width / 2.0, -height / 2.0);
        let [x, y, width, height] = [corner.x, corner.y, width, height].map(Short);
        self.add(format_args!(
            r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="{radius}" fill="{fill}" stroke="{PAPER}" stroke-width="1.2"/>"#
        ));
    }

    /// One line of text, centred on `centre` and turned `tilt` degrees clockwise. All but white
    /// text gets a white halo.
    pub fn text(&mut self, text: &str, lettering: Lettering, centre: Pixel, tilt: f64) {
        let Lettering { face, size, colour } = lettering;
        let (x, y) = (Short(centre.x), Short(centre.y + 0.35 * size));
        let mut attributes = face.attribute().to_owned();
        if colour != PAPER {
            attributes += &format!(
                r#" stroke="{PAPER}" stroke-width="2.8" stroke-opacity=".85" paint-order="stroke""#
            );
        }
        if tilt != 0.0 {
            attributes += &format!(r#" transform="rotate({},{centre})""#, Short(tilt));
        }
        self.add(format_args!(
            r#"<text x="{x}" y="{y}" font-size="{size}" fill="{colour}"{attributes}>{}</text>"#,
            Escaped(text)
        ));
    }
}

#[cfg(test)]
mod tests {
    use resvg::usvg::roxmltree::Document;

    use super::*;
    use crate::look::render::fonts::Face;

    #[test]
    fn markup_and_control_characters_in_a_name_stay_text() {
        let size = Size {
            width: 9,
            height: 9,
        };
        let mut svg = Svg::new(size, PAPER);
        let lettering = Lettering::new(Face::Bold, 9.0, PAPER);
        svg.text(
            "</text><script>&amp;\u{1}]]>",
            lettering,
            Pixel::default(),
            0.0,
        );
        let markup = svg.finish();
        let document = Document::parse(&markup).unwrap();
        let last = document.root_element().last_element_child().unwrap();
        assert_eq!(last.text(), Some("</text><script>&amp; ]]>"));
    }
}
