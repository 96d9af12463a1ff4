//! Which parcel or region of the new image stands for which of the old.

use std::collections::BTreeMap;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::summary::Summary;
use crate::look::geo_box::GeoBox;

/// Old and new; one of them is missing for what was added or removed.
pub(super) type Pairs<'a> = Vec<(Option<&'a Summary>, Option<&'a Summary>)>;

/// Two regions can be one if their boxes share this much of the larger.
const LEAST_OVERLAP: f64 = 0.5;

/// Parcels are known by their place on the earth, which a change of coverage leaves alone.
pub(super) fn parcels([old, new]: &[Vec<Summary>; 2]) -> Pairs<'_> {
    let place = |summary: &Summary| {
        summary
            .area
            .map(|area| area.degrees().map(|edge| (edge * 1e7).round() as i64))
    };
    let mut places = BTreeMap::<_, (Option<_>, Option<_>)>::new();
    for summary in old {
        places.entry(place(summary)).or_default().0 = Some(summary);
    }
    for summary in new {
        places.entry(place(summary)).or_default().1 = Some(summary);
    }
    places.into_values().collect()
}

/// Regions have neither a fixed place nor a fixed number. They are known by their content, else
/// by the box that overlaps theirs most.
pub(super) fn regions([old, new]: &[Vec<Summary>; 2]) -> Pairs<'_> {
    let mut pairs = Pairs::new();
    let mut left: [Vec<_>; 2] = [old.iter().collect(), new.iter().collect()];
    take_alike(
        &mut left,
        |summary| (&summary.content, summary.region),
        &mut pairs,
    );
    take_alike(&mut left, |summary| &summary.content, &mut pairs);
    let [old, mut new] = left;
    for summary in old {
        let shares = new.iter().map(|other| {
            summary
                .area
                .zip(other.area)
                .map_or(0.0, |(a, b)| overlap(a, b))
        });
        let best = shares.enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        let best = best.filter(|&(_, share)| share >= LEAST_OVERLAP);
        pairs.push((Some(summary), best.map(|(index, _)| new.remove(index))));
    }
    pairs.extend(new.into_iter().map(|summary| (None, Some(summary))));
    pairs
}

/// Moves those with equal keys from `left` to `pairs`.
fn take_alike<'a, K: Hash + Eq>(
    [old, new]: &mut [Vec<&'a Summary>; 2],
    key: impl Fn(&'a Summary) -> K,
    pairs: &mut Pairs<'a>,
) {
    let mut waiting = FxHashMap::<K, Vec<usize>>::default();
    for (index, summary) in new.iter().enumerate().rev() {
        waiting.entry(key(summary)).or_default().push(index);
    }
    let mut unpaired: Vec<_> = new.drain(..).map(Some).collect();
    old.retain(|&summary| {
        let twin = waiting.get_mut(&key(summary)).and_then(Vec::pop);
        pairs.extend(twin.map(|index| (Some(summary), unpaired[index].take())));
        twin.is_none()
    });
    new.extend(unpaired.into_iter().flatten());
}

/// The share of the larger box that the other covers.
fn overlap(a: GeoBox, b: GeoBox) -> f64 {
    // The box of one straight road has no area.
    let [a, b] = [a, b].map(|area| area.at_least(1e-3));
    let Some(turns) = a.turns_into(&b).next() else {
        return 0.0;
    };
    let shift = 360.0 * f64::from(turns);
    let width = (a.east + shift).min(b.east) - (a.west + shift).max(b.west);
    let height = a.north.min(b.north) - a.south.max(b.south);
    width * height / (a.width() * a.height()).max(b.width() * b.height())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::look::diff::summary::{Content, Part};

    /// Regions of one square degree: number, west edge and content.
    fn level(regions: &[(u16, f64, u64)]) -> Vec<Summary> {
        let summaries = regions.iter().map(|&(number, west, content)| Summary {
            area: Some(GeoBox::new(west, 0.0, west + 1.0, 1.0)),
            region: Some(number),
            content: Content(vec![(Part::Links, content)]),
            ..Summary::default()
        });
        summaries.collect()
    }

    #[test]
    fn regions_are_paired_by_content_then_by_place_and_not_by_number() {
        let old = level(&[(0, 10.0, 100), (1, 20.0, 200), (2, 30.0, 300)]);
        let new = level(&[(0, 5.0, 50), (1, 10.0, 100), (2, 20.2, 201)]);
        let sides = [old, new];
        let number = |side: Option<&Summary>| side.and_then(|summary| summary.region);
        let pairs: Vec<_> = regions(&sides)
            .into_iter()
            .map(|(old, new)| (number(old), number(new)))
            .collect();
        assert_eq!(
            pairs,
            [
                (Some(0), Some(1)),
                (Some(1), Some(2)),
                (Some(2), None),
                (None, Some(0))
            ]
        );
    }
}
