//! River floods and bulletins.

use std::sync::Arc;

use jiff::Timestamp;

use super::{Detail, Row};
use crate::digest::{Content, Digest, Pair};

pub fn read(standing: &[&Arc<Digest>], now: Timestamp, rows: &mut Vec<Row>) {
    let mut bulletins = Vec::new();
    for digest in standing {
        match &digest.content {
            Content::River(river) => rows.extend(river.severity().map(|severity| {
                let detail = Detail::River {
                    event: digest.scope.clone(),
                    severity,
                    areas: river.areas.clone(),
                };
                Row::new(digest, &river.river, &river.kind, detail)
            })),
            Content::Bulletin(bulletin) => {
                let detail = Detail::Bulletin {
                    headline: bulletin.headline.clone(),
                    areas: bulletin.areas.clone(),
                };
                let subject = Pair::new(&bulletin.event, &bulletin.title);
                bulletins.push(Row::new(digest, &subject, &Pair::default(), detail));
            }
            _ => {}
        }
    }
    // A record rainfall comes as both types under one key. The VPBS50 names the cities, so it goes last and stays.
    bulletins.sort_by_key(|row| row.type_code == "VPBS50");
    rows.extend(bulletins.into_iter().filter(|row| !row.has_run_out(now)));
}
