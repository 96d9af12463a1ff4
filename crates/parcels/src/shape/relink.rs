//! Rejoins rings that cutting has left running to and fro along the edge of their box.
//!
//! The parts off the edge are kept, and each is led counter-clockwise along the edge to the next
//! (Weiler and Atherton). For a valid polygon this does the overlay's work at a fraction of its cost.

use kiwic_ingest::{Bounds, Point};

use super::paths::follow;
use super::perimeter::Perimeter;
use super::{Ring, edges, outline, signed_area, tidy};

/// Whether the edge runs along one side of the box.
pub(super) fn runs_along(Bounds { min, max }: Bounds, (a, b): (Point, Point)) -> bool {
    (a.x == b.x && (a.x == min.x || a.x == max.x)) || (a.y == b.y && (a.y == min.y || a.y == max.y))
}

/// Rings with the same winding numbers as these inside their box, if relinking finds some.
pub(super) fn relinked(rings: &[Ring], bounds: Bounds) -> Option<Vec<Ring>> {
    let (mut linked, mut parts) = (Vec::new(), Vec::<Vec<Point>>::new());
    let mut area_on_edge = 0.0;
    for ring in rings {
        let Some(first) = edges(ring).position(|edge| runs_along(bounds, edge)) else {
            linked.push(ring.clone());
            continue;
        };
        area_on_edge += signed_area(ring);
        let turned = [&ring[first..], &ring[..=first]].concat();
        parts.extend(
            turned
                .chunk_by(|&a, &b| !runs_along(bounds, (a, b)))
                .filter(|part| part.len() > 1)
                .map(<[_]>::to_vec),
        );
    }
    let edge = Perimeter(bounds);
    let (starts, ends): (Vec<_>, Vec<_>) = parts
        .iter()
        .zip(0..)
        .map(|(part, index)| ((index, part[0]), (index, part[part.len() - 1])))
        .unzip();
    let next: Vec<_> = edge
        .pair(&starts, &ends)
        .into_iter()
        .map(|(_, follower)| Some(follower))
        .collect();
    for members in follow(&next) {
        let mut ring = Vec::new();
        for index in members {
            ring.extend(&parts[index]);
            ring.extend(edge.corners_between(ring[ring.len() - 1], parts[next[index]?][0]));
        }
        area_on_edge -= signed_area(&ring);
        if tidy(&mut ring) {
            linked.push(ring);
        }
    }
    // Only whole turns round the box can have been lost or gained, and the area tells how many.
    if area_on_edge == signed_area(&outline(bounds)) {
        linked.push(outline(bounds));
    } else if area_on_edge != 0.0 {
        return None;
    }
    Some(linked)
}

#[cfg(test)]
mod tests {
    use super::super::{bounds_of, points, reversed, square};
    use super::*;

    #[test]
    fn a_spit_across_a_box_of_sea_leaves_two_seas() {
        let spit = reversed(points(&[(40, 0), (60, 0), (70, 100), (50, 100)]));
        let seas = relinked(&[square(0, 100), spit], bounds_of(&square(0, 100)).unwrap()).unwrap();
        let mut areas: Vec<_> = seas.iter().map(|ring| signed_area(ring)).collect();
        areas.sort_by(f64::total_cmp);
        assert_eq!(areas, [3500.0, 4500.0]);
    }
}
