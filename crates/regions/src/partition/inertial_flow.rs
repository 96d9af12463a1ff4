//! Halves a graph by inertial flow: the least cut between its outer quarters along some direction.
//!
//! A large graph is shrunk first, and the cut found there is improved in a corridor around it, so
//! that the work stays in proportion to the graph's size.

use super::clusters::Clusters;
use super::graph::Graph;
use super::max_flow::{FlowNetwork, Role};

/// East, north and the two diagonals. Of equal cuts the first wins.
const DIRECTIONS: [(i64, i64); 4] = [(1, 0), (0, 1), (1, 1), (1, -1)];

/// The most vertices that are cut without shrinking them first.
const SMALL_GRAPH: usize = 600;

/// Vertices merged into one by each step of shrinking.
const SHRINK_FACTOR: u32 = 5;

/// The side of each vertex. If there are two vertices, neither side is empty.
pub(super) fn bisect(graph: &Graph) -> Vec<bool> {
    let mut flow = FlowNetwork::default();
    if graph.vertices.len() > SMALL_GRAPH {
        let clusters = Clusters::grow(graph, SHRINK_FACTOR, |_, _| true);
        // A scatter of islands does not shrink, but then there is hardly any flow to find.
        if 4 * clusters.members.len() <= 3 * graph.vertices.len() {
            let shrunk = clusters.contract(graph);
            return refine(
                graph,
                &clusters,
                &corridor(&shrunk, &bisect(&shrunk)),
                &mut flow,
            );
        }
    }
    best_direction(graph, &mut flow)
}

/// Frees the vertices at either end of a cut edge.
fn corridor(graph: &Graph, sides: &[bool]) -> Vec<Role> {
    let role = |(vertex, &side): (usize, &bool)| {
        let free = graph
            .arcs_of(vertex)
            .iter()
            .any(|arc| sides[arc.head as usize] != side);
        Role { side, free }
    };
    sides.iter().enumerate().map(role).collect()
}

fn refine(graph: &Graph, clusters: &Clusters, roles: &[Role], flow: &mut FlowNetwork) -> Vec<bool> {
    let roles: Vec<Role> = clusters
        .of
        .iter()
        .map(|&cluster| roles[cluster as usize])
        .collect();
    match flow.minimum_cut(graph, &roles, u64::MAX) {
        // A side that lies wholly in the corridor would be given up for a cut of nothing.
        Some((_, sides)) if 6 * lighter_side(graph, &sides) >= graph.weight() => sides,
        _ => roles.iter().map(|role| role.side).collect(),
    }
}

/// Takes the cut with the fewest edges for the weight that it splits off.
fn best_direction(graph: &Graph, flow: &mut FlowNetwork) -> Vec<bool> {
    let half = graph.weight() / 2;
    let mut best: Option<(u64, u64, Vec<bool>)> = None;
    for direction in DIRECTIONS {
        // One is added to every capacity, so that balance decides among cuts of nothing.
        let limit = best
            .as_ref()
            .map_or(u64::MAX, |(cost, weight, _)| cost * half / weight.max(&1));
        let Some((capacity, sides)) =
            flow.minimum_cut(graph, &roles_along(graph, direction), limit)
        else {
            continue;
        };
        let (cost, weight) = (capacity + 1, lighter_side(graph, &sides));
        if best
            .as_ref()
            .is_none_or(|(best_cost, best_weight, _)| cost * best_weight < best_cost * weight)
        {
            best = Some((cost, weight, sides));
        }
    }
    best.map(|(_, _, sides)| sides).unwrap_or_default()
}

fn roles_along(graph: &Graph, (east, north): (i64, i64)) -> Vec<Role> {
    let along = graph
        .vertices
        .iter()
        .map(|vertex| east * i64::from(vertex.point.x) + north * i64::from(vertex.point.y));
    let mut order: Vec<(i64, usize)> = along.zip(0..).collect();
    order.sort_unstable();
    let total = graph.weight();
    let mut roles = vec![
        Role {
            side: false,
            free: false
        };
        order.len()
    ];
    let mut before = 0;
    for (_, vertex) in order {
        let weight = u64::from(graph.vertices[vertex].weight);
        let after = total - before - weight;
        roles[vertex] = Role {
            side: before > 0 && (before > after || after == 0),
            free: 4 * before.min(after) >= total,
        };
        before += weight;
    }
    roles
}

fn lighter_side(graph: &Graph, sides: &[bool]) -> u64 {
    let mut weights = [0; 2];
    for (vertex, &side) in graph.vertices.iter().zip(sides) {
        weights[usize::from(side)] += u64::from(vertex.weight);
    }
    weights[0].min(weights[1])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A town with a slanting river, which only every twentieth row of streets crosses.
    fn town(side: i32) -> Graph {
        let west_bank = |(x, y): (i32, i32)| x < side * 2 / 5 + y / 7;
        Graph::grid(side, |a, b| {
            west_bank(a) == west_bank(b) || (a.1 == b.1 && a.1 % 20 == 3)
        })
    }

    #[test]
    fn a_small_town_is_cut_at_its_bridge() {
        let graph = town(20);
        assert_eq!(graph.cut_capacity(&bisect(&graph)), 1);
    }

    #[test]
    fn a_town_that_is_shrunk_twice_is_still_cut_at_its_bridges() {
        let graph = town(100);
        let sides = bisect(&graph);
        assert_eq!(graph.cut_capacity(&sides), 5);
        assert!(lighter_side(&graph, &sides) > 4000);
    }

    #[test]
    fn islands_are_halved_by_place() {
        let graph = Graph::grid(30, |_, _| false);
        let west: Vec<_> = graph
            .vertices
            .iter()
            .map(|vertex| vertex.point.x >= 15)
            .collect();
        assert_eq!(bisect(&graph), west);
    }

    #[test]
    fn two_vertices_at_one_point_are_parted() {
        let graph = Graph::from_edges(&[(5, 5); 2], &[(0, 1)]);
        assert_eq!(bisect(&graph), [false, true]);
    }
}
