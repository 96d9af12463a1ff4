//! Finds the labels nearest to a position, in a k-d tree that is only an ordered list.
//!
//! Every entry of the index asks four times, and a general R-tree took a quarter of the index's time.

/// So many labels are compared one by one.
const LEAF: usize = 8;

struct Label {
    /// Metres from the Earth's centre.
    at: [f64; 3],
    id: usize,
    /// The axis along which it parts the labels before it from those after it.
    axis: usize,
}

pub(super) struct Labels(Vec<Label>);

impl Labels {
    pub fn new(labels: impl Iterator<Item = ([f64; 3], usize)>) -> Self {
        let mut labels = Vec::from_iter(labels.map(|(at, id)| Label { at, id, axis: 0 }));
        arrange(&mut labels);
        Self(labels)
    }

    pub fn ids(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|label| label.id)
    }

    /// The metres to the nearest within reach, and their ids. Of equals the least id comes first.
    pub fn nearest<const COUNT: usize>(
        &self,
        point: [f64; 3],
        reach: f64,
    ) -> [Option<(f64, usize)>; COUNT] {
        let mut best = [(reach * reach, usize::MAX); COUNT];
        search(&self.0, point, &mut best);
        best.map(|(square, id)| (id != usize::MAX).then(|| (square.sqrt(), id)))
    }
}

fn arrange(labels: &mut [Label]) {
    if labels.len() <= LEAF {
        return;
    }
    let spread = |axis: usize| {
        let values = labels.iter().map(|label| label.at[axis]);
        values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
    };
    let spreads = [0, 1, 2].map(spread);
    let axis = (0..3)
        .max_by(|&a, &b| spreads[a].total_cmp(&spreads[b]))
        .unwrap_or(0);
    let (before, middle, after) =
        labels.select_nth_unstable_by(labels.len() / 2, |a, b| a.at[axis].total_cmp(&b.at[axis]));
    middle.axis = axis;
    arrange(before);
    arrange(after);
}

/// `best` holds squares of distances, ascending.
fn search<const COUNT: usize>(labels: &[Label], point: [f64; 3], best: &mut [(f64, usize); COUNT]) {
    if labels.len() <= LEAF {
        return labels.iter().for_each(|label| offer(label, point, best));
    }
    let (before, rest) = labels.split_at(labels.len() / 2);
    let (middle, after) = (&rest[0], &rest[1..]);
    let gap = point[middle.axis] - middle.at[middle.axis];
    let (near, far) = if gap < 0.0 {
        (before, after)
    } else {
        (after, before)
    };
    search(near, point, best);
    if gap * gap <= best[COUNT - 1].0 {
        offer(middle, point, best);
        search(far, point, best);
    }
}

fn offer<const COUNT: usize>(label: &Label, point: [f64; 3], best: &mut [(f64, usize); COUNT]) {
    let square = (0..3)
        .map(|axis| (label.at[axis] - point[axis]).powi(2))
        .sum();
    if square <= best[COUNT - 1].0 {
        let mut offered = (square, label.id);
        for known in best {
            if offered < *known {
                std::mem::swap(known, &mut offered);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::sphere::chord;

    #[test]
    fn the_two_nearest_are_those_of_a_comparison_with_all() {
        let mut random = fastrand::Rng::with_seed(1);
        // Few coordinates make many ties.
        let mut point = || [30, 9, 4].map(|most| f64::from(random.u8(..most)));
        let points: Vec<_> = (0..400).map(|_| point()).collect();
        let labels = Labels::new(points.iter().copied().zip(0..));
        for reach in [0.0, 1.0, 2.0, 50.0].repeat(100) {
            let at = point();
            let mut all: Vec<_> = points.iter().map(|&it| chord(it, at)).zip(0..).collect();
            all.sort_by(|a, b| a.0.total_cmp(&b.0));
            let expected = [all[0], all[1]].map(|it| (it.0 <= reach).then_some(it));
            assert_eq!(labels.nearest(at, reach), expected);
        }
    }
}
