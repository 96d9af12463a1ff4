//! One road with the tags under test, between two plain streets.

use kiwic_ingest::{Dataset, Position};

use crate::sketch::Sketch;

/// The eastbound and the westbound edge between nodes 12 and 13, if open.
pub fn middle(dataset: &Dataset) -> [Option<kiwic_ingest::Edge>; 2] {
    let network = dataset.network();
    let point = |id| {
        let [lon, lat] = Sketch::place(id);
        dataset
            .grid()
            .point(Position::from_degrees(lon, lat).unwrap())
    };
    [[12, 13], [13, 12]].map(|ends| {
        network.edges.iter().copied().find(|edge| {
            let at = [edge.from, edge.to].map(|node| network.nodes[node as usize].point);
            let direction = edge.traits.direction;
            at == ends.map(point) && direction.allows(false)
                || at == [ends[1], ends[0]].map(point) && direction.allows(true)
        })
    })
}

pub fn road(tags: &str) -> Sketch {
    let has_kind = tags.contains("highway=") || tags.contains("route=");
    let kind = if has_kind { "" } else { "highway=residential," };
    Sketch::grid()
        .street(1, &[11, 12])
        .way(2, &[12, 13], &format!("{kind}{tags}"))
        .street(3, &[13, 14])
}

/// A letter for each direction: open, destination only, or closed.
pub fn verdict(dataset: &Dataset) -> String {
    let letter = |edge: Option<kiwic_ingest::Edge>| match edge {
        None => 'c',
        Some(edge) if edge.traits.destination_only => 'd',
        Some(_) => 'o',
    };
    middle(dataset).map(letter).iter().collect()
}

pub fn counted(dataset: &Dataset) -> Vec<String> {
    let notices = dataset.statistics().notices.iter();
    notices
        .map(|(name, notice)| format!("{name}: {}", notice.samples[0].id))
        .collect()
}

pub fn assert_verdicts(cases: &[(&str, &str)]) {
    for (tags, expected) in cases {
        let dataset = road(tags).ingest();
        assert_eq!(
            (verdict(&dataset).as_str(), counted(&dataset)),
            (*expected, vec![]),
            "{tags}"
        );
    }
}
