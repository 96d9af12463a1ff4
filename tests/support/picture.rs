//! The pixels of a PNG.

use std::io::Cursor;

pub const LAND: [u8; 3] = [0xF5, 0xF2, 0xEA];
pub const WATER: [u8; 3] = [0xA9, 0xD2, 0xEE];

pub struct Picture {
    pub width: usize,
    pub height: usize,
    pixels: Vec<[u8; 3]>,
}

impl Picture {
    pub fn decode(file: &[u8]) -> Self {
        let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
        let mut samples = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut samples).unwrap();
        let pixels = samples.chunks(frame.color_type.samples());
        Self {
            width: frame.width as usize,
            height: frame.height as usize,
            pixels: pixels.map(|pixel| [pixel[0], pixel[1], pixel[2]]).collect(),
        }
    }

    pub fn at(&self, [x, y]: [usize; 2]) -> [u8; 3] {
        self.pixels[y * self.width + x]
    }

    /// The part of the picture, from 0 to 1, that has this colour.
    pub fn share(&self, colour: [u8; 3]) -> f64 {
        let alike = self.pixels.iter().filter(|&&pixel| pixel == colour);
        alike.count() as f64 / self.pixels.len() as f64
    }
}
