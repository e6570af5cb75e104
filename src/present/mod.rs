//! Pages for people, shared by the screen and the command line. Knows no terminal.

pub mod certainty;
pub mod changes;
pub mod health;
pub mod layout;
pub mod page;
pub mod place;
pub mod reading;
pub mod report;
pub mod spreadsheet;
