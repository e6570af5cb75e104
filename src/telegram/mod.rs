//! The telegram layer.
