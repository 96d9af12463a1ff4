//! Sources written to disk, and what [`ingest`] makes of them.

mod bundles;
mod clip;
mod coordinates;
mod doubtful_systems;
mod files;
mod formats;
mod gaps;
mod joins;
mod merging;
mod overture;
mod rules;
mod saving;
mod shapefiles;
mod stated_systems;
mod suppliers;
mod topology;
mod workbooks;

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::path::PathBuf;

use crate::{Dataset, Feature, Geometry, Resources, Result, Road, Settings, Traversal, ingest};

/// A folder of sources.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, content);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self
    }

    fn project(&self, text: &str) -> Result<Map> {
        self.project_with(text, &Resources::default())
    }

    fn project_with(&self, text: &str, resources: &Resources) -> Result<Map> {
        let mut settings: Settings = toml::from_str(text).unwrap();
        settings
            .sources
            .iter_mut()
            .for_each(|source| source.path = self.0.path().join(&source.path));
        settings.resolve_paths(self.0.path());
        ingest(&settings, resources).map(Map)
    }

    /// Ingests one file with these further keys.
    fn try_read(&self, name: &str, keys: &str) -> Result<Map> {
        self.project(&format!("[[sources]]\npath = '{name}'\n{keys}"))
    }

    #[track_caller]
    fn read(&self, name: &str, keys: &str) -> Map {
        self.try_read(name, keys).unwrap()
    }

    /// Asserts that ingest fails with a message that has all these words.
    #[track_caller]
    fn refuses(&self, name: &str, keys: &str, words: &[&str]) {
        let message = self
            .try_read(name, keys)
            .err()
            .expect("an error")
            .to_string();
        assert!(words.iter().all(|word| message.contains(word)), "{message}");
    }
}

struct Map(Dataset);

impl Map {
    fn features(&self) -> Vec<Feature> {
        let batches: Vec<_> = self.0.feature_batches().map(Result::unwrap).collect();
        batches
            .iter()
            .flat_map(|batch| batch.features())
            .map(Result::unwrap)
            .collect()
    }

    fn names(&self) -> Vec<String> {
        self.features()
            .iter()
            .map(|feature| feature.name.best().to_owned())
            .collect()
    }

    fn roads(&self) -> Vec<Road> {
        let batches: Vec<_> = self.0.road_batches().map(Result::unwrap).collect();
        let mut roads: Vec<_> = batches
            .iter()
            .flat_map(|batch| batch.chains())
            .flat_map(|chain| chain.unwrap().roads)
            .collect();
        roads.sort_by_key(|road| road.source);
        roads
    }

    fn road_names(&self) -> Vec<String> {
        let roads = self.roads().into_iter();
        roads.map(|road| road.text.name.best().to_owned()).collect()
    }

    /// The length of the drivable network in steps of [`STEP`].
    fn network_steps(&self) -> u64 {
        (self.0.statistics().network_metres + 55) / 111
    }

    /// Everything but the ids, which count rows.
    fn content(&self) -> String {
        let features: Vec<_> = self
            .features()
            .into_iter()
            .map(|it| (it.class, it.importance, it.name, it.geometry))
            .collect();
        let roads: Vec<_> = self
            .roads()
            .into_iter()
            .map(|road| (road.traits, road.text))
            .collect();
        format!(
            "{features:?} {roads:?} {:?} {:?}",
            self.0.grid(),
            self.0.network()
        )
    }

    fn count(&self, reason: &str) -> u64 {
        self.0.statistics().notices.count(reason)
    }

    fn samples(&self, reason: &str) -> Vec<String> {
        let notices = self
            .0
            .statistics()
            .notices
            .iter()
            .filter(|&(name, _)| name == reason);
        notices
            .flat_map(|(_, notice)| &notice.samples)
            .map(|sample| sample.id.clone())
            .collect()
    }

    /// Where the first feature, a point, lies.
    fn place(&self) -> [f64; 2] {
        let Geometry::Point(point) = self.features()[0].geometry else {
            panic!("no point")
        };
        self.0.grid().degrees(point)
    }

    /// The length of the shortest legal drive between two nodes, all in steps of [`STEP`].
    fn drive(&self, from: [f64; 2], to: [f64; 2]) -> Option<u32> {
        let network = self.0.network();
        let is_at = |node: u32, place: [f64; 2]| {
            let degrees = self.0.grid().degrees(network.nodes[node as usize].point);
            (0..2).all(|axis| (degrees[axis] / STEP - place[axis]).abs() < 0.1)
        };
        let edge = |way: Traversal| &network.edges[way.edge() as usize];
        let head = |way: Traversal| {
            if way.reversed() {
                edge(way).from
            } else {
                edge(way).to
            }
        };
        let all = (0..network.edges.len() as u32)
            .flat_map(|edge| [false, true].map(|reversed| Traversal::new(edge, reversed)));
        let open: Vec<_> = all
            .filter(|&way| edge(way).traits.direction.allows(way.reversed()))
            .collect();
        let starts = (0..open.len()).filter(|&way| is_at(head(open[way].back()), from));
        let mut queue: BinaryHeap<_> = starts
            .map(|way| Reverse((edge(open[way]).length.0, way)))
            .collect();
        let mut done = BTreeSet::new();
        while let Some(Reverse((length, index))) = queue.pop() {
            let way = open[index];
            if is_at(head(way), to) {
                return Some((f64::from(length) / (STEP * 11_100_000.0)).round() as u32);
            }
            if done.insert(index) {
                let is_legal = |next: Traversal| {
                    next != way.back()
                        && !network
                            .bans
                            .iter()
                            .any(|ban| (ban.from, ban.to) == (way, next))
                };
                let onward = (0..open.len())
                    .filter(|&next| head(open[next].back()) == head(way) && is_legal(open[next]));
                queue
                    .extend(onward.map(|next| Reverse((length + edge(open[next]).length.0, next))));
            }
        }
        None
    }
}

/// Degrees in one step of a test's drawing: 111 m.
const STEP: f64 = 0.001;

/// Coordinates in degrees from `x y, x y` in steps.
fn course(steps: &str) -> Vec<[f64; 2]> {
    let point = |point: &str| {
        let mut axes = point
            .split_whitespace()
            .map(|axis| axis.parse::<f64>().unwrap() * STEP);
        [(); 2].map(|()| axes.next().unwrap())
    };
    steps.split(',').map(point).collect()
}

/// A CSV file of lines, each drawn in steps and followed by its other values.
fn drawn(header: &str, rows: &[(&str, &str)]) -> String {
    let row = |(steps, values): &(&str, &str)| {
        let points: Vec<_> = course(steps)
            .iter()
            .map(|[x, y]| format!("{x} {y}"))
            .collect();
        format!("\"LINESTRING ({})\",{values}\n", points.join(","))
    };
    format!("WKT,{header}\n{}", rows.iter().map(row).collect::<String>())
}
