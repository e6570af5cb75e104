//! Words and pages for people, shared by the screen and the command line. Knows no terminal.

pub mod doc;
pub mod page;
