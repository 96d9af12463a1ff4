//! Random legal layouts read back as they were given, and verify.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRng};

use super::sample::{Disc, Sample, SampleRegion, part};
use crate::testing::level;
use crate::*;

fn pick<T: Clone>(rng: &mut TestRng, choices: &[T]) -> T {
    choices[rng.random_range(0..choices.len())].clone()
}

fn random_grid(rng: &mut TestRng) -> Grid {
    let (mut levels, mut number, mut shift) = (Vec::new(), rng.random_range(-31..20), 0);
    for _ in 0..rng.random_range(1..=3) {
        levels.push((level(number), shift));
        number += rng.random_range(1..=3);
        shift += rng.random_range(1..=3);
    }
    let top = levels[levels.len() - 1].1;
    let parcels = Counts::from([(); 2].map(|()| 1 << (top + rng.random_range(0..=3))));
    let [height, width] = [(); 2].map(|()| rng.random_range(100..2000));
    let pole = Angle::QUARTER_TURN.eighths();
    let south = rng.random_range(-pole..=pole - height * parcels.rows as i32);
    // Every other coverage straddles 180 degrees.
    let west = [rng.random_range(-2 * pole..2 * pole), 2 * pole - width];
    let south_west = Position {
        latitude: Angle::from_eighths(south),
        longitude: Angle::from_eighths(pick(rng, &west)),
    };
    Grid {
        south_west,
        parcel_height: Angle::from_eighths(height),
        parcel_width: Angle::from_eighths(width),
        parcels,
        levels,
    }
}

fn random_layout(rng: &mut TestRng, sample: &Sample) -> LayoutSettings {
    let opaque = |rng: &mut TestRng| {
        rng.random::<bool>()
            .then(|| Opaque::Hex("A55A".repeat(rng.random_range(1..9))))
    };
    let geometry = sample.geometry().unwrap();
    let levels = geometry.levels().iter().map(|level| {
        let mut split = |length: u32| {
            let parcels =
                1 << rng.random_range(length.ilog2().saturating_sub(4)..=length.ilog2().min(5));
            [
                1 << rng.random_range(0..=(length / parcels).ilog2()),
                parcels,
            ]
        };
        let (rows, columns) = (split(level.grid().rows), split(level.grid().columns));
        let parts = |rng: &mut TestRng| {
            Counts::from([(); 2].map(|()| {
                1 << rng
                    .random_range(0..=level.division_limit(crate::geometry::MOST_PER_SIDE).ilog2())
            }))
        };
        LevelSettings {
            level: level.level,
            block_sets: Some(Counts::new(rows[0], columns[0])),
            parcels_per_block: Some(Counts::new(rows[1], columns[1])),
            divisions: Some((0..rng.random_range(0..=3)).map(|_| parts(rng)).collect()),
            display_scales: Some(
                (0..rng.random_range(1..=5))
                    .map(|step| 2500 << step)
                    .collect(),
            ),
            map_frames: Some(pick(rng, &[[3, 0], [3, 9], [15, 15], [1, 0], [0, 0]]).into()),
            guidance_frames: Some(pick(rng, &[[2, 1], [0, 1], [15, 15], [2, 0], [0, 0]]).into()),
            ..LevelSettings::default()
        }
    });
    let levels = levels.collect();
    let level_expansion = rng.random();
    LayoutSettings {
        parcel_list_type: pick(
            rng,
            &[
                ListType::Plain,
                ListType::BasicSize,
                ListType::RoadSize,
                ListType::Files,
            ],
        ),
        block_files: rng.random(),
        level_expansion,
        level_adjustment: if level_expansion {
            pick(rng, &[0, 2, 30])
        } else {
            0
        },
        adjacent_parcels: rng.random_ratio(3, 4),
        levels,
        region_record_type: pick(
            rng,
            &[
                RegionRecordType::Plain,
                RegionRecordType::BasicSize,
                RegionRecordType::Files,
            ],
        ),
        region_frames: pick(rng, &[[9, 6], [8, 1], [15, 15]]).into(),
        region_payloads: pick(rng, &[vec![], vec![Opaque::Hex("77".repeat(50))]]),
        region_table_file: rng.random(),
        region_level_expansion: opaque(rng),
        region_record_expansion: opaque(rng),
        traffic_conditions: opaque(rng).map(|records| TrafficConditions {
            records,
            record_size: 2,
            own_file: rng.random(),
        }),
        ..LayoutSettings::default()
    }
}

/// Parcels close together, so that many border on each other.
fn add_parcels(rng: &mut TestRng, geometry: &LevelGeometry, sample: &mut Sample) {
    let (grid, block) = (geometry.grid(), geometry.parcels);
    let centre = [grid.rows, grid.columns].map(|count| rng.random_range(0..count));
    let mut taken = BTreeSet::new();
    for _ in 0..rng.random_range(0..16) {
        let cell = Cell::new(
            (centre[0] + rng.random_range(0..5)) % grid.rows,
            (centre[1] + rng.random_range(0..5)) % grid.columns,
        );
        let division = rng.random_range(0..=3);
        let extents = match geometry.division(division) {
            Some(parts) => (0..parts.total() as u32)
                .map(|number| parts.cell(number))
                .filter(|_| rng.random_ratio(2, 3))
                .map(|place| part(division, place.row as u8, place.column as u8))
                .collect(),
            None => {
                let [rows, columns] = [
                    block.rows - cell.row % block.rows,
                    block.columns - cell.column % block.columns,
                ]
                .map(|room| room.min(pick(rng, &[1, 1, 2, 3, 8])) as u8);
                vec![Extent::Integrated { rows, columns }.normalized()]
            }
        };
        let [rows, columns] = extents.first().copied().unwrap_or_default().ranges(cell);
        let cells: BTreeSet<_> = rows
            .flat_map(|row| columns.clone().map(move |column| (row, column)))
            .collect();
        if taken.is_disjoint(&cells) {
            taken.extend(cells);
            sample.parcels.extend(
                extents
                    .into_iter()
                    .map(|extent| (geometry.level, cell, extent, rng.random())),
            );
        }
    }
}

fn add_regions(rng: &mut TestRng, sample: &mut Sample) {
    let mut parents = vec![None; rng.random_range(0..=3)];
    for number in (1..=rng.random_range(1..=8)).rev() {
        let mut below = Vec::new();
        for (region, parent) in (0..).zip(parents) {
            let first = below.len() as u16;
            below.extend(
                (0..if number == 1 {
                    0
                } else {
                    rng.random_range(0..=2)
                })
                    .map(|_| Some(region)),
            );
            let children = if below.len() == usize::from(first) {
                0..0
            } else {
                first..below.len() as u16
            };
            let cells = sample
                .parcels
                .iter()
                .take(1)
                .map(|parcel| parcel.1)
                .collect();
            sample.regions.push(SampleRegion {
                level: level(2 * number),
                number: region,
                parent,
                children,
                has_data: rng.random_ratio(4, 5),
                cells,
            });
        }
        parents = below;
    }
}

fn samples() -> impl Strategy<Value = Sample> {
    Just(()).prop_perturb(|(), mut rng| {
        let mut sample = Sample::new(random_grid(&mut rng));
        sample.settings.layout = random_layout(&mut rng, &sample);
        for geometry in sample.geometry().unwrap().levels() {
            add_parcels(&mut rng, geometry, &mut sample);
        }
        add_regions(&mut rng, &mut sample);
        sample
    })
}

fn assert_parcels_read_back(sample: &Sample, image: &Image, geometry: &LevelGeometry) {
    let has_map = geometry.map_frames.total() > 0;
    let given = (1..)
        .zip(&sample.parcels)
        .filter(|(_, parcel)| parcel.0 == geometry.level);
    let given = given.map(|(id, &(_, cell, extent, guided))| {
        (
            cell,
            extent,
            has_map.then_some(id),
            (guided && geometry.guidance_frames.extended > 0).then_some(id),
        )
    });
    let expected: BTreeSet<_> = given
        .filter(|(.., map, guidance)| map.or(*guidance).is_some())
        .collect();
    let read = |parcel: Parcel| {
        let [west, south, east, north] = geometry.outline(parcel.cell, parcel.extent);
        let (longitude, latitude) = (
            (west.midpoint(east) + 180.0).rem_euclid(360.0) - 180.0,
            south.midpoint(north),
        );
        assert_eq!(
            image
                .parcel_at(geometry.level, longitude, latitude)
                .unwrap(),
            Some(parcel)
        );
        let [longitude, latitude] = [longitude, latitude].map(Angle::from_degrees);
        let spot = Bounds {
            south: latitude,
            west: longitude,
            north: latitude,
            east: longitude,
        };
        assert_eq!(image.parcels_in(geometry.level, &spot).unwrap(), [parcel]);
        let road = image
            .roads(&parcel)
            .unwrap()
            .1
            .links()
            .next()
            .and_then(|(link, _)| link.ids);
        let guide = image
            .guidance(&parcel)
            .unwrap()
            .and_then(|frame| frame.runs().next().map(|(ids, _)| ids));
        (
            parcel.cell,
            parcel.extent,
            road.map(|ids| ids.first),
            guide.map(|ids| ids.first),
        )
    };
    assert_eq!(
        image
            .parcels(geometry.level)
            .unwrap()
            .into_iter()
            .map(read)
            .collect::<BTreeSet<_>>(),
        expected
    );
}

proptest! {
    #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(810), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_legal_layout_reads_back_equal_and_verifies(sample in samples()) {
        let disc = sample.disc();
        let image = disc.image();
        assert_eq!(disc.faults(), []);
        assert_eq!(image.geometry(), &sample.geometry().unwrap());
        for geometry in image.geometry().levels() {
            assert_parcels_read_back(&sample, &image, geometry);
        }
        assert_eq!(image.region_levels().iter().map(|level| usize::from(level.regions)).sum::<usize>(), sample.regions.len());
        for given in &sample.regions {
            let region = image.region(given.level, given.number).unwrap();
            let number = image.routing_frame(&region).unwrap().map(|frame| frame.region());
            assert_eq!((region.parent, &region.children, number), (given.parent, &given.children, given.has_data.then_some(given.number)));
        }
    }

    #[test]
    fn bytes_do_not_depend_on_the_frame_files_and_sizes_add_up(sample in samples()) {
        let mut files = sample.frame_files(3).unwrap();
        files.reverse();
        let plan = Plan::new(&sample.geometry().unwrap(), &sample.settings, files).unwrap();
        let disc = Disc(plan.to_memory().unwrap().into_iter().collect());
        assert!(disc == sample.disc());
        assert_eq!(plan.sizes().total, disc.0.values().map(|file| file.len() as u64).sum::<u64>());
        let image = disc.image();
        for sizes in &plan.sizes().levels {
            let frames = image.parcels(sizes.level).unwrap().into_iter().flat_map(|parcel| [parcel.map, parcel.guidance]).flatten();
            let spans = frames.map(|pointer| pointer.span).chain(image.blocks(sizes.level));
            assert_eq!(sizes.total, spans.map(|span| u64::from(span.size)).sum::<u64>());
        }
    }
}
