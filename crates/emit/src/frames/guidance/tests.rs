use super::*;
use crate::MakerId;
use crate::frames::testing::{assert_labelled_and_robust, faults, patched};
use crate::testing::{assert_bytes, hex};

/// The example of `docs/frames.md`.
fn example() -> String {
    format!(
        "{} 524F4144 0001  03 04 52696E67 02 4137 05 4BC3B66C6E  02 04 02 21 00  A402 00 46 01 02",
        MakerId::KIWIC
    )
}

fn ring() -> Guide<'static> {
    Guide {
        name: "Ring",
        roundabout: true,
        ..Guide::default()
    }
}

fn slip_road() -> Guide<'static> {
    Guide {
        route_number: "A7",
        destination: "Köln",
        ramp: true,
        ..Guide::default()
    }
}

#[test]
fn links_in_any_order_become_ascending_runs_over_shared_texts() {
    let (mut frame, mut bytes) = (GuidanceFrame::default(), Vec::new());
    for (id, guide) in [
        (6, ring()),
        (7, ring()),
        (300, slip_road()),
        (8, Guide::default()),
        (5, ring()),
        (6, ring()),
    ] {
        frame.push(id, &guide).unwrap();
    }
    frame.encode(&mut bytes).unwrap();
    assert_bytes(&bytes, &example());
    for frame in [frame, GuidanceFrame::decode(&bytes).unwrap()] {
        assert_eq!(
            [4, 5, 7, 8, 300, 301].map(|id| frame.get(id)),
            [
                None,
                Some(ring()),
                Some(ring()),
                None,
                Some(slip_road()),
                None
            ]
        );
    }
    assert_labelled_and_robust(&bytes, |cursor| GuidanceFrame::default().read(cursor));
}

#[test]
fn link_with_two_guides_is_refused() {
    let mut frame = GuidanceFrame::default();
    frame.push(1, &ring()).unwrap();
    frame.push(1, &slip_road()).unwrap();
    assert!(matches!(
        frame.encode(&mut Vec::new()),
        Err(FrameError::Inconsistent(_))
    ));
}

#[test]
fn frame_beyond_its_size_field_is_refused() {
    let encode = |length| {
        let (mut frame, mut bytes) = (GuidanceFrame::default(), Vec::new());
        frame
            .push(
                1,
                &Guide {
                    name: &"x".repeat(length),
                    ..Guide::default()
                },
            )
            .unwrap();
        frame.encode(&mut bytes).map(|()| bytes.len())
    };
    assert_eq!(encode(262_109), Ok(GuidanceFrame::MAX_BYTES));
    assert!(matches!(
        encode(262_110),
        Err(FrameError::TooLarge { bytes: 262_140, .. })
    ));
}

#[test]
fn other_makers_frame_is_stepped_over_and_damage_to_ours_is_found() {
    let found = |offset, word| {
        faults(&patched(&hex(&example()), offset, word), |cursor| {
            GuidanceFrame::default().read(cursor)
        })
    };
    assert_eq!(found(0, 0x0F67), []);
    assert!(
        GuidanceFrame::decode(&patched(&hex(&example()), 0, 0x0F67))
            .unwrap()
            .is_empty()
    );
    for (offset, word, at) in [
        (16, 3, 16),
        (20, 0xFFFF, 20),
        (36, 0x2103, 37),
        (42, 0x0109, 43),
    ] {
        assert_eq!(found(offset, word), [("guidance-payload", at)]);
    }
}

#[test]
fn a_side_and_an_exit_s_name_make_a_frame_of_version_2() {
    let detail = GuideDetail {
        exit_name: "Nord",
        exit_backward: true,
        minor: false,
    };
    let (mut frame, mut bytes) = (GuidanceFrame::default(), Vec::new());
    frame.set_traffic_side(Some(TrafficSide::Left));
    frame.push_detailed(5, &slip_road(), &detail).unwrap();
    frame.encode(&mut bytes).unwrap();
    let texts = "03 02 4137 05 4BC3B66C6E 04 4E6F7264";
    let maker = MakerId::KIWIC;
    assert_bytes(
        &bytes,
        &format!("{maker} 524F4144 0002 02  {texts}  01 04 00 C6 03 00 01 02  0000"),
    );
    let read = GuidanceFrame::decode(&bytes).unwrap();
    assert_eq!(
        (read.traffic_side(), read.get(5), read.detail(5)),
        (Some(TrafficSide::Left), Some(slip_road()), detail)
    );
    assert_labelled_and_robust(&bytes, |cursor| GuidanceFrame::default().read(cursor));
}
