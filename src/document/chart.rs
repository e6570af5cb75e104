//! What a row puts on a map, before it is drawn.

use super::Tone;
use crate::places::{Circle, Point};
use crate::telegram::Str;

#[derive(Debug, Default)]
pub struct Chart {
    /// City-level areas to colour, by code.
    pub areas: Vec<(Str, Tone)>,
    /// Later discs are drawn over earlier discs.
    pub discs: Vec<(Circle, Tone)>,
    pub rings: Vec<(Circle, Tone)>,
    pub track: Vec<Point>,
    pub pins: Vec<Pin>,
    /// What the chart's colours mean.
    pub legend: Vec<(Tone, String)>,
}

#[derive(Debug)]
pub struct Pin {
    pub at: Point,
    pub sign: char,
    pub label: String,
}
