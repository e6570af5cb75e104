//! The screen.

mod map;
