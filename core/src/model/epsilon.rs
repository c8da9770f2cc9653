//! Exact removal of epsilon arcs.
//!
//! A state's new row is its own arcs and final weight, plus the new row of each epsilon target,
//! weighted. Components of the epsilon graph are taken with targets first, so outside a cycle that
//! is a plain sum. All states on one cycle get the same *exits* (a symbol and a target, or
//! stopping), and the weights of each exit solve one linear system. The work is proportional to
//! the arcs that result.

use super::Plan;
use super::arc_list::{ArcList, EPSILON};
use super::limits::{MAX_ARCS, TOO_MANY_ARCS};
use crate::base::arena::Arena;
use crate::base::components::Components;
use crate::base::error::{Error, Result, Status};
use crate::base::solver::{Solver, SparseSpace};

/// The key of stopping. It sorts after that of every arc.
const STOP: u32 = u32::MAX;
const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Entry {
    exit: u64,
    weight: f64,
}

/// Where a state's row is in the pool.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Span {
    start: u32,
    end: u32,
}

struct Removal<'a> {
    /// The distinct keys of exits, sorted. An exit's number is its place here.
    keys: &'a mut [u32],
    /// For each exit, `ABSENT` or its column in the rows being made.
    column: &'a mut [u32],
    /// The exits of the component in hand.
    exits: &'a mut [u32],
    /// For each state, `ABSENT` or its place in the component in hand.
    place: &'a mut [u32],
    /// Where each finished state's row starts and ends in the pool.
    rows: &'a mut [Span],
    used: usize,
}

impl<'a> Removal<'a> {
    fn new(arena: &mut Arena<'a>, states: usize, arcs: usize) -> Self {
        Removal {
            keys: arena.take_dirty(arcs.saturating_add(1)),
            column: arena.take_dirty(arcs.saturating_add(1)),
            exits: arena.take_dirty(arcs.saturating_add(1)),
            place: arena.take_dirty(states),
            rows: arena.take_dirty(states),
            used: 0,
        }
    }

    fn list_keys(&mut self, arcs: &ArcList<'_>) {
        let keys = core::mem::take(&mut self.keys);
        for (arc, key) in keys.iter_mut().enumerate() {
            let emits = arc < arcs.len() && arcs.symbols[arc] != EPSILON;
            *key = if emits { arcs.key(arc) } else { STOP };
        }
        keys.sort_unstable();
        let mut kept = 1;
        for next in 1..keys.len() {
            keys[kept] = keys[next];
            kept += usize::from(keys[kept] != keys[kept - 1]);
        }
        self.keys = &mut keys[..kept];
        self.column.fill(ABSENT);
        self.place.fill(ABSENT);
    }

    /// Makes the rows of one component at the end of `pool`.
    fn close(&mut self, graph: &Graph<'_, '_>, members: &[u32], pool: &mut [Entry]) -> Result<()> {
        let states = || members.iter().map(|&member| member as usize).enumerate();
        states().for_each(|(place, state)| self.place[state] = place as u32);
        let (done, free) = pool.split_at_mut(self.used);
        let known = Known {
            keys: self.keys,
            place: self.place,
            rows: self.rows,
            pool: done,
        };

        let mut width = 0;
        for (_, state) in states() {
            known.terms(graph, state, |exit, _| {
                if core::mem::replace(&mut self.column[exit], 0) == ABSENT {
                    self.exits[width] = exit as u32;
                    width += 1;
                }
            });
        }
        let size = width.saturating_mul(members.len());
        if self.used.saturating_add(size) > MAX_ARCS + self.rows.len() {
            return Err(TOO_MANY_ARCS);
        }
        let (block, spare) = free.split_at_mut_checked(size).ok_or(Error::too_small(0))?;
        let exits = &mut self.exits[..width];
        exits.sort_unstable();
        for (column, &exit) in exits.iter().enumerate() {
            self.column[exit as usize] = column as u32;
        }
        for (place, state) in states() {
            let row = &mut block[place * width..][..width];
            row.iter_mut().zip(&*exits).for_each(|(entry, &exit)| {
                *entry = Entry {
                    exit: exit.into(),
                    weight: 0.0,
                }
            });
            known.terms(graph, state, |exit, weight| {
                row[self.column[exit] as usize].weight += weight;
            });
        }

        let first = members[0] as usize;
        let mut arena = Arena::new(bytemuck::cast_slice_mut(spare));
        close_cycles(graph, members, self.place, block, &mut arena)
            .map_err(|e| e.at_state(first))?;
        let underflows = |entry: &Entry| entry.weight < f64::MIN_POSITIVE;
        if !graph.epsilons(first).is_empty() && block.iter().any(underflows) {
            let cause = c"removing its epsilon arcs gives a probability below 1e-308";
            return Err(Error::new(Status::Limit, cause).at_state(first));
        }

        exits
            .iter()
            .for_each(|&exit| self.column[exit as usize] = ABSENT);
        for (_, state) in states() {
            self.place[state] = ABSENT;
            self.rows[state] = Span {
                start: self.used as u32,
                end: (self.used + width) as u32,
            };
            self.used += width;
        }
        Ok(())
    }
}

/// The model as it was given.
struct Graph<'g, 'a> {
    arcs: &'g ArcList<'a>,
    finals: &'g [f64],
}

impl Graph<'_, '_> {
    /// The places of a state's epsilon arcs, which end its row.
    fn epsilons(&self, state: usize) -> core::ops::Range<usize> {
        let row = self.arcs.row(state);
        row.start + self.arcs.symbols[row.clone()].partition_point(|&s| s != EPSILON)..row.end
    }
}

/// The rows made so far.
struct Known<'k> {
    keys: &'k [u32],
    place: &'k [u32],
    rows: &'k [Span],
    pool: &'k [Entry],
}

impl Known<'_> {
    /// Visits each way out of `state` that does not pass through its own component.
    fn terms(&self, graph: &Graph<'_, '_>, state: usize, mut visit: impl FnMut(usize, f64)) {
        let (arcs, epsilons) = (graph.arcs, graph.epsilons(state));
        for arc in arcs.row(state).start..epsilons.start {
            visit(
                self.keys.partition_point(|&key| key < arcs.key(arc)),
                arcs.weights[arc],
            );
        }
        if graph.finals[state] > 0.0 {
            visit(self.keys.len() - 1, graph.finals[state]);
        }
        for arc in epsilons.filter(|&arc| self.place[arcs.targets[arc] as usize] == ABSENT) {
            let Span { start, end } = self.rows[arcs.targets[arc] as usize];
            for &Entry { exit, weight } in &self.pool[start as usize..end as usize] {
                visit(exit as usize, arcs.weights[arc] * weight);
            }
        }
    }
}

fn cycle_layout<'a>(
    arena: &mut Arena<'a>,
    states: usize,
    arcs: usize,
) -> (SparseSpace<'a>, Solver<'a>, &'a mut [f64]) {
    (
        SparseSpace::new(arena, states, arcs),
        Solver::new(arena, states, arcs),
        arena.take_dirty(states),
    )
}

/// Adds to each row of `block` what it gains by going round the component first.
fn close_cycles(
    graph: &Graph<'_, '_>,
    members: &[u32],
    place: &[u32],
    block: &mut [Entry],
    arena: &mut Arena<'_>,
) -> Result<()> {
    let arcs = graph.arcs;
    let inner = |&member: &u32| {
        graph
            .epsilons(member as usize)
            .filter(|&arc| place[arcs.targets[arc] as usize] != ABSENT)
    };
    let count = members.iter().flat_map(inner).count();
    if count == 0 {
        return Ok(());
    }
    let (mut matrix, mut solver, values) = cycle_layout(arena, members.len(), count);
    arena.check()?;
    for (row, member) in members.iter().enumerate() {
        matrix.open(row);
        for arc in inner(member) {
            matrix.push(
                row,
                place[arcs.targets[arc] as usize] as usize,
                arcs.weights[arc],
            );
        }
    }
    let (matrix, width) = (matrix.finish(), block.len() / members.len());
    for column in 0..width {
        for (value, row) in values.iter_mut().zip(block.chunks(width)) {
            *value = row[column].weight;
        }
        solver.solve(matrix, values)?;
        for (value, row) in values.iter().zip(block.chunks_mut(width)) {
            row[column].weight = *value;
        }
    }
    Ok(())
}

/// Takes the most that [`remove`] can, and gives the most arcs that can result.
pub(super) fn reserve(arena: &mut Arena<'_>, plan: &Plan<'_>, symbols: usize) -> usize {
    let sources = plan.epsilon_arcs.min(plan.states);
    let exits = plan.arcs.min(plan.states.saturating_mul(symbols));
    let arcs = plan.arcs.saturating_add(sources.saturating_mul(exits));
    let entries = arcs.min(MAX_ARCS).saturating_add(plan.states);
    Removal::new(arena, plan.states, plan.arcs);
    Components::new(arena, plan.states);
    arena.take_dirty::<Entry>(entries.saturating_add(2));
    cycle_layout(arena, sources, plan.epsilon_arcs);
    ArcList::new(arena, plan.states, entries);
    entries
}

/// The same model with no epsilon arcs; `finals` is updated. A `BufferTooSmall` error has no size.
pub(super) fn remove<'a>(
    arcs: &ArcList<'_>,
    finals: &mut [f64],
    arena: &mut Arena<'a>,
) -> Result<ArcList<'a>> {
    let states = arcs.states();
    let mut removal = Removal::new(arena, states, arcs.len());
    let mut components = Components::new(arena, states);
    arena.check()?;
    removal.list_keys(arcs);

    let graph = Graph { arcs, finals };
    let pool = arena.scope().take_rest::<Entry>();
    let edges = |state: usize| &arcs.targets[graph.epsilons(state)];
    for root in 0..states {
        components.search(root, edges, |members| removal.close(&graph, members, pool))?;
    }

    // The same bytes again, now that their number is known.
    let pool = arena.take_dirty::<Entry>(removal.used);
    let mut closed = ArcList::new(arena, states, removal.used);
    arena.check()?;
    let mut count = 0;
    for (state, &Span { start, end }) in removal.rows.iter().enumerate() {
        for &Entry { exit, weight } in &pool[start as usize..end as usize] {
            match (removal.keys[exit as usize], weight) {
                (STOP, weight) => finals[state] = weight,
                (key, weight) => {
                    closed.set(count, (key >> 24) as u8, key & 0xFF_FFFF, weight);
                    count += 1;
                }
            }
        }
        closed.first[state + 1] = count as u32;
    }
    if count > MAX_ARCS {
        return Err(TOO_MANY_ARCS);
    }
    Ok(closed)
}
