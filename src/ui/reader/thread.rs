//! The queue of queries, and the thread that answers them.

use std::mem::discriminant;
use std::sync::{Arc, Mutex, mpsc as blocking};
use std::time::{Duration, Instant};

use tokio::sync::mpsc;

use super::{Query, QueryResult, QueryService};
use crate::archive::{Filter, InterruptHandle};
use crate::process::give_back_memory;

/// A query that takes this long has parsed a large telegram, whose memory is worth releasing.
const LARGE_WORK: Duration = Duration::from_millis(20);

pub struct QueryThread {
    queue: Arc<Mutex<QueryQueue>>,
    wake: blocking::SyncSender<()>,
    interrupter: InterruptHandle,
    pub answers: mpsc::Receiver<QueryResult>,
}

#[derive(Default)]
struct QueryQueue {
    waiting: Vec<Query>,
    /// The running search. It is cleared when its result is no longer wanted.
    searching: Option<Filter>,
}

impl QueryQueue {
    fn next(&mut self) -> Option<Query> {
        let query = (!self.waiting.is_empty()).then(|| self.waiting.remove(0))?;
        self.searching =
            if let Query::History { filter, .. } = &query { Some(filter.clone()) } else { None };
        Some(query)
    }
}

impl QueryThread {
    pub fn spawn(mut queries: QueryService) -> std::io::Result<Self> {
        let queue = Arc::new(Mutex::new(QueryQueue::default()));
        let (wake, woken) = blocking::sync_channel(1);
        let (sender, answers) = mpsc::channel(4);
        let (shared, interrupter) = (Arc::clone(&queue), queries.archive.interrupter());
        std::thread::Builder::new().name("reader".into()).spawn(move || {
            let next = || shared.lock().ok()?.next();
            for query in woken.iter().flat_map(|()| std::iter::from_fn(next)) {
                let is_search = matches!(query, Query::History { .. });
                let began = Instant::now();
                let answer = queries.answer(query);
                let was_dropped = is_search
                    && shared.lock().is_ok_and(|mut queue| queue.searching.take().is_none());
                if !was_dropped && sender.blocking_send(answer).is_err() {
                    break;
                }
                if !is_search && began.elapsed() >= LARGE_WORK {
                    give_back_memory();
                }
            }
        })?;
        Ok(Self { queue, wake, interrupter, answers })
    }

    /// A query replaces a waiting query of the same kind, unless it saves a file.
    pub fn ask(&self, query: Query) {
        if let Ok(mut queue) = self.queue.lock() {
            // The user has typed on, so the search for the shorter text is of no use.
            if let Query::History { filter, .. } = &query
                && queue.searching.take_if(|running| running != filter).is_some()
            {
                self.interrupter.interrupt();
            }
            let is_task = query.is_task();
            queue.waiting.retain(|other| {
                *other != query && (is_task || discriminant(other) != discriminant(&query))
            });
            queue.waiting.push(query);
        }
        #[expect(clippy::let_underscore_must_use, reason = "if it is full, the thread is awake")]
        let _ = self.wake.try_send(());
    }
}
