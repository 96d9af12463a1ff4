//! Writes small OpenStreetMap XML files and ingests them.

use std::fmt::Write;

use kiwic_ingest::{
    Dataset, Feature, Position, Resources, Result, RoadChain, Settings, Source, Traversal, ingest,
};

#[derive(Clone, Default)]
pub struct Sketch {
    pub elements: Vec<String>,
    places: Vec<(i64, [f64; 2])>,
}

fn tags(tags: &str) -> String {
    tags.split(',').filter_map(|tag| tag.split_once('=')).fold(
        String::new(),
        |mut xml, (key, value)| {
            write!(xml, "<tag k='{key}' v='{value}'/>").unwrap();
            xml
        },
    )
}

impl Sketch {
    /// Node `rc` lies in row r and column c of a grid of about 100 m.
    pub fn grid() -> Self {
        (10..100).fold(Self::default(), |sketch, id| {
            sketch.node(id, Self::place(id), "")
        })
    }

    pub fn place(id: i64) -> [f64; 2] {
        [(id % 10) as f64 * 0.001, (id / 10) as f64 * 0.001]
    }

    pub fn node(mut self, id: i64, [lon, lat]: [f64; 2], tagged: &str) -> Self {
        self.elements
            .retain(|element| !element.starts_with(&format!("<node id='{id}' ")));
        self.elements.push(format!(
            "<node id='{id}' lon='{lon:.7}' lat='{lat:.7}'>{}</node>",
            tags(tagged)
        ));
        self.places.push((id, [lon, lat]));
        self
    }

    pub fn way(mut self, id: i64, nodes: &[i64], tagged: &str) -> Self {
        let nodes: Vec<_> = nodes
            .iter()
            .map(|node| format!("<nd ref='{node}'/>"))
            .collect();
        self.elements.push(format!(
            "<way id='{id}'>{}{}</way>",
            nodes.concat(),
            tags(tagged)
        ));
        self
    }

    pub fn street(self, id: i64, nodes: &[i64]) -> Self {
        self.way(id, nodes, "highway=residential")
    }

    /// Members are written as `from:w1 via:n22`.
    pub fn relation(mut self, id: i64, members: &str, tagged: &str) -> Self {
        let member = |text: &str| {
            let (role, member) = text.split_once(':').unwrap();
            let kind = if member.starts_with('n') {
                "node"
            } else {
                "way"
            };
            format!(
                "<member type='{kind}' ref='{}' role='{role}'/>",
                &member[1..]
            )
        };
        let members: String = members.split(' ').map(member).collect();
        self.elements.push(format!(
            "<relation id='{id}'>{members}{}</relation>",
            tags(tagged)
        ));
        self
    }

    pub fn xml(&self) -> String {
        format!(
            "<?xml version='1.0' encoding='UTF-8'?>\n<osm version='0.6'>\n{}\n</osm>\n",
            self.elements.join("\n")
        )
    }

    pub fn ingest(&self) -> Dataset {
        self.ingest_with("")
    }

    pub fn ingest_with(&self, settings: &str) -> Dataset {
        ingest_files(&[("map.osm", self.xml().as_bytes())], settings).unwrap()
    }

    /// Whether a car may pass these source nodes in order, each of which must be a network node.
    pub fn can_drive(&self, dataset: &Dataset, nodes: &[i64]) -> bool {
        let network = dataset.network();
        let point = |id: i64| {
            let [lon, lat] = self
                .places
                .iter()
                .rev()
                .find(|place| place.0 == id)
                .unwrap()
                .1;
            dataset
                .grid()
                .point(Position::from_degrees(lon, lat).unwrap())
        };
        let ends = |way: Traversal| {
            let edge = &network.edges[way.edge() as usize];
            if way.reversed() {
                [edge.to, edge.from]
            } else {
                [edge.from, edge.to]
            }
        };
        let open: Vec<_> = (0..network.edges.len() as u32)
            .flat_map(|edge| [Traversal::new(edge, false), Traversal::new(edge, true)])
            .filter(|way| {
                network.edges[way.edge() as usize]
                    .traits
                    .direction
                    .allows(way.reversed())
            })
            .collect();
        let between = |from: i64, to: i64| {
            let points = [point(from), point(to)];
            open.iter().copied().filter(move |&way| {
                ends(way).map(|node| network.nodes[node as usize].point) == points
            })
        };
        let may_turn = |from: Traversal, to: Traversal| {
            ends(from)[1] == ends(to)[0]
                && !network
                    .bans
                    .iter()
                    .any(|ban| (ban.from, ban.to) == (from, to))
        };
        let mut cars: Vec<_> = between(nodes[0], nodes[1])
            .filter(|way| !network.edges[way.edge() as usize].copy)
            .collect();
        for step in nodes[1..].windows(2) {
            // The parts of a split junction are joined by edges that start and end at its place.
            let mut index = 0;
            while let Some(&car) = cars.get(index) {
                let onward: Vec<_> = between(step[0], step[0])
                    .filter(|&to| may_turn(car, to) && to != car.back() && !cars.contains(&to))
                    .collect();
                cars.extend(onward);
                index += 1;
            }
            cars = between(step[0], step[1])
                .filter(|&to| cars.iter().any(|&from| may_turn(from, to)))
                .collect();
        }
        !cars.is_empty()
    }
}

pub fn ingest_files(files: &[(&str, &[u8])], settings: &str) -> Result<Dataset> {
    let folder = tempfile::tempdir().unwrap();
    let mut settings: Settings = toml::from_str(settings).unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        settings.sources.push(Source::new(folder.path().join(name)));
    }
    ingest(&settings, &Resources::default())
}

pub fn features(dataset: &Dataset) -> Vec<Feature> {
    dataset
        .feature_batches()
        .flat_map(|batch| {
            batch
                .unwrap()
                .features()
                .map(Result::unwrap)
                .collect::<Vec<_>>()
        })
        .collect()
}

pub fn chains(dataset: &Dataset) -> Vec<RoadChain> {
    dataset
        .road_batches()
        .flat_map(|batch| {
            batch
                .unwrap()
                .chains()
                .map(Result::unwrap)
                .collect::<Vec<_>>()
        })
        .collect()
}

pub fn assert_same(a: &Dataset, b: &Dataset) {
    assert_eq!((a.grid(), a.network()), (b.grid(), b.network()));
    assert_eq!((features(a), chains(a)), (features(b), chains(b)));
}
