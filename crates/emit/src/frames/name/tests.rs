use super::*;
use crate::codec::cursor::{Cursor, Decoded};
use crate::frames::testing::{assert_labelled_and_robust, faults, patched};
use crate::frames::{LocalBox, MapContext};
use crate::testing::{assert_bytes, hex};

/// Worked out from the field tables: one record of each placement.
const NAMES: &str = "
    0021 0021 0001 FFFF0000 FFFF0000 FFFF0000 FFFF0000 FFFF0000 FFFF0000 002A 0001
    FFFF0000 FFFF0000 FFFF0000 0033 0001 FFFF0000 003D 0002 FFFF0000 FFFF0000
    0009 E17F 0134 0000 0064 1000 0002 554C4D00
    0009 E620 0480 0000 0001 0002 8000 0001 4552
    000A 0400 0141 0B41 FFFF 0000 0002 5A4F4F00 0000
    0009 E520 0210 0000 0003 0004 165A 0001 4131
    0007 0400 0216 0201 FFFF 0000 0000";

fn names() -> Vec<(Name, &'static [u8])> {
    let drawn = |slot, code, placement| Name::new(slot, code, ScaleFlags::first(3), placement);
    let attached = |slot, code, placement| Name {
        priority: Some(0),
        ..Name::new(slot, code, ScaleFlags::NONE, placement)
    };
    let town = drawn(
        NameSlot::MAJOR_PLACE,
        TypeCode::MUNICIPALITY,
        Placement::Point(LocalPoint::new(100, 4096)),
    );
    vec![
        (
            Name {
                priority: Some(-1),
                vertical: true,
                ..town
            },
            b"ULM",
        ),
        (
            drawn(
                NameSlot::SYMBOL,
                TypeCode::HOSPITAL,
                Placement::Symbol(LocalPoint::new(1, 2)),
            ),
            b"ER",
        ),
        (
            attached(NameSlot::AREA, TypeCode::PARK, Placement::OfShape),
            b"ZOO",
        ),
        (
            drawn(
                NameSlot::ROAD,
                TypeCode::ROAD,
                Placement::Rotated {
                    at: LocalPoint::new(3, 4),
                    degrees: 90,
                },
            ),
            b"A1",
        ),
        (
            attached(NameSlot::ROAD, TypeCode(0x216), Placement::OfRoad),
            b"",
        ),
    ]
}

fn read(cursor: Cursor) -> Decoded {
    NameFrame::default().read(
        cursor,
        &MapContext {
            parcel: LocalBox::REGULAR,
            ..MapContext::DETACHED
        },
    )
}

#[test]
fn each_placement_has_the_bytes_of_the_field_tables() {
    let (mut frame, mut bytes) = (NameFrame::default(), Vec::new());
    for index in [3, 2, 4, 1, 0] {
        let (name, text) = names()[index];
        frame.push(&name, text).unwrap();
    }
    frame.encode(&mut bytes).unwrap();
    assert_bytes(&bytes, NAMES);
    assert_eq!(
        (frame.size(), frame.offset_of(1)),
        (bytes.len(), Some(NameOffset(0x33)))
    );

    let decoded = NameFrame::decode(&bytes).unwrap();
    assert_eq!(decoded.names().collect::<Vec<_>>(), names());
    assert_eq!(decoded.name_at(NameOffset(0x33)), Some(names()[2]));
    assert_labelled_and_robust(&bytes, read);
}

#[test]
fn each_damaged_field_trips_its_rule_at_its_offset() {
    for (offset, word, rule, at) in [
        (66, 0x1009, "reserved-bits", 66),
        (68, 0xE020, "reserved-code", 68),
        (74, 0x2001, "coordinate-range", 74),
        (78, 0x0001, "name-size", 66),
        (134, 0x1768, "bearing-range", 134),
        (56, 0x0001, "sub-frame-parts", 140),
    ] {
        assert_eq!(
            faults(&patched(&hex(NAMES), offset, word), read),
            [(rule, at)],
            "{offset}"
        );
    }
}

#[test]
fn string_type_of_unknown_layout_is_stepped_over() {
    let bytes = patched(&hex(NAMES), 68, 0xE220);
    assert_eq!(faults(&bytes, read), []);
    assert_eq!(NameFrame::decode(&bytes).unwrap().names().len(), 4);
}

#[test]
fn longest_text_fills_a_record_and_one_more_byte_is_refused() {
    let (mut frame, mut bytes, (name, _)) = (NameFrame::default(), Vec::new(), names()[1]);
    assert!(
        frame
            .push(&name, &[b'x'; NameFrame::MAX_TEXT_BYTES + 1])
            .is_err()
    );
    assert_eq!(frame.size(), 0);
    frame
        .push(&name, &[b'x'; NameFrame::MAX_TEXT_BYTES])
        .unwrap();
    frame.encode(&mut bytes).unwrap();
    assert_bytes(&bytes[66..68], "0FFF");
}
