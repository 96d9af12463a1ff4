//! Turns polygons as sources draw them into areas: shells counter-clockwise, holes clockwise.

use geo::algorithm::bool_ops::FillRule;
use geo::{BooleanOps, LineString, MultiPolygon, unary_union};
use kiwic_ingest::{Point, Polygon};

use super::crossing::{Contact, worst_contact};
use super::winding::Probes;
use super::{Ring, reversed, signed_area, tidy};

/// The polygon's area, and what was wrong with it. A hole outside its shell counts as crossing.
pub(crate) fn area_of(Polygon { mut shell, holes }: Polygon) -> (Vec<Ring>, Contact) {
    if !tidy(&mut shell) {
        return (Vec::new(), Contact::None);
    }
    let mut rings = vec![wound(shell, 1.0)];
    rings.extend(
        holes
            .into_iter()
            .filter_map(|mut hole| tidy(&mut hole).then(|| wound(hole, -1.0))),
    );
    let mut contact = worst_contact(&rings);
    if contact == Contact::None && rings.len() > 1 {
        let on_holes = Probes::new(rings[1..].iter().map(|hole| hole[0]).collect());
        if on_holes.windings(&rings[..1]).contains(&0) {
            contact = Contact::Crossing;
        }
    }
    if contact != Contact::None {
        rings = difference(&rings[..1], &rings[1..]);
    }
    (rings, contact)
}

/// Many areas as one, without the edges they share, which simplifying would open into slivers.
pub(crate) fn union(mut rings: Vec<Ring>) -> Vec<Ring> {
    // The first ring tells geo which way round a shell runs.
    let Some(shell) = rings.iter().position(|ring| signed_area(ring) > 0.0) else {
        return Vec::new();
    };
    rings.swap(0, shell);
    from_geo(unary_union(&to_geo(&rings)))
}

/// What is left of an area where others, which may overlap, are taken out.
pub(crate) fn difference(area: &[Ring], others: &[Ring]) -> Vec<Ring> {
    from_geo(to_geo(area).difference_with_fill_rule(&to_geo(others), FillRule::NonZero))
}

fn wound(ring: Ring, sign: f64) -> Ring {
    if signed_area(&ring) * sign < 0.0 {
        reversed(ring)
    } else {
        ring
    }
}

/// Each ring as a polygon of its own: the overlay looks only at how rings wind.
fn to_geo(rings: &[Ring]) -> MultiPolygon {
    let line = |ring: &Ring| {
        ring.iter()
            .map(|point| (f64::from(point.x), f64::from(point.y)))
            .collect()
    };
    rings
        .iter()
        .map(|ring| geo::Polygon::new(line(ring), Vec::new()))
        .collect()
}

fn from_geo(polygons: MultiPolygon) -> Vec<Ring> {
    let ring = |line: LineString, sign| {
        let mut ring = line
            .coords()
            .map(|at| Point {
                x: at.x.round() as i32,
                y: at.y.round() as i32,
            })
            .collect();
        tidy(&mut ring).then(|| wound(ring, sign))
    };
    let mut rings = Vec::new();
    for (shell, holes) in polygons.into_iter().map(geo::Polygon::into_inner) {
        rings.extend(ring(shell, 1.0));
        rings.extend(holes.into_iter().filter_map(|hole| ring(hole, -1.0)));
    }
    rings
}

#[cfg(test)]
mod tests {
    use super::super::{points, square};
    use super::*;

    fn measured(shell: Ring, holes: Vec<Ring>) -> (f64, Contact) {
        let (rings, contact) = area_of(Polygon { shell, holes });
        (rings.iter().map(|ring| signed_area(ring)).sum(), contact)
    }

    #[test]
    fn a_bow_tie_keeps_both_its_wings() {
        let bow_tie = points(&[(0, 0), (100, 100), (100, 0), (0, 100), (0, 0)]);
        assert_eq!(measured(bow_tie, vec![]), (5000.0, Contact::Crossing));
    }

    #[test]
    fn a_hole_is_empty_however_the_rings_are_wound() {
        for shell in [square(0, 100), reversed(square(0, 100))] {
            for hole in [square(10, 20), reversed(square(10, 20))] {
                assert_eq!(measured(shell.clone(), vec![hole]), (9900.0, Contact::None));
            }
        }
    }

    #[test]
    fn a_hole_takes_only_what_its_shell_covers() {
        assert_eq!(
            measured(square(0, 100), vec![square(90, 200)]),
            (9900.0, Contact::Crossing)
        );
        assert_eq!(
            measured(square(0, 100), vec![square(150, 200)]),
            (10_000.0, Contact::Crossing)
        );
    }

    #[test]
    fn neighbours_unite_without_their_shared_edge() {
        let united = union(vec![
            square(0, 100),
            points(&[(100, 0), (200, 0), (200, 100), (100, 100)]),
        ]);
        assert_eq!(
            (united.len(), united[0].len(), signed_area(&united[0])),
            (1, 4, 20_000.0)
        );
    }
}
