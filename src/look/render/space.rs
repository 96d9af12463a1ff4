//! Which parts of a picture are already taken by labels.

use super::camera::Pixel;

/// The side of a cell in pixels. Also the least gap between two labels.
const CELL: f64 = 3.0;

/// A rectangle, turned `tilt` degrees clockwise about its centre.
#[derive(Clone, Copy, Debug)]
pub(super) struct Footprint {
    pub centre: Pixel,
    pub width: f64,
    pub height: f64,
    pub tilt: f64,
}

impl Footprint {
    pub const fn upright(centre: Pixel, (width, height): (f64, f64)) -> Self {
        Self {
            centre,
            width,
            height,
            tilt: 0.0,
        }
    }

    /// The column and row of each cell whose centre is within one cell of the rectangle.
    fn cells(self) -> impl Iterator<Item = (i64, i64)> {
        let (sin, cos) = self.tilt.to_radians().sin_cos();
        let (along, across) = (self.width / 2.0 + CELL, self.height / 2.0 + CELL);
        let span = |centre: f64, reach: f64| {
            ((centre - reach) / CELL).floor() as i64..=((centre + reach) / CELL).ceil() as i64
        };
        let columns = span(self.centre.x, along * cos.abs() + across * sin.abs());
        let rows = span(self.centre.y, along * sin.abs() + across * cos.abs());
        let cells = rows.flat_map(move |row| columns.clone().map(move |column| (column, row)));
        cells.filter(move |&(column, row)| {
            let right = (column as f64 + 0.5) * CELL - self.centre.x;
            let down = (row as f64 + 0.5) * CELL - self.centre.y;
            (right * cos + down * sin).abs() <= along && (down * cos - right * sin).abs() <= across
        })
    }
}

pub(super) struct Space {
    columns: usize,
    taken: Vec<bool>,
}

impl Space {
    /// For a picture whose lower right corner is `corner`.
    pub fn new(corner: Pixel) -> Self {
        let [columns, rows] = [corner.x, corner.y].map(|side| (side / CELL) as usize);
        Self {
            columns,
            taken: vec![false; columns * rows],
        }
    }

    fn index(&self, (column, row): (i64, i64)) -> Option<usize> {
        let column = usize::try_from(column).ok().filter(|&c| c < self.columns)?;
        Some(usize::try_from(row).ok()? * self.columns + column).filter(|&i| i < self.taken.len())
    }

    /// Whether `footprint` is wholly on the picture and touches nothing taken.
    pub fn is_free(&self, footprint: Footprint) -> bool {
        (footprint.cells()).all(|cell| self.index(cell).is_some_and(|index| !self.taken[index]))
    }

    pub fn take(&mut self, footprint: Footprint) {
        for cell in footprint.cells() {
            if let Some(index) = self.index(cell) {
                self.taken[index] = true;
            }
        }
    }

    /// Takes `footprint` if it is free.
    pub fn claim(&mut self, footprint: Footprint) -> bool {
        let free = self.is_free(footprint);
        if free {
            self.take(footprint);
        }
        free
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn label(x: f64, y: f64, tilt: f64) -> Footprint {
        Footprint {
            tilt,
            ..Footprint::upright(Pixel::new(x, y), (100.0, 10.0))
        }
    }

    #[test]
    fn slanted_labels_fit_side_by_side_but_not_across_each_other() {
        let mut space = Space::new(Pixel::new(300.0, 300.0));
        assert!(space.claim(label(150.0, 150.0, 45.0)));
        assert!(space.claim(label(165.0, 135.0, 45.0)));
        assert!(!space.claim(label(180.0, 180.0, -45.0)));
    }

    #[test]
    fn a_label_over_any_edge_has_no_room() {
        let space = Space::new(Pixel::new(300.0, 300.0));
        for (x, y) in [(45.0, 150.0), (255.0, 150.0), (150.0, 3.0), (150.0, 297.0)] {
            assert!(!space.is_free(label(x, y, 0.0)), "{x} {y}");
        }
    }
}
