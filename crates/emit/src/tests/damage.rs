//! `verify` on discs that are damaged, or merely unlike kiwic's.

use std::collections::BTreeSet;

use super::sample::{Disc, Sample};
use crate::testing::{hex, level};
use crate::*;

/// The end of a field's path, its name, and bytes to put at its start.
pub(super) type Patch = (&'static str, &'static str, &'static str);

pub(super) fn sound() -> Disc {
    let mut sample = Sample::supplement().with_regions();
    sample.layout().parcel_list_type = ListType::BasicSize;
    sample.layout().region_record_type = RegionRecordType::BasicSize;
    sample.disc()
}

pub(super) fn find<'a>(fields: &'a [Field], path: &str, name: &str) -> &'a Field {
    fields
        .iter()
        .find(|field| field.path.ends_with(path) && field.name == name)
        .unwrap_or_else(|| panic!("no field {path}: {name}"))
}

const FIRST_MAP: &str = "parcel 0 > main map > header";
const FIRST_RECORD: &str = "parcel 0 > main map record";

/// Each of these is one rule's fault at the patched field.
const BREAKS: &[(&str, Patch)] = &[
    ("record-fits", (FIRST_MAP, "number of regions", "7000")),
    (
        "reserved-bits",
        ("parcel header", "file name designation", "0100"),
    ),
    (
        "reserved-bits",
        (
            "parcel 0 > guidance > header",
            "divided/integrated identifier",
            "E000",
        ),
    ),
    ("pointer-range", (FIRST_RECORD, "address", "00100000")),
    (
        "null-pointer",
        ("parcel 2 > main map record", "address", "FFFFFFFF 0001"),
    ),
    (
        "overlap",
        ("routing level 2 > region 1", "address", "00000000"),
    ),
    ("file-name", ("region table", "file name", "41")),
    ("format-version", ("data volume", "format version", "00")),
    (
        "sector-size",
        ("data volume", "logical sector size", "0010"),
    ),
    ("contents", ("data volume", "contents", "8000")),
    ("coverage", ("data volume", "south-west corner", "00")),
    ("header-size", ("parcel header", "header size", "0020")),
    ("header-size", (FIRST_MAP, "header size", "0002")),
    ("level-order", ("level 0", "level header", "8000")),
    ("level-ratio", ("level 0", "level header", "0040")),
    ("grid-counts", ("level 0", "block sets", "0002")),
    ("division-type", ("level 0", "division type 3", "0202")),
    (
        "block-set-record",
        ("level 0", "offset to the block set records", "0001"),
    ),
    (
        "block-set-record",
        ("block set 0", "size of the block table", "00000006"),
    ),
    ("list-type", ("block 0", "parcel management type", "0003")),
    (
        "guidance-list",
        (
            "parcel 1 > main map record",
            "offset to the guidance list",
            "0000",
        ),
    ),
    (
        "guidance-list",
        ("block 0", "offset to the guidance list", "0004"),
    ),
    (
        "divided-placement",
        ("parcel 1 > main map record", "address", "00007000"),
    ),
    (
        "lists-alike",
        ("parcel 7 > guidance record", "address", "00000300 0001"),
    ),
    (
        "second-size",
        ("parcel 1 > main map record", "second size", "0001"),
    ),
    ("second-size", (FIRST_RECORD, "second size", "0001")),
    (
        "second-size",
        ("routing level 2 > region 1", "second size", "0040"),
    ),
    ("parcel-header", (FIRST_MAP, "parcel id", "0F6181")),
    (
        "parcel-header",
        (FIRST_MAP, "position in the block", "0100"),
    ),
    (
        "parcel-header",
        (
            "parcel 3 > main map > header",
            "divided/integrated identifier",
            "A001",
        ),
    ),
    (
        "frame-directory",
        (
            "parcel 0 > main map > header > background",
            "offset",
            "00000002",
        ),
    ),
    (
        "guidance-pointer",
        ("header > guidance frame", "address", "FFFFFFFF 0000"),
    ),
    (
        "unit-length",
        (FIRST_MAP, "ground length of a Y unit", "0070"),
    ),
    ("region-list", (FIRST_MAP, "region", "0800 0002")),
    (
        "adjacent-parcels",
        (
            "part 0 > main map > header > west neighbour",
            "address",
            "FFFFFFFF 0000",
        ),
    ),
    (
        "adjacent-parcels",
        (
            "part 0 > main map > header > south neighbour",
            "address",
            "00000300 0001",
        ),
    ),
    (
        "region-header",
        ("region header", "number of region records", "00000009"),
    ),
    (
        "region-tree",
        ("routing level 2 > region 1", "parent", "0001"),
    ),
    (
        "region-bounds",
        ("routing level 2 > region 1", "north edge", "000000"),
    ),
];

pub(super) fn patched(disc: &Disc, fields: &[Field], (path, name, bytes): Patch) -> (Disc, u64) {
    let (mut disc, field) = (disc.clone(), find(fields, path, name));
    disc.patch(&field.file, field.offset, &hex(bytes));
    (disc, field.offset)
}

#[test]
fn each_rule_is_reported_at_the_field_that_breaks_it() {
    let disc = sound();
    let fields = disc.fields();
    assert_eq!(disc.faults(), []);
    for &(rule, patch) in BREAKS {
        let (broken, offset) = patched(&disc, &fields, patch);
        let faults = broken.faults();
        assert!(
            faults
                .iter()
                .any(|fault| (fault.rule.id, fault.offset) == (rule, offset)
                    && !fault.path.is_empty()),
            "{rule} at {offset}: {faults:#?}"
        );
    }
}

#[test]
fn faults_that_span_records_or_files_are_reported() {
    let disc = sound();
    let fields = disc.fields();
    let rules = |disc: &Disc| Vec::from_iter(disc.faults().iter().map(|fault| fault.rule.id));

    let mut l_shape = disc.clone();
    let [from, to] = [7, 6].map(|parcel| {
        find(
            &fields,
            &format!("parcel {parcel} > main map record"),
            "address",
        )
        .offset
    });
    l_shape.patch("ALLDATA.KWI", to, &disc.main()[from as usize..][..8]);
    assert_eq!(rules(&l_shape), ["integration"]);

    let mut bounded_root = disc.clone();
    bounded_root.patch(
        "ALLDATA.KWI",
        disc.image().region_layout().unwrap().table.unwrap().offset,
        &[0; 12],
    );
    assert_eq!(rules(&bounded_root), ["dummy-root"]);

    let mut no_statement = disc.clone();
    no_statement
        .0
        .insert("SPEC.KWI".into(), b"SUPERMETA=1 ;".into());
    assert_eq!(rules(&no_statement), ["metadata"]);
}

#[test]
fn a_record_of_type_100_names_a_file_only_for_what_is_there() {
    let mut sample = Sample::supplement();
    sample.layout().parcel_list_type = ListType::Files;
    let disc = sample.disc();
    for (record, rule) in [
        ("parcel 2 > main map record", "null-pointer"),
        ("parcel 1 > main map record", "file-name"),
    ] {
        let (broken, offset) = patched(
            &disc,
            &disc.fields(),
            (record, "file name", "535045432E4B5749000000"),
        );
        let found: Vec<_> = broken
            .faults()
            .iter()
            .map(|fault| (fault.rule.id, fault.offset))
            .collect();
        assert_eq!(found, [(rule, offset)]);
    }
}

#[test]
fn a_broken_routing_header_leaves_the_map_readable() {
    let disc = sound();
    for patch in [
        ("region header", "region record type", "0007"),
        ("region table", "address", "00700000"),
    ] {
        let image = patched(&disc, &disc.fields(), patch).0.image();
        assert!(image.routing_fault().is_some() && image.region_levels().is_empty());
        assert_eq!(
            image.parcels(level(0)).unwrap(),
            disc.image().parcels(level(0)).unwrap()
        );
    }
}

#[test]
fn independent_faults_are_all_reported_with_their_paths() {
    let disc = sound();
    let fields = disc.fields();
    let chosen = BREAKS
        .iter()
        .filter(|(rule, _)| ["reserved-bits", "unit-length", "region-bounds"].contains(rule));
    let broken = chosen.fold(disc.clone(), |disc, &(_, patch)| {
        patched(&disc, &fields, patch).0
    });
    let paths: BTreeSet<_> = broken
        .faults()
        .into_iter()
        .map(|fault| fault.path)
        .collect();
    let parcel = "level 0 > block set 0 > block 0 > parcel 0";
    let expected = [
        format!("{parcel} > guidance > header"),
        format!("{parcel} > main map > header"),
        "parcel header".into(),
        "routing level 2 > region 1".into(),
    ];
    assert_eq!(paths, expected.into());
}

#[test]
fn habits_of_other_makers_are_no_faults() {
    let disc = sound();
    let fields = disc.fields();
    for patch in [
        (
            "data volume",
            "format version",
            "464F524D41545F56455253494F4E5F",
        ),
        (
            "data volume",
            "level management information",
            "0001 0101 0000 0001",
        ),
        ("header table > record 5", "address", "00000000"),
        ("header table", "maker's part", "4D414B4552"),
        ("traffic condition table", "address", "FFFFFFFF"),
        ("region header", "region record type", "00C9"),
        (FIRST_MAP, "practical management code", "12000000"),
        (FIRST_MAP, "divided/integrated identifier", "C000"),
        (FIRST_MAP, "ground length of an X unit", "0055"),
    ] {
        assert_eq!(patched(&disc, &fields, patch).0.faults(), [], "{patch:?}");
    }
}

#[test]
fn no_changed_or_missing_byte_makes_reading_or_verifying_panic() {
    let disc = sound();
    let exercise = |disc: &Disc| {
        let faults = disc.faults();
        let read = Image::from_files(disc.files()).and_then(|image| {
            for level in image.geometry().levels() {
                image.parcel_at(level.level, 139.04, 35.01)?;
                image
                    .parcels(level.level)?
                    .iter()
                    .try_for_each(|parcel| image.map_header(parcel).map(drop))?;
            }
            image.file_names()
        });
        assert!(
            read.is_ok() || !faults.is_empty(),
            "the reader refuses what verifies: {read:?}"
        );
    };
    let management = disc.image().parcels(level(0)).unwrap()[0]
        .map
        .unwrap()
        .span
        .offset as usize
        + 160;
    for offset in (408..480).chain(2048..2084).chain(4096..management) {
        let mut changed = disc.clone();
        let noise = [0xFF, 0x01, 0x80, 0x10][offset / 2 % 4];
        changed.patch("ALLDATA.KWI", offset as u64, &[disc.main()[offset] ^ noise]);
        exercise(&changed);
    }
    for length in (0..disc.main().len()).step_by(97) {
        let mut cut = disc.clone();
        cut.0.get_mut("ALLDATA.KWI").unwrap().truncate(length);
        assert_ne!(cut.faults(), []);
        exercise(&cut);
    }
}
