//! Builds a disc from a drawing, and asks it for a route.
//!
//!     cargo run --example drawn_map -- crossroads.iso

use kiwic::Fixture;
use kiwic::router::{Request, Router};
use kiwic_emit::Image;

const CROSSROADS: &str = include_str!("crossroads/crossroads.toml");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let output = std::env::args()
        .nth(1)
        .ok_or("give the folder or .iso file to write")?;
    let fixture = Fixture::parse(CROSSROADS)?;
    fixture.build(&output, &["volume.title=Crossroads"])?;

    let position = |node| fixture.position(node).ok_or("the drawing has no such node");
    let image = Image::open(output.as_ref())?;
    let route = Router::new(&image).route(&Request::new(position('A')?, position('N')?))?;
    for step in route.steps {
        println!("{:>5.0} m  {}", step.distance_m, step.instruction);
    }
    Ok(())
}
