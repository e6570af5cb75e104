//! Which telegram rules each stream.

use std::collections::HashMap;
use std::sync::Arc;

use super::{List, Moment};
use crate::digest::{Content, Digest, Hazard, Text};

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

pub fn speaks_for(digest: &Digest, list: List) -> bool {
    match (&digest.content, list) {
        (Content::Warnings(_), List::Warnings | List::Landslides) => {
            Hazard::carried_by(&digest.type_code)
                .any(|hazard| (hazard == Hazard::Landslide) == (list == List::Landslides))
        }
        (Content::Levels(_), List::Volcanoes)
        | (Content::Eruption(_), List::Eruptions)
        | (Content::Ash(_), List::Ash)
        | (Content::AshWarnings(_), List::AshWarnings)
        | (Content::River(_), List::Rivers)
        | (Content::Bulletin(_), List::Bulletins) => true,
        _ => false,
    }
}
