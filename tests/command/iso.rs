//! ISO images as the output of a build and as the input of the other commands.

use crate::support::{Sandbox, in_repository};

fn crossroads() -> String {
    in_repository("examples/crossroads/crossroads.toml")
}

#[test]
fn every_command_that_takes_an_image_takes_an_iso() {
    let sandbox = Sandbox::new();
    for output in ["out", "disc.iso"] {
        sandbox
            .kiwic([
                "build",
                &crossroads(),
                "--set",
                "layout.parcel_list_type=100",
                "-o",
                output,
            ])
            .succeeds();
    }
    sandbox.kiwic(["verify", "disc.iso"]).succeeds();
    sandbox
        .kiwic(["inspect", "disc.iso", "--at", "14.511,35.901"])
        .succeeds();
    sandbox.kiwic(["diff", "out", "disc.iso"]).succeeds();
    sandbox
        .kiwic(["render", "disc.iso", "-o", "map.svg"])
        .succeeds();
    sandbox
        .kiwic(["export", "disc.iso", "-o", "map.geojson"])
        .succeeds();
    sandbox
        .kiwic([
            "route",
            "disc.iso",
            "--from",
            "14.51,35.901",
            "--to",
            "14.513,35.901",
        ])
        .succeeds()
        .prints("High Street");
}
