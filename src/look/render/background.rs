//! The ground, and the areas and lines of the background frames.
//!
//! All areas of one colour in one display class are a single path. Parcels cut areas into pieces,
//! and so do holes; drawn one by one, the pieces would show a hairline where they meet.

use std::collections::BTreeMap;

use kiwic_emit::Ground;
use kiwic_emit::frames::codes::{BackgroundSlot, TypeCode};
use kiwic_emit::frames::{Shape, ShapeKind};

use super::camera::{Camera, Pixel};
use super::outline::{MARGIN, Outline};
use super::style::{self, Colour, Pen, SHORE, WATER};
use super::svg::Svg;

/// In drawing order within a display class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Paint {
    Fill((u8, Colour)),
    Line { code: TypeCode, underground: bool },
}

pub(super) struct Background {
    camera: Camera,
    bold: bool,
    /// Under the shapes of a frame.
    inside: Ground,
    /// Where there is no frame.
    outside: Ground,
    outlines: BTreeMap<(BackgroundSlot, Paint), Outline>,
    frames: Vec<[Pixel; 4]>,
}

fn code(ground: Ground) -> TypeCode {
    match ground {
        Ground::Land => TypeCode::ISLAND,
        Ground::Sea => TypeCode::SEA,
    }
}

impl Background {
    pub fn new(camera: Camera, [inside, outside]: [Ground; 2], bold: bool) -> Self {
        Self {
            camera,
            bold,
            inside,
            outside,
            outlines: BTreeMap::new(),
            frames: Vec::new(),
        }
    }

    /// What lies under everything.
    pub fn colour(&self) -> Colour {
        style::area(code(self.inside)).1
    }

    /// Notes a rectangle that has a frame.
    pub fn add_frame(&mut self, corners: [Pixel; 4]) {
        self.frames.push(corners);
    }

    pub fn add(&mut self, shape: &Shape, kind: ShapeKind, points: &[Pixel]) {
        let (code, underground) = (shape.type_code, shape.underground);
        match kind {
            ShapeKind::Area => self
                .outline(shape.slot, Paint::Fill(style::area(code)))
                .ring(points),
            ShapeKind::Line => self
                .outline(shape.slot, Paint::Line { code, underground })
                .line(points),
        }
    }

    fn outline(&mut self, slot: BackgroundSlot, paint: Paint) -> &mut Outline {
        let outline = self.outlines.entry((slot, paint));
        outline.or_insert_with(|| Outline::new(self.camera.corner()))
    }

    /// Adds all that has no frame to `outline`.
    fn add_outside(&self, outline: &mut Outline) {
        let (near, far) = (-MARGIN, self.camera.corner().moved(MARGIN, MARGIN));
        outline.ring(&[
            Pixel::new(near, near),
            Pixel::new(far.x, near),
            far,
            Pixel::new(near, far.y),
        ]);
        for frame in &self.frames {
            outline.hole(frame);
        }
    }

    pub fn draw(mut self, svg: &mut Svg) {
        // What has no frame joins the first areas of its colour, and so has no seam with them.
        let outside = (self.inside != self.outside).then(|| {
            let paint = Paint::Fill(style::area(code(self.outside)));
            let alike = self.outlines.keys().find(|key| key.1 == paint);
            let slot = alike.map_or(BackgroundSlot::GROUND, |key| key.0);
            self.outline(slot, paint);
            (slot, paint)
        });
        for (key, mut outline) in std::mem::take(&mut self.outlines) {
            match key.1 {
                Paint::Fill((_, colour)) => {
                    if colour == WATER {
                        // The fill covers this wherever there is water on both sides of an edge.
                        svg.stroke(&outline, Pen::new(SHORE, 1.2));
                    } else if self.bold {
                        svg.stroke(&outline, Pen::new(colour, 0.0).bold());
                    }
                    if outside == Some(key) {
                        self.add_outside(&mut outline);
                    }
                    svg.path(&outline, format_args!(r#"fill="{colour}""#));
                }
                Paint::Line { code, underground } => {
                    for pen in style::line(code, underground, self.camera.scale) {
                        svg.stroke(&outline, if self.bold { pen.at_least(1.0) } else { pen });
                    }
                }
            }
        }
    }
}
