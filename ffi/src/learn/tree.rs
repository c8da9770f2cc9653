//! The prediction suffix tree of a suffix automaton.

use core::ffi::{c_char, c_void};

use kmps_core::learn::Tree;
use kmps_core::{Error, Result};

use crate::boundary::{
    Handle, Origin, bytes, call, copy_out, disjoint, handle, handle_size, held, output, place_from,
    region, slice_mut,
};
use crate::model::kmps_model;
use crate::status::{kmps_error, kmps_status};

/// A prediction suffix tree. Immutable; its model must outlive it. Nodes are numbered by the length
/// of their contexts, so 0 is the root.
pub struct kmps_tree(Tree<'static>);

impl Handle for kmps_tree {
    const TAG: [u8; 4] = *b"tree";
    const ROOM: usize = 448;
}

/// In `kmps_node_info`: no parent, or no state.
pub const KMPS_TREE_NONE: u32 = 0xFFFF_FFFF;

/// Facts about one node of a tree.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_node_info {
    /// The probability of each symbol in the alphabet's order, then of stopping; inside the tree's
    /// memory.
    pub probabilities: *const f64,
    /// The node of this context without its oldest symbol; `KMPS_TREE_NONE` for the root.
    pub parent: u32,
    /// The model's state with this context, or `KMPS_TREE_NONE`.
    pub state: u32,
    /// Zero.
    pub reserved: [u32; 4],
}

impl kmps_tree {
    fn node(&self, node: u32) -> Result<usize> {
        let node = Some(node as usize).filter(|&node| node < self.0.nodes());
        node.ok_or(Error::argument(c"there is no such node"))
    }
}

/// The memory that `kmps_tree_build` needs. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_tree_size(
    model: *const kmps_model,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(handle_size::<kmps_tree>(Tree::size(&handle(model)?.0)));
            Ok(())
        })
    }
}

/// Builds in `memory` the tree of a model whose states are named by their contexts, as learned ones
/// are, and gives its number of nodes. Any other model is `KMPS_ERROR_UNSUPPORTED`.
/// Cost: linear in the tree, if every node is a state.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_tree_build(
    model: *const kmps_model,
    memory: *mut c_void,
    size: usize,
    tree: *mut *const kmps_tree,
    nodes: *mut u32,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(memory, size), region(tree, 1), region(nodes, 1)],
                &[],
            )?;
            let origin = Origin::parent(model)?;
            let (model, tree, nodes) = (&handle(model)?.0, output(tree)?, output(nodes)?);
            let built = place_from(origin, memory, size, |rest| {
                Tree::new(model, rest).map(kmps_tree)
            })?;
            nodes.write(handle(built)?.0.nodes() as u32);
            tree.write(built);
            Ok(())
        })
    }
}

/// Fills `info` for one node. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_tree_node(
    tree: *const kmps_tree,
    node: u32,
    info: *mut kmps_node_info,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (node, tree) = (handle(tree)?.node(node)?, &handle(tree)?.0);
            let or_none = |number: Option<usize>| number.map_or(KMPS_TREE_NONE, |n| n as u32);
            output(info)?.write(kmps_node_info {
                probabilities: tree.probabilities(node).as_ptr(),
                parent: or_none(tree.parent(node)),
                state: or_none(tree.state(node)),
                reserved: [0; 4],
            });
            Ok(())
        })
    }
}

/// Copies a node's context, spelt as a state's name, with no terminator. If `capacity` is too small
/// (it may be 0), the error gives the length. Cost: linear in that length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_tree_name(
    tree: *const kmps_tree,
    node: u32,
    name: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(name, capacity)], &[held(tree)?])?;
            let (tree, length) = (handle(tree)?, output(length)?);
            let spelt = tree.0.name(tree.node(node)?);
            length.write(copy_out(spelt, slice_mut(name.cast(), capacity)?)?);
            Ok(())
        })
    }
}

/// The node that predicts what follows `history`, a record so far. Cost: linear in its length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_tree_find(
    tree: *const kmps_tree,
    history: *const c_char,
    length: usize,
    node: *mut u32,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let found = handle(tree)?.0.find(bytes(history, length)?);
            output(node)?.write(found as u32);
            Ok(())
        })
    }
}
