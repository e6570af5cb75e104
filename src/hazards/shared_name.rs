//! A code and its name, held once for all the rows that have them. A storm has tens of thousands of rows in memory.

use std::cell::RefCell;
use std::ops::Deref;
use std::sync::Arc;

use foldhash::HashSet;
use serde::{Deserialize, Serialize};

use super::CodeName;

/// More than all areas and kinds. Events have names of their own, so the table starts afresh at this size.
const MOST_KNOWN: usize = 4096;

thread_local! {
    static KNOWN: RefCell<HashSet<Arc<CodeName>>> = RefCell::default();
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "CodeName")]
pub struct SharedName(Arc<CodeName>);

impl From<&CodeName> for SharedName {
    fn from(name: &CodeName) -> Self {
        KNOWN.with_borrow_mut(|known| {
            if let Some(shared) = known.get(name) {
                return Self(shared.clone());
            }
            if known.len() == MOST_KNOWN {
                known.clear();
            }
            let shared = Arc::new(name.clone());
            known.insert(shared.clone());
            Self(shared)
        })
    }
}

impl From<CodeName> for SharedName {
    fn from(name: CodeName) -> Self {
        Self::from(&name)
    }
}

impl Deref for SharedName {
    type Target = CodeName;

    fn deref(&self) -> &CodeName {
        &self.0
    }
}
