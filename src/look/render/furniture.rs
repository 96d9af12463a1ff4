//! What lies on top of the map: the scale bar, the credit line and the key to the heat map.

use super::Extras;
use super::camera::{Camera, Pixel};
use super::fonts::Face;
use super::outline::Outline;
use super::space::{Footprint, Space};
use super::style::{self, INK, Lettering, PAPER, Pen};
use super::svg::Svg;

const LETTERING: Lettering = Lettering::new(Face::Regular, 12.0, INK);
/// The gap to the edge of the picture.
const INSET: f64 = 14.0;

pub(super) fn draw(camera: &Camera, extras: &Extras, space: &mut Space, svg: &mut Svg) {
    if extras.keys {
        scale_bar(camera, space, svg);
    }
    if extras.keys && extras.heat {
        heat_key(space, svg);
    }
    if let Some(text) = &extras.credit {
        credit(text, camera.corner(), space, svg);
    }
}

/// The longest round distance, in metres, that is not longer than `limit`.
fn round_distance(limit: f64) -> f64 {
    let power = 10_f64.powf(limit.log10().floor());
    let steps = [5.0, 2.0].map(|step| step * power);
    steps
        .into_iter()
        .find(|&step| step <= limit)
        .unwrap_or(power)
}

fn scale_bar(camera: &Camera, space: &mut Space, svg: &mut Svg) {
    let (corner, resolution) = (camera.corner(), camera.scale.metres_per_pixel());
    let metres = round_distance(resolution * (corner.x / 4.0).min(160.0));
    let length = metres / resolution;
    let left = Pixel::new(INSET, corner.y - INSET);
    let right = left.moved(length, 0.0);
    let mut bar = Outline::new(corner);
    bar.line(&[left.moved(0.0, -6.0), left, right, right.moved(0.0, -6.0)]);
    svg.stroke(&bar, Pen::new(PAPER, 4.0));
    svg.stroke(&bar, Pen::new(INK, 1.5));
    let text = if metres < 1000.0 {
        format!("{metres} m")
    } else {
        format!("{} km", metres / 1000.0)
    };
    let centre = left.moved(length / 2.0, -10.0);
    svg.text(&text, LETTERING, centre, 0.0);
    space.take(Footprint::upright(centre, (length, 24.0)));
}

fn credit(text: &str, corner: Pixel, space: &mut Space, svg: &mut Svg) {
    let width = LETTERING.width(text);
    let centre = corner.moved(-INSET - width / 2.0, -INSET - 2.0);
    svg.text(text, LETTERING, centre, 0.0);
    space.take(Footprint::upright(centre, (width, LETTERING.size)));
}

fn heat_key(space: &mut Space, svg: &mut Svg) {
    let size = (44.0, 12.0);
    let mut centre = Pixel::new(INSET + size.0 / 2.0, INSET + size.1 / 2.0);
    for (text, colour) in style::heat_key() {
        svg.badge(centre, size, 0.0, colour);
        svg.text(&text, LETTERING, centre.moved(size.0 / 2.0, 16.0), 0.0);
        space.take(Footprint::upright(
            centre.moved(6.0, 8.0),
            (size.0 + 12.0, 30.0),
        ));
        centre.x += size.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scale_bar_is_one_two_or_five_times_a_power_of_ten() {
        let found = [199.0, 200.0, 4999.0, 7300.0].map(round_distance);
        assert_eq!(found, [100.0, 200.0, 2000.0, 5000.0]);
    }
}
