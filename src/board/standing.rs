//! Which telegram rules each stream.

use std::collections::HashMap;
use std::sync::Arc;

use crate::hazards::{Digest, Moment, Text};

/// The newest telegram of each stream, less those whose whole scope was cancelled later. Oldest first.
pub fn heads(telegrams: &[Arc<Digest>], moment: Moment) -> Vec<Arc<Digest>> {
    let mut newest: HashMap<Text, &Arc<Digest>> = HashMap::new();
    let counted = telegrams
        .iter()
        .filter(|digest| digest.is_drill() == moment.drill && digest.press <= moment.horizon);
    for digest in counted {
        for stream in digest.streams() {
            let head = newest.entry(stream).or_insert(digest);
            if digest.order() > head.order() {
                *head = digest;
            }
        }
    }
    let withdrawn = |digest: &Digest| {
        newest
            .get(&digest.scope_stream())
            .is_some_and(|head| head.is_cancellation() && head.order() > digest.order())
    };
    let mut heads: Vec<_> =
        newest.values().filter(|digest| !withdrawn(digest)).map(|d| Arc::clone(d)).collect();
    heads.sort_by(|a, b| a.order().cmp(&b.order()));
    heads.dedup_by(|a, b| a.id == b.id);
    heads
}
