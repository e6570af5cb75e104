//! Telegrams as pages to read.
