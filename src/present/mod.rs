//! Words and pages for people, shared by the screen and the command line. Knows no terminal.

pub mod ash;
pub mod changes;
pub mod chart;
pub mod coverage;
pub mod doc;
pub mod glossary;
pub mod health;
pub mod layout;
pub mod page;
pub mod place;
pub mod reading;
pub mod volcano;
pub mod words;
