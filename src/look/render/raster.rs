//! SVG to PNG.

use std::io::Write;

use resvg::{tiny_skia, usvg};

use super::fonts::Fonts;

#[derive(Debug, thiserror::Error)]
pub(crate) enum RasterError {
    #[error("cannot draw the picture: {0}")]
    Drawing(#[from] usvg::Error),
    #[error("cannot hold a picture of {0} x {1} pixels")]
    Size(u32, u32),
}

/// An opaque picture: red, green and blue of each pixel, row by row.
pub(crate) struct Raster {
    width: u32,
    height: u32,
    samples: Vec<u8>,
}

impl Raster {
    /// Draws `svg` with `density` pixels for each of its own.
    pub fn of(svg: &str, density: f32) -> Result<Self, RasterError> {
        let resolvers = usvg::Resolvers {
            font: &Fonts,
            ..Default::default()
        };
        let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers)?;
        let [width, height] =
            [tree.size().width(), tree.size().height()].map(|side| (side * density).floor() as u32);
        let mut pixmap =
            tiny_skia::Pixmap::new(width, height).ok_or(RasterError::Size(width, height))?;
        let enlarge = tiny_skia::Transform::from_scale(density, density);
        resvg::render(&tree, enlarge, &mut pixmap.as_mut());
        let mut samples = pixmap.take();
        let pixels = samples.len() / 4;
        for pixel in 0..pixels {
            samples.copy_within(pixel * 4..pixel * 4 + 3, pixel * 3);
        }
        samples.truncate(pixels * 3);
        Ok(Self {
            width,
            height,
            samples,
        })
    }

    pub fn write_png(&self, out: &mut dyn Write) -> std::io::Result<()> {
        let mut encoder = png::Encoder::new(out, self.width, self.height);
        encoder.set_color(png::ColorType::Rgb);
        // Flat colours pack best as they are.
        encoder.set_filter(png::Filter::NoFilter);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.samples)?;
        Ok(writer.finish()?)
    }
}
