use proptest::prelude::*;

use super::*;
use crate::codec::cursor::{Cursor, Decoded};
use crate::frames::testing::{assert_labelled_and_robust, faults, patched, points, seeded};
use crate::frames::{LocalBox, MapContext};
use crate::testing::{assert_bytes, hex};

const CONTEXT: MapContext = MapContext {
    parcel: LocalBox::REGULAR,
    node_record_bytes: 8,
    scales: ScaleFlags::first(3),
    classes: Some([&ROAD_CLASSES, &[], &[]]),
};

/// Worked out from the field tables: a residential street of two links, 7 and 8, from the west
/// edge; and a tolled one-way highway bridge, 20, that leaves its middle node for the north edge.
const JUNCTION: &str = "
    0024 FFFF 10 00 0800
    FFFF0000 FFFF0000 FFFF0000 FFFF0000 FFFF0000 FFFF0000 FFFF0000 0024 0001
    FFFF0000 FFFF0000 0047 0001 FFFF0000 FFFF0000 FFFF0000 FFFF0000 FFFF0000
    E000
    0022 000B 0003 000B 0000 0000 0000 68D0 00000007 0001
    0002 0000 0064 0AFB 1405   0800 012C 0064   0000 0190 0064
    2DFFFFFF 0000 FFFF   41400000 0000 FFFF   81FFFFFF 0000 FFFF
    E000
    0019 000B 0002 0006 0000 0000 0000 2990 00000014 0000
    2400 012C 0064   0000 012C 1000
    00E00001 0000 FFFF   A1FFFFFF 0000 FFFF";

fn link(road_type: RoadType, id: u32) -> Link {
    let road = Road {
        slot: road_type.slot(),
        road_type,
        toll: false,
        routable: true,
        in_routing_level: true,
    };
    Link {
        road,
        ids: Some(LinkIds::single(id)),
        ..Link::default()
    }
}

fn junction() -> RoadFrame {
    let mut frame = RoadFrame::new(ScaleFlags::first(3), Level::new(2));
    let mut bridge = Link {
        direction: Direction::Forward,
        bridge: true,
        ..link(RoadType::HIGHWAY, 20)
    };
    bridge.road.toll = true;
    let tunnel = Link {
        tunnel: true,
        ..link(RoadType::SLOW, 8)
    };
    frame
        .push_link(
            &link(RoadType::SLOW, 7),
            points(&[(0, 100), (10, 95), (10, 95), (30, 100), (300, 100)]),
        )
        .unwrap();
    frame
        .push_link(&tunnel, points(&[(300, 100), (400, 100)]))
        .unwrap();
    frame
        .push_link(&bridge, points(&[(300, 100), (300, 4096)]))
        .unwrap();
    frame
}

fn encoded(frame: &RoadFrame) -> Vec<u8> {
    let mut bytes = Vec::new();
    frame.encode(LocalBox::REGULAR, &mut bytes).unwrap();
    assert_eq!(bytes.len(), frame.size());
    bytes
}

fn read(cursor: Cursor) -> Decoded {
    RoadFrame::default().read(cursor, &CONTEXT)
}

fn node_counts(frame: &RoadFrame) -> Vec<usize> {
    frame
        .multilinks()
        .map(|multilink| multilink.links().len() + 1)
        .collect()
}

#[test]
fn junction_has_the_bytes_of_the_field_tables() {
    assert_bytes(&encoded(&junction()), JUNCTION);
    assert!(
        RoadFrame::decode(&hex(JUNCTION))
            .unwrap()
            .links()
            .eq(junction().links())
    );
    assert_labelled_and_robust(&hex(JUNCTION), read);
}

#[test]
fn each_damaged_field_trips_its_rule_at_its_offset() {
    for (offset, word, rule, at) in [
        (4, 0x0F00, "display-class-count", 4),
        (6, 0x0801, "reserved-bits", 6),
        (72, 0xF000, "scale-flags", 72),
        (78, 0x0001, "multilink-nodes", 78),
        (82, 0x0001, "multilink-size", 74),
        (88, 0xE8D0, "reserved-code", 88),
        (92, 0x0000, "link-id", 90),
        (94, 0x0002, "link-id", 94),
        (108, 0x1001, "coordinate-range", 108),
        (108, 0x2001, "coordinate-range", 108),
        (102, 0x0A80, "coordinate-range", 102),
        (48, 0x0024, "sub-frame-parts", 48),
        (50, 0x0000, "sub-frame-parts", 142),
    ] {
        assert_eq!(
            faults(&patched(&hex(JUNCTION), offset, word), read).first(),
            Some(&(rule, at)),
            "{offset}"
        );
    }
}

/// A street address word, additional node information, a step of (0, 0), ids that do not rise by
/// one, an additional data record and flags on the last node.
#[test]
fn habits_of_the_commercial_disc_are_accepted() {
    let bytes = hex("
        0008 FFFF 01 01 0800  0008 0001  002E 0001
        C000
        0025 800C 0003 000A 0002 0000 0000 0810 00000064 0009 0001
        0001 0001 0001 0000  0000 0005 0005  2400 0009 0009
        123456789ABCDEF0 123456789ABCDEF0 123456789ABCDEF0 AAAAAAAA BBBB
        CCCC");
    let mut frame = RoadFrame::default();
    assert_eq!(
        faults(&bytes, |cursor| frame.read(cursor, &MapContext::DETACHED)),
        []
    );
    let run = Some(LinkIds {
        first: 100,
        last: 109,
    });
    assert_eq!(
        frame
            .links()
            .map(|(link, points)| (link.ids, points.len()))
            .collect::<Vec<_>>(),
        [(run, 3), (run, 2)]
    );
}

#[test]
fn links_chain_only_if_alike_adjacent_and_numbered_in_turn() {
    let mut frame = RoadFrame::default();
    for (road_type, id, from) in [
        (4, 1, 0),
        (4, 2, 1),
        (4, 4, 2),
        (5, 5, 3),
        (5, 6, 9),
        (5, 7, 10),
    ] {
        frame
            .push_link(
                &link(RoadType(road_type), id),
                points(&[(from, 0), (from + 1, 0)]),
            )
            .unwrap();
    }
    assert_eq!(node_counts(&frame), [3, 2, 2, 3]);
}

#[test]
fn multilink_ends_at_511_nodes_or_8190_bytes() {
    let chain = |links: u16, length: u16| {
        let mut frame = RoadFrame::default();
        for number in 0..links {
            let line = (0..=length).map(|step| LocalPoint::new(number * length + step, 0));
            frame
                .push_link(&link(RoadType::LOCAL, u32::from(number) + 1), line)
                .unwrap();
        }
        assert_eq!(
            faults(&encoded(&frame), |cursor| RoadFrame::default()
                .read(cursor, &MapContext::DETACHED)),
            []
        );
        node_counts(&frame)
    };
    assert_eq!(chain(510, 1), [511]);
    assert_eq!(chain(511, 1), [511, 2]);
    // 22 + 14 + 27 x (14 + 2 x 144) = 8190.
    assert_eq!(chain(28, 145), [28, 2]);
}

#[test]
fn link_of_too_many_points_becomes_pieces_with_one_id() {
    let mut frame = RoadFrame::default();
    frame
        .push_link(
            &link(RoadType::LOCAL, 9),
            (0..=1025).map(|x| LocalPoint::new(x, x % 2)),
        )
        .unwrap();
    let decoded = RoadFrame::decode(&encoded(&frame)).unwrap();
    let pieces: Vec<_> = decoded
        .links()
        .map(|(link, points)| (link.ids.unwrap().first, points[0].x, points.len()))
        .collect();
    assert_eq!(pieces, [(9, 0, 1025), (9, 1024, 2)]);
}

#[test]
fn frame_is_refused_one_word_past_its_limit() {
    let fill = |extra_points: u16| {
        let mut frame = RoadFrame::default();
        for id in 0..2619 {
            let last = if id == 0 { 1 + extra_points } else { 1 };
            frame
                .push_link(
                    &link(RoadType::LOCAL, id + 1),
                    (0..=last).map(|x| LocalPoint::new(x, 7)),
                )
                .unwrap();
        }
        frame
    };
    // 72 + 2 + 2619 x 50 = 131,024.
    assert_eq!(
        RoadFrame::decode(&encoded(&fill(22))).unwrap().size(),
        131_068
    );
    let error = fill(23)
        .encode(LocalBox::REGULAR, &mut Vec::new())
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "the road frame takes 131070 bytes, limit 131068"
    );
}

#[test]
fn refused_link_leaves_the_frame_as_it_was() {
    let mut frame = junction();
    let line = points(&[(0, 0), (1, 1)]);
    assert!(
        frame
            .push_link(&link(RoadType::LOCAL, 0), line.clone())
            .is_err()
    );
    assert!(
        frame
            .push_link(
                &Link {
                    ids: None,
                    ..link(RoadType::LOCAL, 1)
                },
                line
            )
            .is_err()
    );
    assert_eq!(
        frame.push_link(&link(RoadType::LOCAL, 1), points(&[(0, 0)])),
        Err(FrameError::Degenerate("link"))
    );
    assert!(
        frame
            .push_link(
                &link(RoadType::LOCAL, 1),
                points(&[(0, 0), (5, 5), (32769, 0)])
            )
            .is_err()
    );
    assert_eq!(frame, junction());
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn every_point_given_is_read_back_in_order(lines in prop::collection::vec(prop::collection::vec((0..=32768u16, 0..=32768u16), 2..12), 1..8)) {
        let mut frame = RoadFrame::default();
        for (id, line) in (1..).zip(&lines) {
            frame.push_link(&link(RoadType::LOCAL, id), points(line)).unwrap();
        }
        let decoded = RoadFrame::decode(&encoded(&frame)).unwrap();
        prop_assert!(decoded.links().eq(frame.links()));
        for (id, line) in (1..).zip(&lines) {
            let pieces = decoded.links().filter(|(link, _)| link.ids == Some(LinkIds::single(id)));
            let mut stored = pieces.flat_map(|(_, points)| points);
            prop_assert!(points(line).iter().all(|point| stored.any(|found| found == point)));
        }
    }
}

#[test]
fn node_records_may_be_larger() {
    // The junction's bridge alone, with two more bytes in each node record.
    let bytes = hex(&format!(
        "0024 FFFF 10 00 0800  {} 0024 0001 {}  E000
        001B 000B 0002 0006 0000 0000 0000 2990 00000014 0000
        2400 012C 0064   0000 012C 1000
        01FFFFFF 0000 FFFF EEEE   A1FFFFFF 0000 FFFF EEEE",
        "FFFF0000".repeat(10),
        "FFFF0000".repeat(5)
    ));
    let context = MapContext {
        node_record_bytes: 10,
        ..CONTEXT
    };
    assert_eq!(
        faults(&bytes, |cursor| RoadFrame::default().read(cursor, &context)),
        []
    );
    assert_eq!(faults(&bytes, read)[0].0, "multilink-size");
}
