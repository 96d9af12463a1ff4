use super::*;
use crate::codec::cursor::{Cursor, Decoded};
use crate::frames::LinkIds;
use crate::frames::codes::RoadType;
use crate::frames::testing::{assert_labelled_and_robust, faults, patched};
use crate::testing::{assert_bytes, hex};
use crate::{Angle, Position};

/// A region of three nodes, worked out from the field tables. Node 0 is a boundary node, link 4 is
/// one-way, and the turn from node 1 through node 0 to node 2 is banned.
const EXAMPLE: &str = "
    0037 0000 FF000000
    00000037 0012 00000049 0013 0000005C 0018
    FFFFFFFF0000 FFFFFFFF0000 FFFFFFFF0000 FFFFFFFF0000
    00000074 0012 00000086 0001
    FFFFFFFF0000 FFFFFFFF0000 FFFFFFFF0000 FFFFFFFF0000 FFFFFFFF0000 FFFFFFFF0000
    FFFFFFFF FFFFFFFF FFFFFFFF
    0009 0003 0005 0001 0003 0001 0005 1000 0000
    02400000 01 00 0000000D 00 00 00000010 00 00
    0001 0000 3F0E 0000 0002 0001 1E00 0000 0000 0002 1E5A 0001 01 FF
    0000 0000 1E5A 0000 0001 3EB4
    0003 0000 0003
    00000001 0002 0000 C803 0AE2 0000
    00000004 0000 0000 8003 0865 0002
    00000005 0001 0000 C803 14E2 0000
    0009 000960 000E10 01 01 0009 0003 000C 0006
    0F6180 3D1580 00FA0800 00BB8800 00FA0BB8
    0000";

/// Parcels of 75 by 112.5 seconds.
fn lattice(longitude: f64, latitude: f64) -> NodeLattice {
    let origin = Position {
        latitude: Angle::from_degrees(latitude),
        longitude: Angle::from_degrees(longitude),
    };
    NodeLattice {
        origin,
        parcel_height: Angle::from_eighths(600),
        parcel_width: Angle::from_eighths(900),
    }
}

fn cost(first: u32, last: u32, metres: u32) -> CostRecord {
    CostRecord::new(LinkIds { first, last }, RoadType::THROUGHWAY, metres)
}

fn example() -> RoutingFrame {
    let mut frame = RoutingFrame::new(0);
    let link = |node, cost, backward, bearing| LinkRecord {
        node,
        cost,
        backward,
        bearing,
        ..LinkRecord::default()
    };
    let junction = [
        link(1, 0, true, 270),
        link(2, 1, false, 0),
        LinkRecord {
            region: 1,
            ..link(0, 2, false, 90)
        },
    ];
    frame
        .push_node(Node::default(), &junction, &[Regulation::ban(0, 1)])
        .unwrap();
    frame
        .push_node(Node::default(), &[link(0, 0, false, 90)], &[])
        .unwrap();
    frame
        .push_node(Node::default(), &[link(0, 1, true, 180)], &[])
        .unwrap();
    for cost in [
        cost(1, 3, 2786),
        CostRecord {
            open_backward: false,
            node: 2,
            ..cost(4, 4, 2149)
        },
        cost(5, 6, 5000),
    ] {
        frame.push_cost(&cost).unwrap();
    }
    frame
        .set_positions(
            &lattice(139.0, 35.0),
            4,
            &[(16_000, 8192), (12_003, 8192), (16_000, 12_000)],
        )
        .unwrap();
    frame
}

fn encoded(frame: &RoutingFrame) -> Vec<u8> {
    let mut bytes = Vec::new();
    frame.encode(&mut bytes).unwrap();
    assert_eq!(bytes.len(), frame.counts().size());
    bytes
}

fn read(cursor: Cursor) -> Decoded {
    RoutingFrame::default()
        .read(cursor, &RoutingLayout::WRITTEN, Some(0))
        .map(drop)
}

/// `nodes` nodes on a loop of links that share `costs` cost records, the first `doubled` nodes
/// with a third link.
fn ring(nodes: u16, doubled: u16, costs: u16) -> RoutingFrame {
    let mut frame = RoutingFrame::new(178);
    for node in 0..nodes {
        let link = LinkRecord {
            node: (node + 1) % nodes,
            region: 178,
            cost: node % costs,
            ..LinkRecord::default()
        };
        frame
            .push_node(
                Node::default(),
                &[link; 3][..2 + usize::from(node < doubled)],
                &[],
            )
            .unwrap();
    }
    for id in 1..=u32::from(costs) {
        frame
            .push_cost(&CostRecord {
                road_type: RoadType(2 + id as u8 % 2),
                ..cost(id, id, 1)
            })
            .unwrap();
    }
    frame
}

fn sub_frame(bytes: &[u8], slot: usize) -> &[u8] {
    let word = |at: usize| 2 * usize::from(u16::from_be_bytes([bytes[at], bytes[at + 1]]));
    &bytes[word(10 + 6 * slot)..][..word(12 + 6 * slot)]
}

#[test]
fn example_has_the_bytes_of_the_field_tables() {
    assert_bytes(&encoded(&example()), EXAMPLE);
    let decoded = RoutingFrame::decode(&hex(EXAMPLE)).unwrap();
    assert_eq!(decoded, example());
    assert_eq!(
        decoded.position(1),
        Some((139.0 + 3000.0 / 4096.0 / 8.0, 35.0 + 1.0 / 24.0))
    );
    assert!(decoded.regulations(0)[0].bans(0, 1) && !decoded.regulations(0)[0].bans(1, 0));
    assert_labelled_and_robust(&hex(EXAMPLE), read);
}

#[test]
fn node_and_cost_headers_are_those_of_region_178_of_the_commercial_disc() {
    let mut frame = ring(106, 70, 154);
    frame.highest_level = 3;
    frame
        .set_positions(&lattice(115.0, -32.0), 4, &[(0, 0); 106])
        .unwrap();
    let bytes = encoded(&frame);
    assert_bytes(
        &sub_frame(&bytes, 0)[..18],
        "0009 006A 011A 0001  006A 0000 011A 3000 0006",
    );
    assert_bytes(&sub_frame(&bytes, 2)[..6], "0003 0000 009A");
    assert_eq!(sub_frame(&bytes, 2).len(), 2162);
}

#[test]
fn coordinate_header_is_that_of_a_level_8_region_of_the_commercial_disc() {
    let (mut frame, cell) = (ring(1562, 0, 1), 256 * 4096);
    let points: Vec<_> = [(0, 0), (1, 1), (2, 1), (2, 2)]
        .map(|(x, y)| (x * cell, y * cell))
        .into_iter()
        .cycle()
        .take(1562)
        .collect();
    frame
        .set_positions(&lattice(90.0, -50.0), 256, &points)
        .unwrap();
    assert_bytes(
        &sub_frame(&encoded(&frame), 7)[..24],
        "0009 025800 038400 03 03 0009 000C 0015 0C34  95F900 278D00",
    );
}

#[test]
fn lengths_and_times_take_the_smallest_exponent_and_round_to_nearest() {
    for (value, word, stored) in [
        (4093, "0FFD", 4093),
        (4094, "1400", 4096),
        (16_373, "1FFD", 16_372),
        (16_374, "23FF", 16_368),
        (261_952, "3FFD", 261_952),
    ] {
        let mut frame = RoutingFrame::new(0);
        frame
            .push_cost(&CostRecord {
                deciseconds: Some(value),
                toll: true,
                signals: 3,
                levels_above: 2,
                ..cost(1, 1, value)
            })
            .unwrap();
        let bytes = encoded(&frame);
        assert_bytes(
            sub_frame(&bytes, 2),
            &format!("0003 0001 0000  00000001 0000 4403 C803 {word} 0000 {word}"),
        );
        assert_bytes(&sub_frame(&bytes, 0)[16..], "0001");
        let decoded = RoutingFrame::decode(&bytes).unwrap().costs()[0];
        assert_eq!(
            (decoded.metres, decoded.deciseconds),
            (stored, Some(stored))
        );
    }
}

#[test]
fn counts_fit_up_to_each_limit() {
    let fits = |counts: RoutingCounts| counts.check().is_ok();
    for over in [0, 1] {
        let (none, timed) = (
            RoutingCounts::default(),
            RoutingFrame::MAX_TIMED_COSTS + over,
        );
        assert_eq!(
            fits(RoutingCounts {
                nodes: 8191 + over,
                ..none
            }),
            over == 0
        );
        assert_eq!(
            fits(RoutingCounts {
                costs: RoutingFrame::MAX_UNTIMED_COSTS + over,
                ..none
            }),
            over == 0
        );
        assert_eq!(
            fits(RoutingCounts {
                costs: timed,
                timed_costs: timed,
                ..none
            }),
            over == 0
        );
        assert_eq!(
            fits(RoutingCounts {
                link_records: 21_844,
                boundary_link_records: 1,
                regulations: 1 + over,
                ..none
            }),
            over == 0
        );
    }
}

#[test]
fn records_that_do_not_fit_or_agree_are_refused() {
    let (mut frame, link) = (example(), LinkRecord::default());
    assert!(frame.push_node(Node::default(), &[], &[]).is_err());
    assert!(frame.push_node(Node::default(), &[link; 16], &[]).is_err());
    assert!(
        frame
            .push_node(Node::default(), &[link], &[Regulation::ban(0, 1)])
            .is_err()
    );
    assert!(frame.push_cost(&cost(1, 65_537, 1)).is_err());
    assert!(
        frame
            .push_cost(&CostRecord {
                deciseconds: Some(1),
                ..cost(1, 1, 1)
            })
            .is_err()
    );
    assert_eq!(frame, example());
    frame.push_node(Node::default(), &[link], &[]).unwrap();
    assert!(matches!(
        frame.encode(&mut Vec::new()),
        Err(FrameError::Inconsistent(_))
    ));
}

#[test]
fn positions_across_180_degrees_wrap_and_lie_in_their_bounds() {
    let mut frame = RoutingFrame::new(0);
    let bounds = frame
        .set_positions(
            &lattice(179.875, -1.0),
            1,
            &[(2048, 0), (5 * 4096 + 1, 4097)],
        )
        .unwrap();
    assert_eq!(
        [bounds.west, bounds.east].map(Angle::eighths),
        [5_180_850, -5_183_099]
    );
    for (longitude, latitude) in [0, 1].map(|node| frame.position(node).unwrap()) {
        assert!(bounds.contains(longitude, latitude) && longitude.abs() <= 180.0);
    }
}

#[test]
fn cells_grow_until_a_frame_holds_them() {
    let width_for = |points: Vec<(u32, u32)>| {
        let mut frame = RoutingFrame::new(0);
        frame.set_positions(&lattice(0.0, 0.0), 1, &points).unwrap();
        (frame.resolution().0 * 4096.0 * 32.0).round()
    };
    let scattered = |count: u32| {
        (0..count)
            .map(|cell| (cell % 16 * 4096, cell / 16 * 4096))
            .collect()
    };
    assert_eq!(
        [width_for(scattered(256)), width_for(scattered(257))],
        [1.0, 4.0]
    );
    assert_eq!(
        [254, 255].map(|cell| width_for(vec![(0, 0), (cell * 4096, 0)])),
        [1.0, 4.0]
    );
}

#[test]
fn each_damaged_field_trips_its_rule_at_its_offset() {
    for (offset, word, rule, at) in [
        (2, 0x0001, "routing-region-number", 2),
        (58, 0x0085, "sub-frame-parts", 56),
        (112, 0x0004, "routing-counts", 112),
        (114, 0x0006, "routing-counts", 114),
        (120, 0x0000, "routing-counts", 118),
        (146, 0x0003, "routing-reference", 146),
        (148, 0x0003, "routing-reference", 148),
        (150, 0x3F68, "bearing-range", 150),
        (170, 0x03FF, "routing-reference", 170),
        (188, 0x0004, "routing-counts", 188),
        (192, 0x0000, "link-id", 190),
        (202, 0x0009, "routing-reference", 190),
        (232, 0x0000, "sub-frame-parts", 232),
        (256, 0x01FA, "routing-reference", 256),
    ] {
        assert_eq!(
            faults(&patched(&hex(EXAMPLE), offset, word), read),
            [(rule, at)],
            "{offset}"
        );
    }
}

#[test]
fn a_sub_frame_with_a_size_needs_an_offset() {
    let bytes = patched(&hex(EXAMPLE), 30, 0x0100);
    assert_eq!(faults(&bytes, read), [("sub-frame-parts", 26)]);
}

#[test]
fn nodes_without_coordinates_are_a_fault() {
    let mut bytes = patched(&hex(EXAMPLE), 54, 0);
    bytes[232..268].fill(0);
    assert_eq!(faults(&bytes, read), [("routing-counts", 50)]);
}

/// A passage code frame, another maker's extended frame, a conditional regulation, a between-links
/// cost, and a block that is longer than its records.
#[test]
fn habits_of_the_commercial_disc_are_accepted() {
    let mut bytes = hex(EXAMPLE);
    bytes.extend(hex(
        "01 01 00 03 24 7E 7F 00 00 00  0F6788 00 3C4722 00 03 00 0722 AF100600 0002 0000",
    ));
    for (offset, record) in [
        (38, "00000087 0005"),
        (92, "0000008C 000A"),
        (128, "42200000 01 01"),
        (162, "F001 0116 0AFE"),
        (114, "0004"),
        (122, "0004"),
    ] {
        let record = hex(record);
        bytes[offset..offset + record.len()].copy_from_slice(&record);
    }
    let mut frame = RoutingFrame::default();
    let trace = crate::codec::trace::Trace::new(true);
    frame
        .read(
            Cursor::new(&bytes).traced(&trace),
            &RoutingLayout::WRITTEN,
            None,
        )
        .unwrap();
    assert_eq!(trace.faults.take(), []);
    assert!(!frame.regulations(0)[0].bans(1, 0));
    assert_eq!(
        frame.turn_costs(0),
        [TurnCost {
            entry: 0,
            exit: 1,
            metres: 40,
            deciseconds: None
        }]
    );
}

#[test]
fn larger_records_and_other_slot_counts_are_read() {
    let bytes = hex("
        001C 0000 FF000000  00000000 0000 00000000 0000 00000000 0000
        FFFFFFFF0000 FFFFFFFF0000 FFFFFFFF0000 FFFFFFFF0000 FFFFFFFF0000");
    let sub_frames = [
        "0009 0002 0002 0001 0002 0000 0002 1000 0000  00000000 00 00 EEEE  00000004 00 00 EEEE",
        "0001 0000 1E00 EEEE  0000 0000 3EB4 EEEE",
        "0003 0000 0001  00000001 0002 0000 C803 0AE2 0000 EEEE",
    ];
    let mut bytes = sub_frames
        .iter()
        .zip(0..)
        .fold(bytes, |mut bytes, (sub_frame, slot)| {
            let (start, sub_frame) = (bytes.len() as u32 / 2, hex(sub_frame));
            bytes[8 + 6 * slot..][..4].copy_from_slice(&start.to_be_bytes());
            bytes[13 + 6 * slot] = sub_frame.len() as u8 / 2;
            bytes.extend(sub_frame);
            bytes
        });
    bytes.extend([0; 2]);
    let layout = RoutingLayout {
        basic_frames: 3,
        extended_frames: 5,
        node: 8,
        link: 8,
        cost: 16,
        ..RoutingLayout::WRITTEN
    };
    let mut frame = RoutingFrame::default();
    frame.read(Cursor::new(&bytes), &layout, None).unwrap();
    let ends = [0, 1].map(|node| (frame.links(node)[0].node, frame.links(node)[0].bearing));
    assert_eq!(
        (ends, frame.costs()[0].ids),
        ([(1, 0), (0, 180)], LinkIds { first: 1, last: 3 })
    );
}
