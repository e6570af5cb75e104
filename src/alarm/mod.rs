//! The alarm layer.
