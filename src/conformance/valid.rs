//! The valid discs that show each form of chapters 6, 8 and 9, and each part of the Earth.

use kiwic_emit::{Cell, Charset};

use super::blueprint::{Blueprint, level};
use super::network::Network;
use super::tile::Tile;

#[derive(Clone)]
pub(super) struct Case {
    pub name: String,
    /// With spaces between them.
    pub sections: &'static str,
    pub description: String,
    pub blueprint: Blueprint,
}

pub(super) fn case(
    name: impl Into<String>,
    sections: &'static str,
    description: impl Into<String>,
    blueprint: Blueprint,
) -> Case {
    Case {
        name: name.into(),
        sections,
        description: description.into(),
        blueprint,
    }
}

/// An invented maker's id and data code, and four bytes of payload.
const EXTENDED_FRAME: &str = "00708000 00708000 02000001 54455354 01020304";

pub(super) fn cases() -> Vec<Case> {
    [
        basics(),
        places(),
        levels(),
        frame_slots(),
        lists(),
        guidance_headers(),
        regions(),
        texts(),
        super::limits::cases(),
    ]
    .concat()
}

pub(super) fn town() -> Blueprint {
    Blueprint::default()
}

/// The town in one block, with a parcel of each form.
pub(super) fn mixed() -> Blueprint {
    Blueprint {
        site: Cell::new(4, 4),
        ..town()
    }
    .divided([0, 0], 1, [2, 2])
    .integrated([1, 0], [1, 2])
}

pub(super) fn two_routing_levels() -> Blueprint {
    Blueprint {
        network: Network {
            main_streets: 2,
            ..Network::town()
        },
        ..town()
    }
}

/// Blocks of 8 x 8 parcels, and a ratio between levels that allows as many parts.
fn wide_blocks() -> Blueprint {
    Blueprint {
        levels: vec![
            level(0, [1, 1], [2, 2], [8, 8]),
            level(3, [1, 1], [1, 1], [2, 2]),
        ],
        site: Cell::new(8, 0),
        ..town()
    }
}

fn basics() -> Vec<Case> {
    let roadless = Blueprint {
        network: Network::empty(),
        ..town()
    };
    let unrouted = Network {
        routed: false,
        ..Network::town()
    };
    vec![
        case("town", "5.1 5.2 6.1 6.2 6.3 7 8.1 9.1 10", "A town in four parcels on three levels, with absent parcels, blocks and block sets. The other discs vary it.", town()),
        case("empty", "6.1.2", "No parcel and no region.", roadless.clone()),
        case("no-roads", "6.3 7.3 7.4", "One parcel with a lake and a label, and nothing on the coarser levels.", Blueprint { tiles: vec![Tile::regular(0, Cell::new(7, 3))], ..roadless }),
        case("no-route-planning", "5.1 5.2", "Roads, but no route planning data.", Blueprint { network: unrouted, ..town() }),
        case("no-adjacent-parcels", "7.1.1", "Main map headers without adjacent parcel records.", mixed().with("layout.adjacent_parcels = false")),
        case("other-management-headers", "5.2", "Management header records 3 and 48, one in a file of its own.", town().with(
            "volume.headers = [{ record = 3, content.hex = '0102', file_name = 'INDEXDAT.KWI' }, { record = 48, content.hex = '0304' }]",
        )),
    ]
}

fn places() -> Vec<Case> {
    let at = |name: &str, description: &str, corner| {
        case(name, "6.1", description, Blueprint { corner, ..town() })
    };
    let world = Blueprint {
        corner: [-180.0, -90.0],
        parcel: [40_500, 20_250],
        levels: vec![
            level(0, [4, 4], [4, 4], [16, 16]),
            level(4, [1, 1], [1, 1], [16, 16]),
        ],
        site: Cell::new(127, 254),
        ..town()
    };
    vec![
        at(
            "north-west",
            "North of the equator and west of Greenwich.",
            [-98.0, 30.0],
        ),
        at(
            "south-east",
            "South of the equator and east of Greenwich.",
            [145.0, -38.0],
        ),
        at(
            "south-west",
            "South of the equator and west of Greenwich.",
            [-51.0, -30.0],
        ),
        at(
            "across-zero",
            "Roads across the equator and the prime meridian.",
            [-0.125, -1.0 / 6.0],
        ),
        at(
            "across-180",
            "Roads across 180 degrees: the coverage's right edge is below its left.",
            [179.875, -17.0],
        ),
        at(
            "up-to-180",
            "A coverage that ends at 180 degrees east.",
            [179.5, 65.0],
        ),
        at(
            "north-pole",
            "A coverage that ends at the north pole.",
            [0.0, 90.0 - 1.0 / 3.0],
        ),
        at(
            "south-pole",
            "A coverage that starts at the south pole.",
            [0.0, -90.0],
        ),
        case(
            "whole-world",
            "6.1 10.10",
            "A coverage from pole to pole and all the way round, and links long enough to need an exponent.",
            world,
        ),
    ]
}

fn levels() -> Vec<Case> {
    let with_levels = |levels: &[_]| Blueprint {
        levels: levels.to_vec(),
        ..town()
    };
    let one = [1, 1];
    let commercial = Blueprint {
        corner: [90.0, -50.0],
        levels: vec![
            level(0, [16, 16], [4, 8], [64, 32]),
            level(2, [16, 16], [2, 2], [32, 32]),
            level(4, [8, 8], one, [32, 32]),
            level(6, [2, 4], one, [32, 16]),
            level(8, [2, 4], one, [8, 4]),
            level(10, [2, 4], one, [2, 1]),
            level(12, one, one, one),
        ],
        site: Cell::new(584, 1758),
        ..town()
    };
    vec![
        case("one-level", "6.1.1", "A single level that is a single block.", with_levels(&[level(0, one, one, [16, 16])])),
        case("negative-levels", "6.1.1 6.1.2", "Levels -31, -1 and 31, at ratios of 2 and 8.", with_levels(&[level(-31, [2, 2], [2, 2], [4, 4]), level(-1, [2, 2], one, [4, 4]), level(31, one, one, one)])),
        case("ratio-32", "6.1.1", "The greatest ratio between two levels.", with_levels(&[level(0, [2, 2], [2, 2], [8, 8]), level(5, one, one, one)])),
        case("unequal-axes", "6.1.1 6.2.1 6.3.1", "Counts of block sets, blocks and parcels that all differ between the axes.", with_levels(&[level(0, [4, 1], [2, 4], [2, 8]), level(2, [1, 2], [4, 1], [1, 4])])),
        case("commercial-grid", "6.1 6.1.1", "The seven levels and the coverage of a commercial Australian disc, with the town in Melbourne.", commercial),
        case("display-scales", "6.1.1", "Five display scales on one level, and one on another.", town().with(
            "layout.levels = [{ level = 0, display_scales = [1250, 2500, 5000, 10000, 20000] }, { level = 2, display_scales = [4294967294] }]",
        )),
        case("no-level-expansion", "6.1.1", "Level records of 40 bytes, without display classes.", town().with("layout.level_expansion = false")),
        case("level-adjustment", "6.1.1.1", "Level records with an adjustment field.", town().with("layout.level_adjustment = 6")),
    ]
}

fn frame_slots() -> Vec<Case> {
    let slots = |name: &str, description: &str, setting: &str| {
        case(name, "6.1.1 6.3", description, town().with(setting))
    };
    vec![
        slots(
            "map-slots-2-0",
            "Main map frames without the name slot.",
            "layout.map_frames = [2, 0]",
        ),
        slots(
            "map-slots-1-0",
            "Main map frames with only the road slot.",
            "layout.map_frames = [1, 0]",
        ),
        slots(
            "map-slots-0-0",
            "No main map slots, so blocks hold only a route guidance list.",
            "layout.map_frames = [0, 0]",
        ),
        slots(
            "guidance-slots-0-0",
            "No route guidance slots, so no route guidance list.",
            "layout.guidance_frames = [0, 0]",
        ),
        slots(
            "guidance-slots-0-1",
            "Route guidance frames with no basic slot.",
            "layout.guidance_frames = [0, 1]",
        ),
        slots(
            "guidance-slots-2-0",
            "Route guidance slots that are declared but unused, so blocks have no list.",
            "layout.guidance_frames = [2, 0]",
        ),
        case(
            "payloads",
            "7.1.1 8.1.1 8.3",
            "Sub-frames of unknown layout in extended main map slots and in basic and extended route guidance slots.",
            with_payloads(town()),
        ),
    ]
}

pub(super) fn with_payloads(blueprint: Blueprint) -> Blueprint {
    blueprint.with(&format!(
        "layout.payloads = [
            {{ frame = 'map_extended', slot = 1, content.hex = '{EXTENDED_FRAME} {filler}' }},
            {{ frame = 'guidance_basic', slot = 0, content.hex = '{filler}' }},
            {{ frame = 'guidance_extended', slot = 2, content.hex = '{EXTENDED_FRAME}' }},
        ]",
        filler = "5A".repeat(40),
    ))
}

fn lists() -> Vec<Case> {
    let mut cases = Vec::new();
    for list_type in [0, 1, 2, 100] {
        let blueprint =
            with_payloads(mixed()).with(&format!("layout.parcel_list_type = {list_type}"));
        let description = format!(
            "Parcel lists of type {list_type}, with regular, divided and integrated parcels and extended frames."
        );
        cases.push(case(
            format!("list-type-{list_type}"),
            "6.3 6.3.1.1 6.3.2.1",
            description,
            blueprint,
        ));
    }
    for (division, side) in [(1, 2), (2, 4), (3, 8)] {
        let description =
            format!("A parcel divided by type {division}, into {side} x {side} parts.");
        cases.push(case(
            format!("division-type-{division}"),
            "6.3.1.1 6.3.2.1 8.1",
            description,
            wide_blocks().divided([0, 0], division, [side; 2]),
        ));
    }
    let unequal = wide_blocks()
        .with("layout.divisions = [[1, 2], [8, 2], [2, 4]]")
        .divided([0, 0], 1, [1, 2])
        .divided([0, 1], 2, [8, 2])
        .divided([1, 1], 3, [2, 4]);
    let mut sparse = wide_blocks().divided([0, 0], 2, [4, 4]);
    sparse.tiles.drain(13..);
    let integrated = |name: &str, description: &str, blueprint| {
        case(name, "6.3.1.1 6.3.2.1 8.1", description, blueprint)
    };
    cases.extend([
        integrated(
            "division-unequal",
            "All three division types in one block, none of them square.",
            unequal,
        ),
        integrated(
            "division-absent-parts",
            "A divided parcel of which three parts are absent.",
            sparse,
        ),
        integrated(
            "integration-shapes",
            "Integrated parcels of 1 x 8, 7 x 1 and 3 x 5.",
            wide_blocks()
                .integrated([0, 0], [1, 8])
                .integrated([1, 0], [7, 1])
                .integrated([1, 1], [3, 5]),
        ),
        integrated(
            "integration-8x8",
            "The largest integrated parcel, whose lake reaches coordinate 32,768.",
            wide_blocks().integrated([0, 0], [8, 8]),
        ),
        case(
            "block-files",
            "6.1 6.2.1.1",
            "Each block's parcel lists in a file of their own.",
            town().with("layout.block_files = true"),
        ),
        case(
            "everything-in-files",
            "6.2.1.1 6.3.1.1 9.1 9.2.1.3",
            "Lists, map frames, the region table and routing frames all in files of their own.",
            in_files(mixed()),
        ),
    ]);
    cases
}

pub(super) fn in_files(blueprint: Blueprint) -> Blueprint {
    blueprint.with("layout.block_files = true\nlayout.parcel_list_type = 100\nlayout.region_record_type = 100\nlayout.region_table_file = true")
}

fn guidance_headers() -> Vec<Case> {
    let header = |name: &str, description: &str, setting: &str| {
        case(name, "7.1.1 8.1", description, town().with(setting))
    };
    vec![
        header(
            "base-map-2500",
            "A base map of 1:2,500 in units of 1:100, with the height flag.",
            "layout.base_map = { scale = 2500, heights = true }",
        ),
        header(
            "base-map-2500000",
            "A base map of 1:2,500,000 in units of 1:10,000.",
            "layout.base_map.scale = 2500000",
        ),
        header(
            "practical-code",
            "A practical management code with an area number and every flag.",
            "layout.practical_code = { area = 18, infrastructure_areas = [true, true], all_roads = true, suburb = true }",
        ),
    ]
}

pub(super) fn with_traffic_conditions(blueprint: Blueprint, own_file: bool) -> Blueprint {
    blueprint.with(&format!("layout.traffic_conditions = {{ records.hex = '0101 0003 247E 7F00', record_size = 4, own_file = {own_file} }}"))
}

fn regions() -> Vec<Case> {
    let with_network = |network| Blueprint { network, ..town() };
    let extended = || {
        with_network(Network {
            extended: true,
            ..Network::town()
        })
    };
    let mut cases = vec![
        case("one-region", "9.2", "One region, so no dummy root.", with_network(Network::town().in_one_region())),
        case("two-routing-levels", "9.1.1 9.2.1", "One upper region whose children are the two lower ones, so no dummy root.", two_routing_levels()),
        case("dataless-regions", "9.2.1", "A dummy root over one region with children and three with neither children nor data.", two_routing_levels().with("layout.spare_regions = 3")),
        case("region-table-file", "9.1", "The region table in a file of its own.", town().with("layout.region_table_file = true")),
        case("region-expansions", "9.1.1 9.2.1", "Expansion fields in level records and region records.", two_routing_levels().with("layout.region_level_expansion.hex = 'A1A2'\nlayout.region_record_expansion.hex = 'B1B2B3B4'")),
        case("traffic-conditions", "9.1", "A common traffic condition table.", with_traffic_conditions(town(), false)),
        case("traffic-conditions-file", "9.1", "A common traffic condition table in a file of its own.", with_traffic_conditions(town(), true)),
        case("untimed-links", "10.10", "Cost records without travel times, as on a commercial disc.", with_network(Network { timed: false, ..Network::town() })),
    ];
    for record_type in [0, 1, 100] {
        let description = format!(
            "Region records of type {record_type}, whose frames end in another maker's extended frame."
        );
        cases.push(case(
            format!("region-type-{record_type}"),
            "9.2.1 10.5",
            description,
            extended().with(&format!("layout.region_record_type = {record_type}")),
        ));
    }
    cases
}

fn texts() -> Vec<Case> {
    let sets = [
        ("latin-1", "ISO 8859-1", "Straße"),
        ("shift-jis", "SJIS", "札幌"),
        ("utf-8", "UTF-8", "Ħamrun Москва"),
    ];
    let text = |(name, charset, label): (&str, &str, &'static str)| {
        let charset = Charset::from_name(charset)?;
        let description = format!("Labels in {charset}, each of which starts with \"{label}\".");
        Some(case(
            format!("text-{name}"),
            "2 7.4",
            description,
            Blueprint {
                charset,
                label,
                ..town()
            },
        ))
    };
    sets.into_iter().filter_map(text).collect()
}
