//! The latest change of each row, while that change is unseen.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::ChangeEntry;
use crate::hazards::{Category, RowKey, Text, prefecture_code};

type Group = BTreeMap<RowKey, Arc<ChangeEntry>>;

/// Every snapshot has its own copy. The marks are in groups, so that a copy shares the groups that did not change.
#[derive(Clone, Debug, Default)]
pub struct Marks(BTreeMap<(Category, Text), Arc<Group>>);

fn group_of(key: &RowKey) -> (Category, Text) {
    (key.category, prefecture_code(&key.subject).into())
}

impl Marks {
    pub fn get(&self, key: &RowKey) -> Option<&Arc<ChangeEntry>> {
        self.0.get(&group_of(key))?.get(key)
    }

    pub fn insert(&mut self, key: RowKey, entry: Arc<ChangeEntry>) {
        Arc::make_mut(self.0.entry(group_of(&key)).or_default()).insert(key, entry);
    }

    pub fn remove(&mut self, key: &RowKey) {
        if let Some(group) = self.0.get_mut(&group_of(key)).filter(|it| it.contains_key(key)) {
            Arc::make_mut(group).remove(key);
        }
    }

    /// In the order of the keys.
    pub fn iter(&self) -> impl Iterator<Item = (&RowKey, &Arc<ChangeEntry>)> {
        self.0.values().flat_map(|group| group.iter())
    }
}
