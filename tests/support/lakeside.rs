//! A small map around a parcel corner, for the tools that look at an image.
//!
//! Positions are thousandths of a degree east and north of that corner.
//!
//! ```text
//!   A---------B---------C     High Street at 9 north, from 20 west to 20 east
//!             |         |
//!          +--+--+      D     Mill Lane, one-way from C to D (20, 2)
//!          |  |[]|            a lake from -6 to 6, with an island from 1 to 4
//!          +-----+            B is at 10 west; Lake Road runs south from it
//! ```

use std::fmt::Write;

use super::Sandbox;

/// The town's name, which must never be taken for markup.
pub const TOWN: &str = r#"<b id="evil">R&D</b>"#;

#[derive(Clone)]
pub struct Lakeside {
    corner: [f64; 2],
    nodes: Vec<([i32; 2], String)>,
    ways: Vec<(Vec<usize>, String)>,
}

fn tags(pairs: &[(&str, &str)]) -> String {
    let escaped = |text: &str| text.replace('&', "&amp;").replace('<', "&lt;");
    pairs
        .iter()
        .map(|(key, value)| format!("<tag k='{key}' v='{}'/>", escaped(value)))
        .collect()
}

fn square(from: i32, to: i32) -> [[i32; 2]; 5] {
    [[from, from], [to, from], [to, to], [from, to], [from, from]]
}

impl Lakeside {
    pub fn new() -> Self {
        Self::around([14.5, 36.0])
    }

    pub fn around(corner: [f64; 2]) -> Self {
        let town = tags(&[("place", "town"), ("name", TOWN)]);
        let (nodes, ways) = (vec![([0, 12], town)], Vec::new());
        Self {
            corner,
            nodes,
            ways,
        }
        .way(&square(-6, 6), &[])
        .way(&square(1, 4), &[])
        .way(
            &[[-20, 9], [-10, 9], [20, 9]],
            &[
                ("highway", "primary"),
                ("name", "High Street"),
                ("ref", "A7"),
            ],
        )
        .way(
            &[[-10, 9], [-10, -9]],
            &[("highway", "residential"), ("name", "Lake Road")],
        )
        .way(
            &[[20, 9], [20, 2]],
            &[
                ("highway", "residential"),
                ("name", "Mill Lane"),
                ("oneway", "yes"),
            ],
        )
        .way(&[[-20, -11], [20, -11]], &[("railway", "rail")])
    }

    pub fn way(mut self, points: &[[i32; 2]], pairs: &[(&str, &str)]) -> Self {
        let mut node = |&point: &[i32; 2]| {
            self.nodes
                .iter()
                .position(|node| node.0 == point)
                .unwrap_or_else(|| {
                    self.nodes.push((point, String::new()));
                    self.nodes.len() - 1
                })
        };
        let nodes = points.iter().map(&mut node).collect();
        self.ways.push((nodes, tags(pairs)));
        self
    }

    /// Longitude and latitude.
    pub fn degrees(&self, [east, north]: [i32; 2]) -> [f64; 2] {
        let lon = self.corner[0] + f64::from(east) / 1000.0;
        [
            if lon > 180.0 { lon - 360.0 } else { lon },
            self.corner[1] + f64::from(north) / 1000.0,
        ]
    }

    /// `LON,LAT`, as the command line takes it.
    pub fn at(&self, point: [i32; 2]) -> String {
        let [lon, lat] = self.degrees(point);
        format!("{lon:.7},{lat:.7}")
    }

    pub fn xml(&self) -> String {
        let mut xml = String::from("<osm version='0.6'>\n");
        for (id, (point, tags)) in (1..).zip(&self.nodes) {
            let [lon, lat] = self.degrees(*point);
            writeln!(
                xml,
                "<node id='{id}' lon='{lon:.7}' lat='{lat:.7}'>{tags}</node>"
            )
            .unwrap();
        }
        for (id, (nodes, tags)) in (1..).zip(&self.ways) {
            let nodes: String = nodes
                .iter()
                .map(|node| format!("<nd ref='{}'/>", node + 1))
                .collect();
            writeln!(xml, "<way id='{id}'>{nodes}{tags}</way>").unwrap();
        }
        let members =
            "<member type='way' ref='1' role='outer'/><member type='way' ref='2' role='inner'/>";
        let lake = tags(&[("type", "multipolygon"), ("natural", "water")]);
        xml + &format!("<relation id='1'>{members}{lake}</relation>\n</osm>\n")
    }

    /// `arguments` follow `-o`: the output and any options.
    pub fn build(&self, sandbox: &Sandbox, arguments: &str) {
        sandbox.write("lakeside.osm", self.xml());
        sandbox
            .line(&format!("build lakeside.osm -o {arguments}"))
            .succeeds();
    }

    /// A folder that holds the image `out`.
    pub fn built(&self) -> Sandbox {
        let sandbox = Sandbox::new();
        self.build(&sandbox, "out");
        sandbox
    }
}
