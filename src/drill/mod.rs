//! The drill layer.
