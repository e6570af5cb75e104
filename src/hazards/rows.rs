//! A board's rows, in the order of their keys: by category, then by place.

use std::sync::Arc;

use super::{Category, Row, RowKey};

#[derive(Debug, Default)]
pub struct Rows(Vec<(RowKey, Arc<Row>)>);

impl Rows {
    /// Of two rows with the same key, the later is kept. Rows unchanged since `earlier` are shared, not copied.
    pub fn new(rows: Vec<Row>, earlier: &Self) -> Self {
        let mut earlier = MergeCursor::new(earlier.iter());
        let mut keys: Vec<(RowKey, usize)> = rows.iter().map(Row::key).zip(0..).collect();
        keys.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.cmp(&a.1)));
        keys.dedup_by(|a, b| a.0 == b.0);
        let shared = |(key, index): (RowKey, usize)| {
            let same = earlier.find(&key).filter(|row| ***row == rows[index]).cloned();
            (key, same.unwrap_or_else(|| Arc::new(rows[index].clone())))
        };
        Self(keys.into_iter().map(shared).collect())
    }

    /// The rows of several boards that share no key.
    pub fn joined<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all: Vec<_> = parts.into_iter().flat_map(|it| it.0.iter().cloned()).collect();
        all.sort_by(|a, b| a.0.cmp(&b.0));
        Self(all)
    }

    pub fn get(&self, key: &RowKey) -> Option<&Arc<Row>> {
        self.0.binary_search_by(|(other, _)| other.cmp(key)).ok().map(|index| &self.0[index].1)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&RowKey, &Arc<Row>)> {
        self.0.iter().map(|(key, row)| (key, row))
    }

    pub fn keyed(&self, category: Category) -> impl Iterator<Item = &(RowKey, Arc<Row>)> {
        self.with_prefix(category, "").iter()
    }

    /// The rows of one category whose subject's code starts with `prefix`.
    pub fn with_prefix(&self, category: Category, prefix: &str) -> &[(RowKey, Arc<Row>)] {
        let start =
            self.0.partition_point(|(key, _)| (key.category, &*key.subject) < (category, prefix));
        let rest = &self.0[start..];
        &rest[..rest.partition_point(|(key, _)| {
            key.category == category && key.subject.starts_with(prefix)
        })]
    }

    pub fn of(&self, category: Category) -> impl Iterator<Item = &Arc<Row>> {
        self.keyed(category).map(|(_, row)| row)
    }

    /// The rows of one category and subject.
    pub fn on(&self, category: Category, subject: &str) -> impl Iterator<Item = &Row> {
        let start =
            self.0.partition_point(|(key, _)| (key.category, &*key.subject) < (category, subject));
        let rest = self.0[start..].iter();
        rest.take_while(move |(key, _)| key.category == category && key.subject == subject)
            .map(|it| &*it.1)
    }
}

/// Looks up ascending keys in a sorted sequence, in a single pass.
pub struct MergeCursor<I: Iterator>(std::iter::Peekable<I>);

impl<'a, T, I: Iterator<Item = (&'a RowKey, T)>> MergeCursor<I> {
    pub fn new(sorted: I) -> Self {
        Self(sorted.peekable())
    }

    pub fn find(&mut self, key: &RowKey) -> Option<T> {
        loop {
            match self.0.peek()?.0.cmp(key) {
                std::cmp::Ordering::Less => drop(self.0.next()),
                std::cmp::Ordering::Equal => return self.0.next().map(|(_, value)| value),
                std::cmp::Ordering::Greater => return None,
            }
        }
    }
}
