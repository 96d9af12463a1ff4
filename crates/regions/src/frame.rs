//! Fills the route planning frame of one region (KIWI chapter 10).

use kiwic_emit::frames::codes::RoadType;
use kiwic_emit::frames::{
    CostRecord, FrameError, LinkIds, LinkRecord, Node, Regulation, RoutingFrame,
};
use kiwic_ingest::{Cell, RoadClass, RoadTraits, Traversal};

use crate::levels::{Link, Totals};
use crate::numbering::Numbering;
use crate::partition::Region;

/// A frame without its positions, and buffers that serve one region after another.
#[derive(Default)]
pub(crate) struct FrameBuilder {
    pub frame: RoutingFrame,
    /// Each node's place on the lattice.
    pub points: Vec<(u32, u32)>,
    /// The finest parcels that the region's links pass through, ascending.
    pub cells: Vec<Cell>,
    /// Each node with its number of links.
    nodes: Vec<(u32, usize)>,
    /// The links of all nodes, node by node, and a record for each.
    links: Vec<Link>,
    records: Vec<LinkRecord>,
    /// For each of `links`: its first edge, its place in the list, and its node's number. They are
    /// one number, since that sorts most quickly.
    by_first_edge: Vec<u64>,
    regulations: Vec<Regulation>,
}

impl FrameBuilder {
    pub fn fill(
        &mut self,
        numbering: &Numbering,
        region: &Region,
        number: u16,
        timed: bool,
    ) -> Result<(), FrameError> {
        self.frame.clear(number);
        self.gather(numbering, region);
        self.push_costs(numbering, timed)?;
        self.push_nodes(numbering)
    }

    fn gather(&mut self, numbering: &Numbering, region: &Region) {
        let levels = numbering.levels;
        self.nodes.clear();
        self.points.clear();
        self.links.clear();
        self.records.clear();
        self.by_first_edge.clear();
        for (node, number) in numbering.nodes(region).zip(0..) {
            let first = self.links.len();
            for link in levels.links(numbering.tier, node) {
                let (far, backward) = (numbering.place(link.far_node), link.departure.reversed());
                let (edge, place) = (*link.edges().start() as u64, self.links.len() as u16);
                self.by_first_edge
                    .push(edge << 32 | u64::from(place) << 16 | number);
                self.links.push(link);
                self.records.push(LinkRecord {
                    node: far.node,
                    region: far.region,
                    backward,
                    bearing: levels.edge(link.departure).bearings[usize::from(backward)],
                    ..LinkRecord::default()
                });
            }
            let point = levels.network.nodes[node as usize].point;
            self.points.push((point.x as u32, point.y as u32));
            self.nodes.push((node, self.links.len() - first));
        }
    }

    /// One cost record for the one or two ends that a link has here, in the order of the ids.
    fn push_costs(&mut self, numbering: &Numbering, timed: bool) -> Result<(), FrameError> {
        self.by_first_edge.sort_unstable();
        self.cells.clear();
        for ends in self.by_first_edge.chunk_by(|a, b| a >> 32 == b >> 32) {
            let (index, own_node) = ((ends[0] >> 16) as u16, ends[0] as u16);
            let (link, record) = (
                self.links[usize::from(index)],
                self.records[usize::from(index)],
            );
            let node = if ends.len() == 2 && !record.backward {
                record.node
            } else {
                own_node
            };
            let cost = CostRecord {
                node,
                ..cost_record(numbering, link, timed)
            };
            let number = self.frame.push_cost(&cost)?;
            for end in ends {
                self.records[usize::from((end >> 16) as u16)].cost = number;
            }
            self.frame.highest_level = self
                .frame
                .highest_level
                .max(numbering.tier + cost.levels_above);
            let ids = cost.ids.first as usize - 1..cost.ids.last as usize;
            for cell in &numbering.levels.network.link_cells[ids] {
                if self.cells.last() != Some(cell) {
                    self.cells.push(*cell);
                }
            }
        }
        self.cells
            .sort_unstable_by_key(|cell| u32::from(cell.row) << 16 | u32::from(cell.column));
        self.cells.dedup();
        Ok(())
    }

    fn push_nodes(&mut self, numbering: &Numbering) -> Result<(), FrameError> {
        let (levels, tier) = (numbering.levels, numbering.tier);
        let mut first = 0;
        for &(node, count) in &self.nodes {
            let (links, records) = (
                &self.links[first..][..count],
                &mut self.records[first..][..count],
            );
            first += count;
            mark_continuations(links, records);
            let record = |departure: Traversal| {
                let number = links.iter().position(|link| link.departure == departure);
                number
                    .map(|number| number as u8)
                    .ok_or(FrameError::Inconsistent(
                        "the roads of a turn ban do not meet",
                    ))
            };
            self.regulations.clear();
            for ban in levels.bans(tier, node) {
                self.regulations
                    .push(Regulation::ban(record(ban.from.back())?, record(ban.to)?));
            }
            let flags = Node {
                levels_above: levels.height(node) - 1 - tier,
                signal: levels.network.nodes[node as usize].signal,
                roundabout: levels.network.nodes[node as usize].roundabout
                    || links
                        .iter()
                        .any(|link| levels.edge(link.departure).traits.roundabout),
                ..Node::default()
            };
            self.frame.push_node(flags, records, &self.regulations)?;
        }
        Ok(())
    }
}

/// Links are numbered along each road, so a road goes on where the numbers do.
fn mark_continuations(links: &[Link], records: &mut [LinkRecord]) {
    for (number, pair) in links.windows(2).enumerate() {
        let (behind, ahead) = (pair[0].departure, pair[1].departure);
        if behind.reversed() && ahead == Traversal::new(behind.edge() + 1, false) {
            records[number].continuation = Some(number as u8 + 1);
            records[number + 1].continuation = Some(number as u8);
        }
    }
}

fn cost_record(numbering: &Numbering, link: Link, timed: bool) -> CostRecord {
    let network = numbering.levels.network;
    let edges = &network.edges[link.edges()];
    let totals = edges
        .iter()
        .fold(Totals::default(), |totals, edge| totals.and(edge, network));
    let (first, traits) = (edges[0].first_link.0, edges[0].traits);
    let ids = LinkIds {
        first,
        last: first + totals.map_links - 1,
    };
    let hundreds = |value: u64| ((value + 50) / 100) as u32;
    CostRecord {
        levels_above: traits.rank.min(numbering.levels.count - 1) - numbering.tier,
        toll: traits.toll,
        signals: totals.signals as u16,
        open_forward: traits.direction.allows(false),
        open_backward: traits.direction.allows(true),
        deciseconds: timed.then(|| hundreds(totals.milliseconds)),
        ..CostRecord::new(ids, road_type(&traits), hundreds(totals.centimetres))
    }
}

/// The main map's code for a drivable road, but that a private ferry counts as a private road.
fn road_type(traits: &RoadTraits) -> RoadType {
    match traits.class {
        _ if traits.destination_only => RoadType::PRIVATE,
        _ if traits.train => RoadType::CAR_TRAIN,
        RoadClass::Motorway => RoadType::FREEWAY_1,
        RoadClass::Trunk => RoadType::FREEWAY_2,
        RoadClass::Primary => RoadType::HIGHWAY,
        RoadClass::Secondary => RoadType::THROUGHWAY,
        RoadClass::Tertiary => RoadType::LOCAL,
        RoadClass::Local => RoadType::FRONTAGE,
        RoadClass::Ferry => RoadType::FERRY,
        _ => RoadType::SLOW,
    }
}

#[cfg(test)]
mod tests {
    use kiwic_ingest::RoadClass::{Primary, Residential};
    use kiwic_ingest::{Centimetres, Direction, Milliseconds, PagedNetwork, TurnBan};

    use super::*;
    use crate::Settings;
    use crate::capacity::Capacity;
    use crate::levels::{Levels, Tier};
    use crate::partition::{Borders, partition};
    use crate::testing::{network, town};

    fn frames(network: &PagedNetwork, region_size: u32, tier: Tier) -> Vec<RoutingFrame> {
        let levels = Levels::new(network, 4);
        let capacity = Capacity::new(&Settings {
            region_size,
            ..Settings::default()
        });
        let tree = partition(&levels, &capacity, &Borders::default());
        let numbering = Numbering::new(&levels, &tree, tier);
        let mut builder = FrameBuilder::default();
        let fill = |(region, number)| {
            builder.fill(&numbering, region, number, true).unwrap();
            builder.frame.clone()
        };
        tree.regions(tier).iter().zip(0..).map(fill).collect()
    }

    /// A primary road 0-1-2 with signals at 1, where a one-way street leaves for 3.
    fn junction() -> PagedNetwork {
        let roads = [(0, 1, Primary), (1, 2, Primary), (1, 3, Residential)];
        let mut network = network(&[(0, 0), (10, 0), (20, 0), (10, 10)], &roads);
        for edge in network.edges.iter_mut() {
            (edge.length, edge.time) = (Centimetres(10_040), Milliseconds(5_530));
        }
        network.nodes[1].signal = true;
        network.edges[2].traits.direction = Direction::Forward;
        network.bans = vec![TurnBan {
            from: Traversal::new(1, true),
            to: Traversal::new(2, false),
        }];
        network
    }

    #[test]
    fn a_junction_gets_its_ban_its_signal_and_its_through_road() {
        let frame = &frames(&junction(), 1 << 17, 0)[0];
        assert_eq!(frame.regulations(1), [Regulation::ban(1, 2)]);
        assert_eq!(
            frame.node(1),
            Node {
                signal: true,
                ..Node::default()
            }
        );
        let ends: Vec<_> = frame
            .links(1)
            .iter()
            .map(|end| (end.node, end.cost, end.backward, end.continuation))
            .collect();
        assert_eq!(
            ends,
            [
                (0, 0, true, Some(1)),
                (2, 1, false, Some(0)),
                (3, 2, false, None)
            ]
        );
        let street = frame.costs()[2];
        assert_eq!(
            (street.open_forward, street.open_backward, street.node),
            (true, false, 3)
        );
        assert_eq!(
            (frame.node(0).levels_above, frame.costs()[0].levels_above),
            (2, 2)
        );
    }

    #[test]
    fn a_merged_link_is_summed_before_it_is_rounded() {
        let frame = &frames(&junction(), 1 << 17, 1)[0];
        let ids = LinkIds { first: 1, last: 2 };
        let plain = CostRecord::new(ids, RoadType::HIGHWAY, 201);
        assert_eq!(
            frame.costs(),
            [CostRecord {
                levels_above: 1,
                signals: 1,
                deciseconds: Some(111),
                node: 1,
                ..plain
            }]
        );
    }

    #[test]
    fn every_link_has_its_twin_and_every_frame_fits_the_target() {
        let network = town(31);
        for tier in 0..3 {
            let frames = frames(&network, 2048, tier);
            assert!(frames.len() > 1);
            let mut ids = 0;
            for frame in &frames {
                assert!(frame.counts().size() <= 2048);
                for (node, end) in (0..frame.node_count())
                    .flat_map(|node| frame.links(node).iter().map(move |end| (node, end)))
                {
                    let (run, far) = (
                        frame.costs()[usize::from(end.cost)].ids,
                        &frames[usize::from(end.region)],
                    );
                    let mut twins = far.links(end.node.into()).iter();
                    let twin = twins
                        .find(|twin| far.costs()[usize::from(twin.cost)].ids == run)
                        .unwrap();
                    assert_eq!(
                        (twin.region, usize::from(twin.node), twin.backward),
                        (frame.region(), node, !end.backward)
                    );
                    ids += run.last - run.first + 1;
                }
            }
            assert_eq!(ids, 2 * 2 * 30 * if tier == 0 { 31 } else { 7 });
        }
    }

    #[test]
    fn the_formats_limits_hold_under_a_larger_target() {
        let frames = frames(&town(70), 2_000_000, 0);
        assert_eq!(frames.len(), 2);
        assert!(frames.iter().all(|frame| frame.counts().check().is_ok()));
    }
}
