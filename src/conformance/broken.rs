//! The broken discs: one for each rule of `verify`, each a valid disc with one field changed.

use super::blueprint::{Blueprint, level};
use super::damage::Change::{Bytes, CopyOf, Word};
use super::damage::{Change, Damage, Spot, field};
use super::limits::every_placement;
use super::network::Network;
use super::valid::{in_files, mixed};

pub(super) fn cases() -> Vec<Damage> {
    [
        volume(),
        levels(),
        parcel_lists(),
        frame_headers(),
        map_contents(),
        region_table(),
        routing(),
    ]
    .concat()
}

/// Level 0 has one block. In it, parcel 0 is divided, 1 is regular, and 4 and 5 are integrated.
fn showcase() -> Blueprint {
    Blueprint {
        fill: every_placement,
        ..mixed()
    }
}

fn damage(rule: &'static str, spot: Spot, change: Change, description: &'static str) -> Damage {
    Damage {
        rule,
        description,
        sound: showcase,
        spot,
        change,
        fault: spot,
    }
}

fn volume() -> Vec<Damage> {
    let volume = |name| field("data volume", name);
    vec![
        damage(
            "format-version",
            volume("format version"),
            Bytes(b"FORMAT VERSION PEAR"),
            "The format version names another format.",
        ),
        damage(
            "sector-size",
            volume("logical sector size"),
            Word(48),
            "A logical sector has 48 bytes.",
        ),
        damage(
            "contents",
            volume("contents"),
            Word(0x8000),
            "The route planning data is not announced.",
        ),
        damage(
            "coverage",
            volume("south-west corner"),
            Word(0x1500),
            "The data volume and the parcel header disagree on the south edge.",
        ),
        damage(
            "metadata",
            Spot::StartOf("METADATA.KWI"),
            Bytes(b"LANG is "),
            "A statement of METADATA.KWI lacks its `::=`.",
        ),
        damage(
            "reserved-bits",
            volume("reserved"),
            Bytes(&[1]),
            "A reserved byte of the data volume is 1.",
        ),
    ]
}

fn levels() -> Vec<Damage> {
    let empty_level = || Blueprint {
        levels: vec![level(0, [1, 1], [1, 1], [16, 16])],
        network: Network::empty(),
        ..Blueprint::default()
    };
    let block = "level 0 > block set 0 > block 3";
    vec![
        damage(
            "level-order",
            field("level 2", "level header"),
            Word(0x1022),
            "Two level records are both of level 4.",
        ),
        damage(
            "level-ratio",
            field("level 4", "level header"),
            Word(0x1022),
            "The coarsest level has a ratio to a coarser one.",
        ),
        damage(
            "grid-counts",
            field("level 0", "parcels in a block"),
            Word(0x0F0B),
            "A block has 12 columns of parcels.",
        )
        .on(empty_level),
        damage(
            "division-type",
            field("level 2", "division type 3"),
            Word(0x0707),
            "A division has 8 x 8 parts, although the ratio between levels is 4.",
        ),
        damage(
            "block-set-record",
            field("level 0 > block set 1", "block set header"),
            Word(3),
            "The record of block set 1 calls itself 3.",
        ),
        damage(
            "null-pointer",
            field("level 0 > block set 0 > block 0", "address"),
            Bytes(&[0xFF, 0xFF, 0xFF, 0xFF, 0, 1]),
            "An absent block has a size.",
        ),
        damage(
            "pointer-range",
            field(block, "address"),
            Word(0x0100),
            "A block's address lies past the end of the file.",
        ),
        damage(
            "file-name",
            field(block, "file name"),
            Bytes(b"MISSING.KWI\0"),
            "A block is in a file that the disc lacks.",
        )
        .on(|| in_files(showcase())),
    ]
}

fn parcel_lists() -> Vec<Damage> {
    let address = |path| field(path, "address");
    let unguided = || showcase().with("layout.guidance_frames = [0, 0]");
    let (map_part, guidance_record) = (
        "parcel 0 > main map record > part 1",
        "parcel 5 > guidance record",
    );
    vec![
        damage(
            "list-type",
            field("block 3", "parcel management type"),
            Word(3),
            "A block has parcel list type 3.",
        ),
        damage(
            "guidance-list",
            field("parcel 0 > main map record", "offset to the guidance list"),
            Word(0),
            "Divided main map information has the guidance offset 0, not FFFF.",
        ),
        damage(
            "divided-placement",
            address(map_part),
            Bytes(&[0, 0, 0, 2, 0, 0]),
            "A part is itself divided.",
        )
        .on(unguided),
        damage(
            "integration",
            address("parcel 8 > main map record"),
            CopyOf(address("parcel 4 > main map record"), 6),
            "Three parcels in the shape of an L share a frame.",
        )
        .on(unguided),
        damage(
            "lists-alike",
            address(guidance_record),
            Bytes(&[0xFF, 0xFF, 0xFF, 0xFF, 0, 0]),
            "Two parcels are integrated in the main map list, but not in the guidance list.",
        ),
        damage(
            "second-size",
            field("parcel 1 > main map record", "second size"),
            Word(1),
            "A type 1 record gives 32 bytes for its frame's basic part.",
        )
        .on(|| showcase().with("layout.parcel_list_type = 1")),
    ]
}

fn frame_headers() -> Vec<Damage> {
    let (map, guidance) = (
        "parcel 1 > main map > header",
        "parcel 1 > guidance > header",
    );
    vec![
        damage(
            "header-size",
            field(map, "header size"),
            Word(10),
            "A main map header has 20 bytes.",
        ),
        damage(
            "parcel-header",
            field(guidance, "position in the block"),
            Word(0x0100),
            "A guidance header has its row and column swapped.",
        ),
        damage(
            "frame-directory",
            field("guidance > header > extended frame 0", "offset"),
            Bytes(&[0, 0, 0, 2]),
            "A guidance sub-frame starts inside the header.",
        ),
        damage(
            "guidance-pointer",
            field("header > guidance frame", "address"),
            Bytes(&[0xFF, 0xFF, 0xFF, 0xFF, 0, 0]),
            "A main map header lacks the guidance frame that the list has.",
        ),
        damage(
            "unit-length",
            field(map, "ground length of a Y unit"),
            Word(570),
            "The ground length of a unit is ten times too great.",
        ),
        damage(
            "region-list",
            field(
                "level 2 > block set 0 > block 0 > parcel 3 > main map > header",
                "region",
            ),
            Bytes(&[8, 0, 0, 9]),
            "A parcel lists region 9 of a level that has two.",
        ),
        damage(
            "adjacent-parcels",
            field("north neighbour", "address"),
            CopyOf(field("east neighbour", "address"), 6),
            "A frame names its east neighbour as its north one.",
        ),
        damage(
            "parcel-lists-regions",
            field(map, "region"),
            Bytes(&[8, 0, 0, 1]),
            "A parcel lists region 1 twice, and region 0, which holds one of its links, never.",
        )
        .seen_at(field(map, "number of regions")),
    ]
}

fn map_contents() -> Vec<Damage> {
    let (multilink, shape, name) = (
        "class 9 > multilink 0",
        "unit 0 > shape 0",
        "class 1 > name 0",
    );
    let (size, guidance) = ("flags, record size", "guidance > extended frame 0");
    vec![
        damage(
            "record-fits",
            field(multilink, size),
            Word(0xFFF),
            "A multilink is larger than its road frame.",
        ),
        damage(
            "multilink-size",
            field(multilink, "altitude size"),
            Word(1),
            "The parts of a multilink add up to more than its size.",
        )
        .seen_at(field(multilink, size)),
        damage(
            "multilink-nodes",
            field(multilink, "nodes"),
            Word(1),
            "A multilink has one node.",
        ),
        damage(
            "link-id",
            field(multilink, "first link id"),
            Bytes(&[0; 4]),
            "A multilink has link id 0.",
        ),
        damage(
            "reserved-code",
            field(multilink, "attributes"),
            Word(0xF890),
            "A multilink has road type 15.",
        ),
        damage(
            "coordinate-range",
            field(multilink, "x, y"),
            Word(3000),
            "A node of the south-west part of a divided parcel lies in the south-east part.",
        ),
        damage(
            "display-class",
            Spot::Field {
                path: "level 0",
                name: "road display classes",
                beyond: 18,
            },
            Word(10),
            "The level record gives a reserved class code to a slot that holds roads.",
        )
        .seen_at(field("roads > class 9", "multilinks")),
        damage(
            "display-class-count",
            field("main map > roads", "display classes"),
            Bytes(&[15]),
            "A road frame has 15 display classes, but its level has 16.",
        ),
        damage(
            "scale-flags",
            field(shape, "display scale flags, steps"),
            Word(0x8803),
            "An area is drawn at scale 5 of a level that has three.",
        ),
        damage(
            "ring-closed",
            field(shape, "steps"),
            Bytes(&[0xEB]),
            "An area ends one unit west of its start.",
        ),
        damage(
            "shape-size",
            field(shape, "display scale flags, steps"),
            Word(0x8004),
            "An area has more steps than its record holds.",
        )
        .seen_at(field(shape, size)),
        damage(
            "name-size",
            field(name, "text length"),
            Word(9),
            "A text is longer than its record.",
        )
        .seen_at(field(name, size)),
        damage(
            "bearing-range",
            field("class 13 > name 0", "angle"),
            Word(0x1600 + 360),
            "A label runs at 360 degrees.",
        ),
        damage(
            "sub-frame-parts",
            field("names > class 13", "names"),
            Word(1),
            "A list of names has two records, but counts one.",
        )
        .seen_at(field("class 13 > name 1", size)),
        damage(
            "guidance-payload",
            field(guidance, "text"),
            Bytes(&[0xFF]),
            "A road name in kiwic's guidance frame is not UTF-8.",
        ),
        damage(
            "guidance-link-in-map",
            field("run 0", "ids skipped"),
            Bytes(&[98]),
            "Guidance names link 99, which the parcel lacks.",
        )
        .seen_at(field("guidance > header", "header size")),
    ]
}

fn region_table() -> Vec<Damage> {
    let (first, second) = ("routing level 2 > region 0", "routing level 2 > region 1");
    let root = Spot::Field {
        path: first,
        name: "north edge",
        beyond: -24,
    };
    vec![
        damage(
            "region-header",
            field("region header", "number of region records"),
            Bytes(&[0, 0, 0, 4]),
            "The total of region records is one too many.",
        ),
        damage(
            "dummy-root",
            root,
            CopyOf(field(first, "north edge"), 12),
            "The dummy root has bounds.",
        ),
        damage(
            "region-tree",
            field(second, "parent"),
            Word(1),
            "A region names a parent that does not exist.",
        ),
        damage(
            "region-bounds",
            field(first, "north edge"),
            Bytes(&[0xFF; 12]),
            "A region with data has no bounds.",
        ),
        damage(
            "overlap",
            field(second, "address"),
            CopyOf(field(first, "address"), 6),
            "Two regions share a frame.",
        ),
        damage(
            "region-holds-nodes",
            field(first, "north edge"),
            CopyOf(field(first, "south edge"), 3),
            "A region's bounds end south of two of its nodes.",
        )
        .seen_at(Spot::Field {
            path: "region 0 > node coordinates",
            name: "cell, x, y",
            beyond: 8,
        }),
    ]
}

fn routing() -> Vec<Damage> {
    let leaving = "region 0 > nodes > node 1 > link 1";
    vec![
        damage(
            "routing-region-number",
            field("region 1", "region number"),
            Word(0),
            "The frame of region 1 calls itself region 0.",
        ),
        damage(
            "routing-counts",
            field("region 0 > nodes", "link records"),
            Word(7),
            "The node header counts one link record too many.",
        ),
        damage(
            "routing-reference",
            field(leaving, "cost record"),
            Word(4),
            "A link record names the fifth of four cost records.",
        ),
        damage(
            "link-twin",
            field(leaving, "far node"),
            Word(2),
            "A link into another region names a node that has no link back.",
        ),
        damage(
            "routing-link-in-map",
            field("region 0 > link costs > cost 3", "first link id"),
            Bytes(&[0, 0, 0, 99]),
            "A cost record names link 99, which the map lacks.",
        ),
    ]
}
