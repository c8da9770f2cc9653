//! Weight pushing. With `B(q)` the sum over all paths from `q` to a stop, an arc from `q` to `r` is
//! multiplied by `B(r) / B(q)`, a final weight divided by `B(q)`, and an initial one multiplied by
//! it. Every string keeps its weight, and every state's weights then sum to 1.

use kmps_core::Status;
use kmps_core::model::path_sums::{Graph, MAX_LOG};

use super::acceptor::{Acceptor, Arc};
use crate::failure::Result;
use crate::memory::allocate;

pub(super) struct Potentials {
    /// The log of `B` for each state; `-inf` for one that no string passes through.
    logs: Vec<f64>,
    /// The log of the sum over all strings.
    pub(super) log_total: f64,
    /// Whether initial weights are divided by that sum.
    pub(super) removes_total: bool,
}

struct Edge {
    from: u32,
    to: u32,
    weight: f64,
}

impl Potentials {
    /// `None` if the sum over all strings is infinite.
    pub(super) fn of(acceptor: &Acceptor<'_, '_>, stops: &[f64]) -> Result<Option<Self>> {
        // One more state, the last, has the initial weights as its arcs.
        let entrance = stops.len();
        let mut edges = Vec::new();
        for arc in acceptor.arcs() {
            let arc = arc?;
            edges.push(Edge {
                from: arc.from.unwrap_or(entrance) as u32,
                to: arc.to as u32,
                weight: arc.weight.probability(acceptor.job.reader)?,
            });
        }
        edges.retain(|edge| edge.weight > 0.0);
        edges.sort_by_key(|edge| edge.from);
        let first_arc: Vec<_> = (0..=entrance as u32 + 1)
            .map(|state| edges.partition_point(|edge| edge.from < state) as u32)
            .collect();
        let (targets, weights): (Vec<_>, Vec<_>) =
            edges.into_iter().map(|edge| (edge.to, edge.weight)).unzip();
        let graph = Graph {
            first_arc: &first_arc,
            targets: &targets,
            weights: &weights,
        };
        let reached = reachable(&graph, entrance);

        // A loop that no string passes through may sum to anything.
        let mut weights = weights.clone();
        let mut logs = [stops, &[f64::NEG_INFINITY]].concat();
        for (state, log) in logs.iter_mut().enumerate() {
            if !reached[state] {
                *log = f64::NEG_INFINITY;
                weights[first_arc[state] as usize..first_arc[state + 1] as usize].fill(0.0);
            } else if *log > MAX_LOG {
                return Ok(None);
            } else if *log < -MAX_LOG {
                acceptor.stop_probability(state, *log)?;
                *log = f64::NEG_INFINITY;
            }
        }
        let graph = Graph {
            weights: &weights,
            ..graph
        };
        match graph.sum_paths(&mut logs, &mut allocate(graph.size())?) {
            Ok(()) => Ok(logs.pop().map(|log_total| Potentials {
                logs,
                log_total,
                removes_total: false,
            })),
            Err(error) if error.status() == Status::NoConvergence => Ok(None),
            Err(error) => Err(acceptor.job.file.explain(error)),
        }
    }

    /// The log of the arc's pushed weight.
    pub(super) fn arc(&self, arc: &Arc<'_>) -> f64 {
        let before = match arc.from {
            Some(from) => self.logs[from],
            None if self.removes_total => self.log_total,
            None => 0.0,
        };
        divided(arc.weight.log + self.logs[arc.to], before)
    }

    /// The log of the state's pushed final weight.
    pub(super) fn stop(&self, state: usize, log: f64) -> f64 {
        divided(log, self.logs[state])
    }
}

fn divided(log: f64, divisor: f64) -> f64 {
    match divisor {
        f64::NEG_INFINITY => divisor,
        _ => log - divisor,
    }
}

fn reachable(graph: &Graph<'_>, start: usize) -> Vec<bool> {
    let (mut reached, mut waiting) = (vec![false; graph.first_arc.len() - 1], vec![start]);
    reached[start] = true;
    while let Some(state) = waiting.pop() {
        let arcs = graph.first_arc[state] as usize..graph.first_arc[state + 1] as usize;
        let targets = graph.targets[arcs].iter().map(|&to| to as usize);
        waiting.extend(targets.filter(|&to| !std::mem::replace(&mut reached[to], true)));
    }
    reached
}
