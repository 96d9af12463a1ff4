//! A real extract under every list and record type.

use kiwic_emit::Image;

use crate::support::{Sandbox, real_data};

/// Everything that an image says of the map and the graph, without a single address.
fn content(image: &Image) -> Vec<String> {
    let mut content = Vec::new();
    for level in image.geometry().levels() {
        for parcel in image.parcels(level.level).unwrap() {
            let frame = image.map_frame(&parcel).unwrap();
            let guidance = image.guidance(&parcel).unwrap().unwrap_or_default();
            let (place, guides) = (
                (parcel.level, parcel.cell, parcel.extent),
                Vec::from_iter(guidance.runs()),
            );
            content.push(format!(
                "{:?}",
                (
                    place,
                    frame.header.regions,
                    frame.roads,
                    frame.background,
                    frame.names,
                    guides
                )
            ));
        }
    }
    for level in image.region_levels() {
        for region in image.regions(level.level).unwrap() {
            let frame = image.routing_frame(&region).unwrap();
            content.push(format!(
                "{:?}",
                (
                    region.level,
                    region.bounds,
                    region.parent,
                    region.children,
                    frame
                )
            ));
        }
    }
    content
}

#[test]
#[ignore = "needs real data or outside tools"]
fn monaco_decodes_to_the_same_map_and_graph_under_every_type() {
    let (sandbox, source) = (Sandbox::new(), real_data("osm/monaco.osm.pbf"));
    let mut first = None;
    for (list, record) in [0, 1, 2, 100]
        .into_iter()
        .flat_map(|list| [0, 1, 100].map(|record| (list, record)))
    {
        let own_files = record == 1;
        // Small frames, so that there are divided parcels and several regions.
        let settings = [
            "parcels.size_target=16384".into(),
            "routing.region_size=16384".into(),
            format!("layout.parcel_list_type={list}"),
            format!("layout.region_record_type={record}"),
            format!("layout.block_files={own_files}"),
            format!("layout.region_table_file={own_files}"),
        ];
        sandbox
            .kiwic(
                ["build", &source, "-o", "out"].into_iter().chain(
                    settings
                        .iter()
                        .flat_map(|setting: &String| ["--set", setting]),
                ),
            )
            .succeeds();
        sandbox.line("verify out").succeeds();
        let image = Image::open(&sandbox.path("out")).unwrap();
        let parcels = image.parcels(image.geometry().levels()[0].level).unwrap();
        assert!(
            parcels
                .iter()
                .all(|parcel| u8::from(parcel.map.unwrap().list_type()) == list)
        );
        assert!(
            parcels
                .iter()
                .any(|parcel| matches!(parcel.extent, kiwic_emit::Extent::Part { .. }))
        );
        assert!(image.region_levels()[0].regions > 1);
        let found = content(&image);
        assert!(
            &found == first.get_or_insert_with(|| found.clone()),
            "list type {list}, record type {record}"
        );
    }
}
