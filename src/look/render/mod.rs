//! Draws a level of an image as SVG. A PNG and the viewer's map are made from that.

mod background;
pub(crate) mod camera;
mod detail;
pub(crate) mod fonts;
mod framing;
mod furniture;
mod labels;
mod outline;
mod overlays;
mod raster;
mod roads;
mod space;
pub(crate) mod style;
mod svg;

use kiwic_emit::frames::codes::ScaleFlags;
use kiwic_emit::frames::{GuidanceFrame, LocalPoint};
use kiwic_emit::{Image, LevelGeometry, MapFrame};

use self::background::Background;
use self::camera::{Camera, Pixel};
pub(crate) use self::detail::level_to_show;
use self::fonts::Fonts;
pub(crate) use self::framing::data_box;
use self::labels::Label;
use self::outline::MARGIN;
pub(crate) use self::raster::Raster;
use self::roads::Roads;
use self::space::Space;
use self::svg::Svg;
use super::atlas;
use super::atlas::Sheet;
use crate::Error;
use crate::base::position::LonLat;

/// What is drawn besides the map.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extras {
    pub parcels: bool,
    pub regions: bool,
    pub heat: bool,
    pub labels: bool,
    /// The scale bar, and the key to the heat map.
    pub keys: bool,
    pub credit: Option<String>,
    /// A line that does not jump at the antimeridian; empty for none.
    pub route: Vec<LonLat>,
    /// Leave out the labels that no font of this machine can draw.
    pub needs_fonts: bool,
    /// The level is too fine for the scale, so its roads and areas are drawn bold enough to see.
    pub bold: bool,
}

pub(crate) struct Picture {
    pub svg: String,
    /// How many frames it was drawn from.
    pub frames: usize,
    /// The names that were left out for want of a font.
    pub unreadable: Vec<String>,
}

pub(crate) fn draw(
    image: &Image,
    level: &LevelGeometry,
    camera: Camera,
    extras: &Extras,
) -> Result<Picture, Error> {
    let sheets = Sheet::within(image, level, &camera.extent(MARGIN))?;
    let regions = if extras.regions {
        atlas::regions(image, level)?
    } else {
        Vec::new()
    };
    let gather = |scale_flag| {
        let mut scene = Scene::new(image, scale_flag, camera, extras.bold);
        for sheet in &sheets {
            let frame = image.map_frame(&sheet.parcel)?;
            let guidance = image.guidance(&sheet.parcel)?;
            for camera in camera.sightings(&sheet.outline, MARGIN) {
                scene.add(sheet, (&frame, guidance.as_ref()), &camera);
            }
        }
        Ok::<_, Error>(scene)
    };
    let mut scene = gather(detail::scale_flag(level, camera.scale))?;
    // A map of nothing but fine detail is better shown too early than not at all.
    if scene.is_blank {
        scene = gather(None)?;
    }
    let Scene {
        background,
        roads,
        mut labels,
        ..
    } = scene;
    labels.retain(|_| extras.labels);
    let unreadable = labels.extract_if(.., |label| {
        extras.needs_fonts && !Fonts::can_draw(&label.text)
    });
    let unreadable = unreadable.map(|label| label.text).collect();

    let mut svg = Svg::new(camera.size, background.colour());
    let mut space = Space::new(camera.corner());
    svg.layer("background", |svg| background.draw(svg));
    svg.layer("roads", |svg| roads.draw(svg));
    if extras.heat {
        svg.layer("heat", |svg| overlays::heat(&camera, &sheets, svg));
    }
    if extras.parcels {
        svg.layer("parcels", |svg| overlays::parcels(&camera, &sheets, svg));
    }
    if !extras.route.is_empty() {
        svg.layer("route", |svg| {
            overlays::route(&camera, &extras.route, &mut space, svg)
        });
    }
    svg.layer("keys", |svg| {
        furniture::draw(&camera, extras, &mut space, svg)
    });
    if extras.regions {
        svg.layer("regions", |svg| {
            overlays::regions(&camera, &regions, &mut space, svg)
        });
    }
    svg.layer("labels", |svg| {
        labels::draw(labels, camera.scale, &mut space, svg)
    });
    Ok(Picture {
        svg: svg.finish(),
        frames: sheets.len(),
        unreadable,
    })
}

/// The content of the frames in view, gathered by the order in which it is drawn.
struct Scene<'a> {
    image: &'a Image,
    scale_flag: Option<usize>,
    background: Background,
    roads: Roads,
    labels: Vec<Label>,
    is_blank: bool,
}

impl<'a> Scene<'a> {
    fn new(image: &'a Image, scale_flag: Option<usize>, camera: Camera, bold: bool) -> Self {
        let volume = image.volume();
        Self {
            image,
            scale_flag,
            background: Background::new(camera, [volume.inside, volume.outside], bold),
            roads: Roads::new(camera, bold),
            labels: Vec::new(),
            is_blank: true,
        }
    }

    fn shows(&self, flags: ScaleFlags) -> bool {
        self.scale_flag.is_none_or(|flag| flags.has(flag))
    }

    fn add(
        &mut self,
        sheet: &Sheet,
        (frame, guidance): (&MapFrame, Option<&GuidanceFrame>),
        camera: &Camera,
    ) {
        let pixel = |point: &LocalPoint| camera.project(sheet.position(*point));
        let mut pixels: Vec<Pixel> = Vec::new();
        self.background
            .add_frame(sheet.outline.corners().map(|at| camera.project(at)));
        for (shape, kind, points) in frame.background.shapes() {
            if self.shows(shape.scales) {
                pixels.splice(.., points.iter().map(pixel));
                self.background.add(&shape, kind, &pixels);
                self.is_blank = false;
            }
        }
        for (link, points) in frame.roads.links() {
            let scales = frame.roads.scales.get(usize::from(link.road.slot.0));
            if scales.is_some_and(|&scales| self.shows(scales)) {
                pixels.splice(.., points.iter().map(pixel));
                let is_minor = (link.ids.zip(guidance))
                    .is_some_and(|(ids, guidance)| guidance.detail(ids.first).minor);
                self.roads.add(&link, is_minor, &pixels);
                self.is_blank = false;
            }
        }
        let corner = camera.corner();
        let is_in_view =
            |at: &Pixel| (0.0..corner.x).contains(&at.x) && (0.0..corner.y).contains(&at.y);
        for (name, text) in frame.names.names() {
            let at = name.placement.position().as_ref().map(pixel);
            if let Some(at) = at.filter(is_in_view)
                && self.shows(name.scales)
            {
                let text = self.image.charset().decode(text).trim().to_owned();
                self.labels.push(Label { name, text, at });
                self.is_blank = false;
            }
        }
    }
}
