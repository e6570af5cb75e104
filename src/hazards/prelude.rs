//! The names that nearly every file of a hazard uses.

pub use std::cmp::Reverse;
pub use std::collections::{BTreeMap, BTreeSet};
pub use std::sync::Arc;

pub use compact_str::format_compact;
pub use jiff::{SignedDuration, Timestamp};
pub use serde::{Deserialize, Serialize};
pub use serde_json::{Value, json};

pub use crate::document::writer::{Writer, join};
pub use crate::document::{Block, Cell, Doc, Tone, words};
pub use crate::hazards::*;
pub use crate::lang::Lang;
pub(crate) use crate::lang::tr;
pub use crate::places::{Place, Places};
pub use crate::telegram::{Body, Telegram};
pub use crate::time::{jst, rfc3339, shifted};
