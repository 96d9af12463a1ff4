//! Joins the links of a coarser level into long roads, and simplifies them between junctions.

use kiwic_ingest::Point;

use crate::content::Link;
use crate::shape::simplify::simplify_line;
use crate::shape::{distance, step};

/// Beyond this many ends at a point, which only rounding brings together, the rest stay unpaired.
const MOST_ENDS: usize = 12;

const ANY_BEND: f64 = f64::INFINITY;

/// One end of a link: twice its index, plus 1 for its last point.
type End = usize;

/// The same roads, turned and ordered so that like ones follow each other.
///
/// A node stays only where roads meet or something about the road changes.
pub(crate) fn stitch(links: Vec<Link>, tolerance: f64) -> Vec<Link> {
    let mut stitched: Vec<_> = runs(links, ANY_BEND).into_iter().flatten().collect();
    stitched.retain_mut(|link| {
        simplify_line(&mut link.points, tolerance);
        link.points.len() > 2 || link.points[0] != link.points[1]
    });
    stitched
}

/// The links in runs of one class. A run ends where the cosine of the angle between two links would
/// exceed `sharpest`.
pub(crate) fn runs(links: Vec<Link>, sharpest: f64) -> Vec<Vec<Link>> {
    let partners = partners(&links, sharpest);
    let mut waiting: Vec<_> = links.into_iter().map(Some).collect();
    let mut runs = Vec::new();
    let loose_ends = (0..partners.len()).filter(|&end| partners[end].is_none());
    for first in loose_ends.chain(0..partners.len()) {
        let (mut run, mut next) = (Vec::<Link>::new(), Some((first, true)));
        while let Some((end, is_junction)) = next
            && let Some(mut link) = waiting[end / 2].take()
        {
            if end % 2 == 1 {
                link.points.reverse();
                link.traits.direction = link.traits.direction.reversed();
            }
            match run.last_mut() {
                Some(before) if !is_junction && before.traits == link.traits => {
                    before.points.extend(&link.points[1..])
                }
                _ => run.push(link),
            }
            next = partners[end ^ 1];
        }
        runs.extend((!run.is_empty()).then_some(run));
    }
    runs
}

/// For each end, the end of a like link that goes on most straight, and whether others meet there.
fn partners(links: &[Link], sharpest: f64) -> Vec<Option<(End, bool)>> {
    let inwards = |end: End| {
        let points = &links[end / 2].points;
        if end.is_multiple_of(2) {
            (points[0], points[1])
        } else {
            (points[points.len() - 1], points[points.len() - 2])
        }
    };
    let kind = |end: End| (links[end / 2].traits.class, links[end / 2].traits.toll);
    // Any order of the points will do, and one number sorts more quickly than two.
    let place = |Point { x, y }| u64::from(x as u32) << 32 | u64::from(y as u32);
    let mut ends = Vec::from_iter((0..2 * links.len()).map(|end| (place(inwards(end).0), end)));
    ends.sort_by_key(|&(place, _)| place);
    let mut partners = vec![None; ends.len()];
    let mut pairs = Vec::new();
    for node in ends.chunk_by(|a, b| a.0 == b.0) {
        let node = &node[..node.len().min(MOST_ENDS)];
        for (index, &(_, a)) in node.iter().enumerate() {
            let alike = node[index + 1..]
                .iter()
                .filter(|&&(_, b)| kind(a) == kind(b));
            pairs.extend(alike.map(|&(_, b)| (cosine(inwards(a), inwards(b)), a, b)));
        }
        pairs.retain(|pair| pair.0 <= sharpest);
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, a, b) in pairs.drain(..) {
            if partners[a].is_none() && partners[b].is_none() {
                (partners[a], partners[b]) = (Some((b, node.len() > 2)), Some((a, node.len() > 2)));
            }
        }
    }
    partners
}

fn cosine(a: (Point, Point), b: (Point, Point)) -> f64 {
    let (along_a, along_b) = (step(a.0, a.1), step(b.0, b.1));
    (along_a.0 * along_b.0 + along_a.1 * along_b.1) as f64
        / (distance(a.0, a.1) * distance(b.0, b.1))
}

#[cfg(test)]
mod tests {
    use kiwic_ingest::{Direction, RoadClass, RoadTraits};

    use super::*;
    use crate::shape::points;

    fn link(line: &[(i32, i32)], direction: Direction) -> Link {
        let mut traits = RoadTraits::new(RoadClass::Primary);
        traits.direction = direction;
        Link {
            traits,
            points: points(line),
        }
    }

    #[test]
    fn pieces_of_a_one_way_road_become_one_link_whichever_way_they_were_drawn() {
        let pieces = vec![
            link(&[(0, 0), (50, 1)], Direction::Forward),
            link(&[(99, 0), (50, 1)], Direction::Backward),
        ];
        assert_eq!(
            stitch(pieces, 2.0),
            [link(&[(0, 0), (99, 0)], Direction::Forward)]
        );
    }

    #[test]
    fn a_junction_stays_put_and_the_road_goes_straight_on() {
        let [west, north, east] = [[(0, 0), (50, 1)], [(50, 1), (50, 80)], [(50, 1), (99, 0)]]
            .map(|line| link(&line, Direction::Both));
        assert_eq!(
            stitch(vec![west.clone(), north.clone(), east.clone()], 2.0),
            [west, east, north]
        );
    }

    #[test]
    fn a_ring_road_is_kept_and_a_tiny_loop_is_not() {
        let ring = |side| {
            vec![link(
                &[(0, 0), (side, 0), (side, side), (0, 0)],
                Direction::Both,
            )]
        };
        assert_eq!(stitch(ring(50), 2.0), ring(50));
        assert_eq!(stitch(ring(1), 2.0), []);
    }
}
