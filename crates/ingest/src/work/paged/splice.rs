//! Replaces many stretches of a list in one go.

use std::ops::Range;

use super::Paged;

/// A stretch of a list, and the stretch of another that takes its place.
#[derive(Debug)]
pub(crate) struct Change {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

impl<T: Copy> Paged<T> {
    /// Makes changes that are in order and do not overlap. The list is never held twice.
    pub(crate) fn splice(&mut self, changes: &[Change], others: &[T]) {
        let Some(first) = changes.first() else { return };
        let growths = changes.iter().scan(0, |growth, change| {
            *growth += change.new.len() as isize - change.old.len() as isize;
            Some(*growth)
        });
        // Moved ahead by this, no value is overwritten before it is read.
        let (lead, count) = (growths.fold(0, isize::max) as usize, self.len());
        if lead > 0 {
            self.resize(count + lead, others[0]);
            self.copy_within(first.old.end..count, first.old.end + lead);
        }
        let ends = changes[1..].iter().map(|next| next.old.start);
        let mut at = first.old.start;
        for (Change { old, new }, end) in changes.iter().zip(ends.chain([count])) {
            self[at..][..new.len()].copy_from_slice(&others[new.clone()]);
            at += new.len();
            self.copy_within(old.end + lead..end + lead, at);
            at += end - old.end;
        }
        self.truncate(at);
    }
}

#[cfg(test)]
mod tests {
    use super::super::Pager;
    use super::*;

    #[test]
    fn any_three_changes_give_what_splicing_a_vector_gives() {
        let others: Vec<_> = (100..112).collect();
        for sizes in 0..4_usize.pow(6) {
            let size = |place: u32| sizes / 4_usize.pow(place) % 4;
            let changes = [0, 1, 2].map(|n| {
                let start = [0, 3, 8][n as usize];
                Change {
                    old: start..start + size(2 * n),
                    new: start..start + size(2 * n + 1),
                }
            });
            let mut expected: Vec<_> = (0..11).collect();
            let mut list = Paged::collect(expected.iter().copied(), &Pager::default());
            for Change { old, new } in changes.iter().rev() {
                expected.splice(old.clone(), others[new.clone()].iter().copied());
            }
            list.splice(&changes, &others);
            assert_eq!(list[..], expected, "{changes:?}");
        }
    }
}
