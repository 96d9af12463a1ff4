//! What part of the earth a picture shows, and where each position falls on it.
//!
//! The projection is equirectangular and true to scale at the centre of the picture. That is the
//! projection of the parcel grid itself: parcels stay rectangles, and the poles can be shown.

use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::base::position::LonLat;
use crate::look::geo_box::{GeoBox, METRES_PER_DEGREE};

/// The side of a pixel at 96 to the inch.
const PIXEL_METRES: f64 = 0.0254 / 96.0;
/// Keeps a picture that is centred on a pole from collapsing to a line.
pub(crate) const LEAST_SQUEEZE: f64 = 0.1;

/// A position on a picture, right and down from its upper left corner.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pixel {
    pub x: f64,
    pub y: f64,
}

impl Pixel {
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub fn moved(self, right: f64, down: f64) -> Self {
        Self::new(self.x + right, self.y + down)
    }

    pub fn distance(self, other: Self) -> f64 {
        (self.x - other.x).hypot(self.y - other.y)
    }

    /// The point `share` of the way to `other`.
    pub fn towards(self, other: Self, share: f64) -> Self {
        self.moved((other.x - self.x) * share, (other.y - self.y) * share)
    }
}

/// The size of a picture in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Size {
    pub width: u32,
    pub height: u32,
}

impl Size {
    pub const SIDES: RangeInclusive<u32> = 16..=16_384;
}

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let side = |text: &str| {
            text.trim()
                .parse()
                .ok()
                .filter(|side| Self::SIDES.contains(side))
        };
        let sides = text.split_once(['x', 'X']);
        let size = sides.and_then(|(width, height)| {
            Some(Self {
                width: side(width)?,
                height: side(height)?,
            })
        });
        let (least, most) = Self::SIDES.into_inner();
        size.ok_or_else(|| {
            format!("a size is WIDTHxHEIGHT, such as 1600x1200, each from {least} to {most} pixels")
        })
    }
}

/// The denominator of a map scale: 10,000 for 1:10,000.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Scale(pub f64);

impl FromStr for Scale {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = text
            .strip_prefix("1:")
            .unwrap_or(text)
            .replace(',', "")
            .parse();
        let scale = number
            .ok()
            .filter(|number| (Self::CLOSEST.0..=Self::FARTHEST.0).contains(number));
        scale.map(Self).ok_or_else(|| {
            format!(
                "a scale is a number from {} to {}, such as 10000 for 1:10,000",
                Self::CLOSEST.0,
                Self::FARTHEST.0
            )
        })
    }
}

impl Scale {
    /// A unit of the finest default level is four pixels here.
    pub const CLOSEST: Self = Self(500.0);
    /// The world is 150 pixels wide here.
    pub const FARTHEST: Self = Self(1e9);

    /// The scale at which a pixel is so many degrees high.
    pub fn of_pixel_height(degrees: f64) -> Self {
        Self(degrees * METRES_PER_DEGREE / PIXEL_METRES)
    }

    pub fn metres_per_pixel(self) -> f64 {
        self.0 * PIXEL_METRES
    }

    pub fn pixel_height(self) -> f64 {
        self.metres_per_pixel() / METRES_PER_DEGREE
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Camera {
    pub centre: LonLat,
    pub scale: Scale,
    pub size: Size,
    pixels_per_degree_east: f64,
    pixels_per_degree_north: f64,
}

/// How much narrower than high a degree is drawn in a picture centred on `latitude`.
fn squeeze(latitude: f64) -> f64 {
    latitude.to_radians().cos().max(LEAST_SQUEEZE)
}

/// The width of a picture of `extent` divided by its height.
pub(crate) fn aspect(extent: &GeoBox) -> f64 {
    extent.width() * squeeze(extent.centre().lat) / extent.height()
}

impl Camera {
    pub fn new(centre: LonLat, scale: Scale, size: Size) -> Self {
        let pixels_per_degree_north = scale.pixel_height().recip();
        Self {
            centre,
            scale,
            size,
            pixels_per_degree_east: pixels_per_degree_north * squeeze(centre.lat),
            pixels_per_degree_north,
        }
    }

    /// The closest view that shows all of `extent`.
    pub fn fitting(extent: &GeoBox, size: Size) -> Self {
        let by_height = extent.height() / f64::from(size.height);
        let by_width = extent.height() * aspect(extent) / f64::from(size.width);
        let scale = Scale::of_pixel_height(by_height.max(by_width));
        Self::new(extent.centre(), Scale(scale.0.max(Scale::CLOSEST.0)), size)
    }

    /// The lower right corner.
    pub fn corner(&self) -> Pixel {
        Pixel::new(self.size.width.into(), self.size.height.into())
    }

    /// Longitudes are taken as they are: 190 lies a whole turn to the right of -170.
    pub fn project(&self, position: LonLat) -> Pixel {
        let corner = self.corner();
        Pixel::new(
            corner.x / 2.0 + (position.lon - self.centre.lon) * self.pixels_per_degree_east,
            corner.y / 2.0 - (position.lat - self.centre.lat) * self.pixels_per_degree_north,
        )
    }

    /// What the picture shows, and `margin` pixels around it.
    pub fn extent(&self, margin: f64) -> GeoBox {
        let corner = self.corner();
        let half_width = (corner.x / 2.0 + margin) / self.pixels_per_degree_east;
        let half_height = (corner.y / 2.0 + margin) / self.pixels_per_degree_north;
        GeoBox::around(self.centre, half_width, half_height)
    }

    /// One camera for each place where `extent` shows: none, one, or more if the picture goes
    /// round the earth. Each takes the longitudes of `extent` as they are.
    pub fn sightings(&self, extent: &GeoBox, margin: f64) -> impl Iterator<Item = Self> + use<> {
        let camera = *self;
        extent.turns_into(&self.extent(margin)).map(move |turns| {
            let mut turned = camera;
            turned.centre.lon -= 360.0 * f64::from(turns);
            turned
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: Size = Size {
        width: 800,
        height: 400,
    };

    #[track_caller]
    fn assert_near(found: Pixel, x: f64, y: f64) {
        assert!(found.distance(Pixel::new(x, y)) < 0.01, "{found:?}");
    }

    #[test]
    fn the_whole_world_fills_a_picture_twice_as_wide_as_high() {
        let camera = Camera::fitting(&GeoBox::WORLD, SIZE);
        let at = |lon, lat| camera.project(LonLat { lon, lat });
        assert_near(at(-180.0, 90.0), 0.0, 0.0);
        assert_near(at(180.0, -90.0), 800.0, 400.0);
    }

    #[test]
    fn a_degree_at_sixty_north_is_half_as_wide_as_high() {
        let camera = Camera::fitting(&GeoBox::new(0.0, 59.5, 1.0, 60.5), SIZE);
        let corner = camera.project(LonLat {
            lon: 1.0,
            lat: 60.5,
        });
        assert_near(corner, 500.0, 0.0);
    }

    #[test]
    fn a_western_parcel_shows_right_of_the_antimeridian() {
        let camera = Camera::fitting(&GeoBox::new(179.0, -0.5, -179.0, 0.5), SIZE);
        let parcel = GeoBox::new(-179.5, 0.0, -179.25, 0.25);
        let seen: Vec<_> = camera.sightings(&parcel, 0.0).collect();
        assert_eq!(seen.len(), 1);
        assert_near(seen[0].project(parcel.corners()[0]), 600.0, 200.0);
    }

    #[test]
    fn at_one_to_ten_thousand_an_inch_is_254_metres() {
        assert!((Scale(10_000.0).metres_per_pixel() * 96.0 - 254.0).abs() < 1e-9);
    }
}
