//! Strongly connected components, by Tarjan's algorithm with an explicit stack.

use super::arena::Arena;

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Frame {
    node: u32,
    /// Its place in `open`.
    place: u32,
    /// The edges followed so far.
    followed: u32,
}

/// The working memory of a search for components: 20 bytes a node.
pub(crate) struct Components<'a> {
    /// The least visit number reachable from each open node, or `UNSEEN` or `DONE`.
    low: &'a mut [u32],
    /// Nodes whose component is not complete, in the order met.
    open: &'a mut [u32],
    /// The depth-first path.
    path: &'a mut [Frame],
}

impl<'a> Components<'a> {
    pub(crate) fn new(arena: &mut Arena<'a>, nodes: usize) -> Self {
        Components {
            low: arena.take(nodes),
            open: arena.take_dirty(nodes),
            path: arena.take_dirty(nodes),
        }
    }

    /// Forgets all visits, for a new graph of this many nodes.
    pub(crate) fn reset(&mut self, nodes: usize) {
        self.low[..nodes].fill(UNSEEN);
    }

    /// Calls `visit` with each component that `root` reaches and no earlier call has visited. A
    /// component comes after all those it leads to, and lists its nodes in depth-first order.
    pub(crate) fn search<'g, E>(
        &mut self,
        root: usize,
        edges: impl Fn(usize) -> &'g [u32],
        mut visit: impl FnMut(&[u32]) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.low[root] != UNSEEN {
            return Ok(());
        }
        let (mut open, mut depth) = (0, 0);
        let mut entering = Some(root as u32);
        loop {
            if let Some(node) = entering.take() {
                // A node's visit number is its place in `open`, from 1.
                self.open[open] = node;
                self.path[depth] = Frame {
                    node,
                    place: open as u32,
                    followed: 0,
                };
                (open, depth) = (open + 1, depth + 1);
                self.low[node as usize] = open as u32;
            }
            let Some(Frame {
                node,
                place,
                followed,
            }) = self.path[..depth].last_mut()
            else {
                return Ok(());
            };
            let (node, place) = (*node as usize, *place as usize);
            for &next in &edges(node)[*followed as usize..] {
                if self.low[next as usize] == UNSEEN {
                    entering = Some(next);
                    break;
                }
                self.low[node] = self.low[node].min(self.low[next as usize]);
                *followed += 1;
            }
            if entering.is_none() {
                depth -= 1;
                if self.low[node] as usize == place + 1 {
                    let members = &self.open[place..open];
                    members.iter().for_each(|&m| self.low[m as usize] = DONE);
                    visit(members)?;
                    open = place;
                }
            }
        }
    }
}
