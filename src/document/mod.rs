//! The model of a page before layout. The text is raw: layout wraps it and removes unprintable characters.

pub mod chart;
pub mod facts;
pub mod glossary;
pub mod quake;
pub mod reports;
pub mod words;
pub mod writer;

/// The colour class of a piece of text, from least to most severe. A tone has the same colour everywhere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tone {
    /// Background, expired or lifted.
    Faint,
    #[default]
    Plain,
    /// Volcano level 1.
    Calm,
    /// Level 2.
    Advisory,
    /// Volcano level 3.
    Restricted,
    /// Level 3.
    Warning,
    /// Level 4.
    Urgent,
    /// Volcano level 5, which JMA gives the colour of level 4.
    Evacuation,
    /// Level 5.
    Emergency,
}

impl Tone {
    /// Whether the tone is drawn as a coloured block.
    pub fn is_level(self) -> bool {
        self >= Self::Calm
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cell {
    pub text: String,
    pub tone: Tone,
}

impl Cell {
    pub fn new(text: impl Into<String>, tone: Tone) -> Self {
        Self { text: text.into(), tone }
    }

    pub fn plain(text: impl Into<String>) -> Self {
        Self::new(text, Tone::Plain)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Block {
    Heading(String),
    /// Prose; may hold line breaks.
    Text(String),
    /// A label and its values on one line, wrapped under the first value.
    Field(String, Vec<Cell>),
    /// Rows under a header row. The first column labels the row; columns that do not fit
    /// continue in a second table below.
    Grid(Vec<Vec<Cell>>),
}

pub type Doc = Vec<Block>;
