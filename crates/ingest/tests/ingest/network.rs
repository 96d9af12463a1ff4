use kiwic_ingest::{Dataset, Node, RoadClass};

use crate::sketch::{Sketch, chains};

fn metres(dataset: &Dataset) -> f64 {
    dataset
        .network()
        .edges
        .iter()
        .map(|edge| f64::from(edge.length.0) / 100.0)
        .sum()
}

#[test]
fn roads_that_end_at_180_east_and_180_west_meet() {
    let nodes = [(1, 179.99), (2, 180.0), (3, -180.0), (4, -179.99)];
    let sketch = nodes.iter().fold(Sketch::default(), |sketch, &(id, lon)| {
        sketch.node(id, [lon, 10.0], "")
    });
    let sketch = sketch.street(1, &[1, 2]).street(2, &[3, 4]);
    let dataset = sketch.ingest();
    assert!(sketch.can_drive(&dataset, &[1, 2, 4]));
    // A degree of longitude at 10 degrees north is 109,639 m.
    assert!((metres(&dataset) - 2192.8).abs() < 0.1);
}

#[test]
fn link_ids_rise_along_a_main_road_whatever_its_ways_directions() {
    let main = "highway=primary";
    let sketch = Sketch::grid()
        .way(9, &[21, 22], main)
        .street(2, &[12, 22, 32])
        .way(5, &[24, 23, 22], main)
        .way(1, &[24, 34], main);
    let dataset = sketch.street(3, &[24, 25]).ingest();
    let main: Vec<_> = dataset
        .network()
        .edges
        .iter()
        .filter(|edge| edge.traits.class == RoadClass::Primary)
        .collect();
    assert_eq!(main.len(), 3);
    assert!(main.windows(2).all(
        |pair| pair[0].to == pair[1].from && pair[0].last_link().0 + 1 == pair[1].first_link.0
    ));
}

#[test]
fn a_long_road_is_cut_at_every_parcel_edge_and_into_short_edges() {
    let dataset = Sketch::default()
        .node(1, [0.001, 0.01], "")
        .node(2, [0.999, 0.01], "")
        .street(1, &[1, 2])
        .ingest();
    let links: Vec<_> = chains(&dataset)
        .into_iter()
        .flat_map(|chain| chain.links)
        .collect();
    let mut columns: Vec<_> = links.iter().map(|link| link.cell.column).collect();
    columns.dedup();
    assert_eq!(columns, (0..32).collect::<Vec<_>>());
    assert!(links.iter().zip(1..).all(|(link, id)| link.id.0 == id));
    assert!(
        dataset
            .network()
            .edges
            .iter()
            .all(|edge| edge.length.0 < 3_100_000)
    );
    // A degree of the equator is 111,319.5 m.
    assert!((metres(&dataset) - 0.998 * 111_319.5).abs() < 1.0);
}

#[test]
fn a_loop_becomes_two_edges() {
    let dataset = Sketch::grid().street(1, &[11, 13, 33, 31, 11]).ingest();
    assert!(
        dataset
            .network()
            .edges
            .iter()
            .all(|edge| edge.from != edge.to)
    );
    assert_eq!(dataset.network().edges.len(), 2);
}

#[test]
fn a_junction_of_forty_roads_is_split_and_keeps_its_ban() {
    let star = (1..=40).fold(Sketch::grid(), |sketch, arm| {
        sketch.street(arm, &[10, 10 + arm])
    });
    let star = star.relation(
        1,
        "from:w1 via:n10 to:w40",
        "type=restriction,restriction=no_left_turn",
    );
    let dataset = star.ingest();
    let network = dataset.network();
    for node in 0..network.nodes.len() as u32 {
        assert!(
            network
                .edges
                .iter()
                .filter(|edge| edge.from == node || edge.to == node)
                .count()
                <= Node::MAX_EDGES
        );
    }
    assert!(!star.can_drive(&dataset, &[11, 10, 50]));
    assert!(
        [[11, 10, 49], [12, 10, 50], [50, 10, 11]]
            .iter()
            .all(|nodes| star.can_drive(&dataset, nodes))
    );
}

#[test]
fn a_barrier_stops_cars_unless_its_tags_let_them_through() {
    for (tags, passes) in [
        ("barrier=bollard", false),
        ("barrier=gate", true),
        ("barrier=gate,access=private", false),
        ("barrier=bollard,motorcar=yes", true),
    ] {
        let sketch = Sketch::grid()
            .node(12, Sketch::place(12), tags)
            .street(1, &[11, 12])
            .street(2, &[12, 13]);
        assert_eq!(
            sketch.can_drive(&sketch.ingest(), &[11, 12, 13]),
            passes,
            "{tags}"
        );
    }
}

#[test]
fn the_shortest_street_between_two_trunk_roads_is_promoted() {
    let sketch =
        Sketch::grid()
            .way(1, &[11, 12], "highway=trunk")
            .way(2, &[14, 15], "highway=trunk");
    let dataset = sketch
        .street(3, &[12, 14])
        .street(4, &[12, 52, 54, 14])
        .street(5, &[15, 16])
        .ingest();
    let mut ranks: Vec<_> = chains(&dataset)
        .into_iter()
        .flat_map(|chain| chain.roads)
        .map(|road| (road.source, road.traits.rank))
        .collect();
    ranks.sort();
    assert_eq!(
        ranks.iter().map(|road| road.1).collect::<Vec<_>>(),
        [3, 3, 3, 0, 0]
    );
}

#[test]
fn islands_and_one_way_traps_are_listed_with_their_places() {
    let sketch = Sketch::grid()
        .street(1, &[11, 12])
        .street(2, &[12, 13])
        .way(3, &[13, 23], "highway=service,oneway=yes");
    let dataset = sketch.street(4, &[71, 72]).ingest();
    let (islands, traps) = (
        &dataset.statistics().islands,
        &dataset.statistics().one_way_traps,
    );
    assert_eq!(
        islands
            .iter()
            .map(|island| (island.id.as_str(), island.nodes))
            .collect::<Vec<_>>(),
        [("way 4", 2)]
    );
    assert_eq!(
        traps
            .iter()
            .map(|trap| (trap.id.as_str(), trap.position))
            .collect::<Vec<_>>(),
        [("way 3", [0.003, 0.002])]
    );
}

#[test]
fn a_clip_box_ends_roads_at_its_edge_and_counts_those_outside() {
    let dataset = Sketch::grid()
        .street(1, &[11, 19])
        .street(2, &[91, 99])
        .ingest_with("clip = [0.002, 0.0, 0.005, 0.004]");
    assert!((metres(&dataset) - 333.96).abs() < 0.05);
    assert_eq!(dataset.statistics().notices.count("outside_clip"), 1);
}
