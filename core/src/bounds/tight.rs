//! The best single string from each state, and the window that it gives.
