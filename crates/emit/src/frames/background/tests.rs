use proptest::prelude::*;

use super::*;
use crate::codec::cursor::{Cursor, Decoded};
use crate::frames::testing::{assert_labelled_and_robust, faults, patched, points, seeded};
use crate::frames::{LocalBox, MapContext};
use crate::testing::{assert_bytes, hex};

const SEA: Shape = Shape {
    slot: BackgroundSlot::WATER_AREA,
    type_code: TypeCode::WATER,
    scales: ScaleFlags::first(2),
    underground: false,
    name: None,
};

/// A frame whose only element, in slot 7, is `element`.
fn water(element: &str) -> String {
    let words = hex(element).len() / 2;
    format!(
        "0041 {} 0041 {words:04X} {} {element}",
        "FFFF0000".repeat(7),
        "FFFF0000".repeat(24)
    )
}

fn open_sea() -> String {
    water("0001 0003 8001  000A C004 0120 0006 0000 0000 4000 0040 C000 00C0")
}

fn encoded(frame: &BackgroundFrame) -> Vec<u8> {
    let mut bytes = Vec::new();
    frame.encode(&mut bytes).unwrap();
    assert_eq!(bytes.len(), frame.size());
    bytes
}

fn read(cursor: Cursor) -> Decoded {
    let context = MapContext {
        parcel: LocalBox::REGULAR,
        scales: ScaleFlags::first(2),
        ..MapContext::DETACHED
    };
    BackgroundFrame::default().read(cursor, &context)
}

fn area(ring: &[(u16, u16)]) -> Result<BackgroundFrame, FrameError> {
    let mut frame = BackgroundFrame::default();
    frame.push_area(&SEA, points(ring)).map(|()| frame)
}

#[test]
fn open_sea_has_the_size_that_the_commercial_disc_implies_in_either_winding() {
    let frame = area(&[(0, 0), (4096, 0), (4096, 4096), (0, 4096)]).unwrap();
    assert_bytes(&encoded(&frame), &open_sea());
    assert_eq!(frame.size(), 156);
    assert_eq!(
        area(&[(0, 0), (0, 4096), (4096, 4096), (4096, 0), (0, 0)]).unwrap(),
        frame
    );
    assert_eq!(BackgroundFrame::decode(&hex(&open_sea())).unwrap(), frame);
    assert_labelled_and_robust(&hex(&open_sea()), read);
}

#[test]
fn empty_frame_is_its_header() {
    assert_bytes(
        &encoded(&BackgroundFrame::default()),
        &format!("0041 {}", "FFFF0000".repeat(32)),
    );
}

#[test]
fn areas_and_lines_of_a_slot_form_two_units() {
    let mut frame = BackgroundFrame::default();
    let culvert = Shape {
        type_code: TypeCode::CANAL,
        underground: true,
        name: Some(NameOffset(0x21)),
        ..SEA
    };
    frame
        .push_line(&culvert, points(&[(1, 2), (201, 1)]))
        .unwrap();
    frame
        .push_area(&SEA, points(&[(0, 0), (3, 0), (0, 4)]))
        .unwrap();
    let expected = water(
        "0002 0005 8001 000E 4001
         0009 C003 0120 0000 0000 0000 0300 FD04 00FC
         0009 C002 0124 1200 0001 0002 6400 64FF 0021",
    );
    assert_bytes(&encoded(&frame), &expected);
    assert_labelled_and_robust(&hex(&expected), read);
}

#[test]
fn each_damaged_field_trips_its_rule_at_its_offset() {
    for (offset, word, rule, at) in [
        (0, 0x0043, "display-class-count", 0),
        (30, 0x0042, "record-fits", 32),
        (132, 0x0004, "shape-size", 132),
        (134, 0xC001, "reserved-code", 134),
        (138, 0xE004, "scale-flags", 138),
        (138, 0xC003, "shape-size", 136),
        (142, 0x0016, "reserved-bits", 142),
        (144, 0x0001, "coordinate-range", 148),
        (154, 0x00C1, "ring-closed", 148),
    ] {
        assert_eq!(
            faults(&patched(&hex(&open_sea()), offset, word), read),
            [(rule, at)],
            "{offset}"
        );
    }
}

#[test]
fn clockwise_rings_auxiliary_words_and_points_are_accepted() {
    let bytes = hex(&water(
        "0002 0005 8001 000F 0001  000A C003 0141 0800 0000 0000 0004 03FC FD00 1234  0002 ABCD",
    ));
    assert_eq!(faults(&bytes, read), []);
    assert_eq!(BackgroundFrame::decode(&bytes).unwrap().shapes().len(), 1);
}

#[test]
fn multiplier_is_used_only_where_no_point_moves() {
    let exponent_and_steps = |ring: &[(u16, u16)]| {
        let frame = area(ring).unwrap();
        (frame.records[0].exponent, frame.points.len() - 1)
    };
    assert_eq!(exponent_and_steps(&[(0, 0), (64, 0), (0, 64)]), (0, 3));
    assert_eq!(exponent_and_steps(&[(1, 1), (401, 1), (1, 201)]), (2, 3));
    assert_eq!(exponent_and_steps(&[(0, 0), (402, 0), (0, 200)]), (0, 10));
    assert_eq!(
        exponent_and_steps(&[(0, 0), (32768, 0), (32768, 32768), (0, 32768)]),
        (6, 20)
    );
}

#[test]
fn long_line_is_split_and_long_ring_is_refused() {
    let zigzag = |count: u16| {
        (0..count)
            .map(|x| (x, 9 + x % 2))
            .chain([(count, 0)])
            .collect::<Vec<_>>()
    };
    let mut frame = BackgroundFrame::default();
    frame.push_line(&SEA, points(&zigzag(2048))).unwrap();
    let decoded = BackgroundFrame::decode(&encoded(&frame)).unwrap();
    assert_eq!(
        decoded
            .shapes()
            .map(|(_, _, points)| (points[0].x, points.len()))
            .collect::<Vec<_>>(),
        [(0, 2048), (2047, 2)]
    );
    // The closing edge takes 16 steps.
    assert!(area(&zigzag(2031)).is_ok());
    assert_eq!(
        area(&zigzag(2032)),
        Err(FrameError::RingTooLong {
            steps: 2048,
            limit: 2047
        })
    );
    assert_eq!(
        area(&[(0, 0), (5, 5), (9, 9)]),
        Err(FrameError::Degenerate("ring"))
    );
    assert_eq!(area(&[]), Err(FrameError::Degenerate("ring")));
}

#[test]
fn a_second_unit_starts_after_4095_records() {
    let mut frame = BackgroundFrame::default();
    (0..4096).for_each(|y| frame.push_line(&SEA, points(&[(0, y), (1, y)])).unwrap());
    let bytes = encoded(&frame);
    assert_bytes(&bytes[130..140], "0002 0005 4FFF 6FFE 4001");
    assert_eq!(
        BackgroundFrame::decode(&bytes).unwrap().shapes().len(),
        4096
    );
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn every_point_given_is_read_back_in_order(line in prop::collection::vec((0..=512u16, 0..=512u16), 2..12), shift in 0..=6) {
        let line: Vec<_> = line.iter().map(|&(x, y)| LocalPoint::new(x << shift, y << shift)).collect();
        let mut frame = BackgroundFrame::default();
        frame.push_line(&SEA, line.iter().copied()).unwrap();
        let decoded = BackgroundFrame::decode(&encoded(&frame)).unwrap();
        prop_assert!(decoded.shapes().eq(frame.shapes()));
        let mut stored = decoded.shapes().flat_map(|(_, _, points)| points);
        prop_assert!(line.iter().all(|point| stored.any(|found| found == point)));
    }
}
