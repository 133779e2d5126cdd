//! Points that stand for a thick or crowded line, and their neighbours.

use std::collections::HashMap;

use glam::DVec3;

/// So many neighbours reach past the points of one strand to those of the next.
const NEIGHBOURS: usize = 10;

/// Some of the points, no two within `radius`, such that every point is within that of one.
pub(super) fn spaced(points: &[DVec3], radius: f64) -> Vec<DVec3> {
    clusters(points, radius).into_iter().map(|cluster| cluster.leader).collect()
}

/// For each of those, the centroid of the points nearest to it, which averages out the noise.
pub(super) fn centroids(points: &[DVec3], radius: f64) -> Vec<DVec3> {
    let centroids: Vec<DVec3> = clusters(points, radius).iter().map(|cluster| cluster.sum / cluster.count).collect();
    // Leaders on the two edges of a thick line have their centroids side by side.
    spaced(&centroids, radius / 2.0)
}

struct Cluster {
    leader: DVec3,
    sum: DVec3,
    count: f64,
}

fn clusters(points: &[DVec3], radius: f64) -> Vec<Cluster> {
    // A ball meets at most two cells of its own diameter along each axis.
    let cell = |place: DVec3| (place / (2.0 * radius)).floor().to_array().map(|coordinate| coordinate as i64);
    let mut grid: HashMap<[i64; 3], Vec<usize>> = HashMap::new();
    let mut clusters: Vec<Cluster> = Vec::new();
    for &point in points {
        let near = grid.get(&cell(point)).into_iter().flatten();
        let gaps = near.map(|&index| (clusters[index].leader.distance_squared(point), index));
        match gaps.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|nearest| nearest.0 < radius * radius) {
            Some((_, index)) => {
                clusters[index].sum += point;
                clusters[index].count += 1.0;
            }
            None => {
                let [x, y, z] = cell(point - radius);
                for corner in 0..8 {
                    let key = [x + (corner & 1), y + (corner >> 1 & 1), z + (corner >> 2)];
                    grid.entry(key).or_default().push(clusters.len());
                }
                clusters.push(Cluster { leader: point, sum: point, count: 1.0 });
            }
        }
    }
    clusters
}

/// The nearest few of the other nodes to each, the nearest first. It sweeps along x, the longest axis of a scan.
pub(super) fn neighbours(nodes: &[DVec3]) -> Vec<Vec<usize>> {
    let mut by_x: Vec<usize> = (0..nodes.len()).collect();
    by_x.sort_by(|&a, &b| nodes[a].x.total_cmp(&nodes[b].x));
    let mut lists = vec![Vec::new(); nodes.len()];
    for (rank, &node) in by_x.iter().enumerate() {
        let mut nearest: Vec<(f64, usize)> = Vec::with_capacity(NEIGHBOURS + 1);
        let mut is_in_reach = |other: &usize| {
            let step = nodes[*other] - nodes[node];
            let reach = nearest.get(NEIGHBOURS - 1).map_or(f64::INFINITY, |furthest| furthest.0);
            if step.length_squared() < reach {
                let place = nearest.partition_point(|near| near.0 <= step.length_squared());
                nearest.insert(place, (step.length_squared(), *other));
                nearest.truncate(NEIGHBOURS);
            }
            step.x * step.x < reach
        };
        let mut later = by_x[rank + 1..].iter();
        let mut earlier = by_x[..rank].iter().rev();
        while later.next().is_some_and(&mut is_in_reach) | earlier.next().is_some_and(&mut is_in_reach) {}
        lists[node] = nearest.into_iter().map(|near| near.1).collect();
    }
    lists
}
