//! The places layer.
