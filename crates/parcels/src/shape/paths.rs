//! Follows a table of successors.

/// The paths, then the cycles, of a table in which nothing has two predecessors.
pub(crate) fn follow(next: &[Option<usize>]) -> impl Iterator<Item = Vec<usize>> {
    let mut is_first = vec![true; next.len()];
    next.iter()
        .flatten()
        .for_each(|&follower| is_first[follower] = false);
    let mut seen = vec![false; next.len()];
    (0..next.len())
        .filter(move |&index| is_first[index])
        .chain(0..next.len())
        .filter_map(move |first| {
            let unseen = |&index: &usize| !std::mem::replace(&mut seen[index], true);
            let members: Vec<_> = std::iter::successors(Some(first), |&index| next[index])
                .take_while(unseen)
                .collect();
            (!members.is_empty()).then_some(members)
        })
}
