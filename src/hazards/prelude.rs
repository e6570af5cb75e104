//! The names that nearly every file of a hazard uses.

pub use jiff::{SignedDuration, Timestamp};
pub use serde::{Deserialize, Serialize};
pub use serde_json::{Value, json};

pub use crate::document::writer::Writer;
pub use crate::document::{Block, Cell, Doc, Tone, words};
pub use crate::hazards::*;
pub use crate::lang::Lang;
pub(crate) use crate::lang::tr;
pub use crate::places::{Place, Places};
pub use crate::telegram::{Body, Telegram};
pub use crate::time::{rfc3339, shifted};
