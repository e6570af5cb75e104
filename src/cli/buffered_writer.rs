//! `follow`'s two outputs. Each is written by a thread of its own, so that one that stalls or fails
//! holds up neither receiving nor alarms.

use std::io::{ErrorKind, Write};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use tokio::sync::Notify;

use crate::lang::{Lang, Phrase, tr};
use crate::text::printable;

/// Weeks of changes.
const MOST_WAITING: usize = 64 << 20;
/// How long a reader may hold up the exit without taking anything.
const LAST_LINES: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub struct BufferedWriter {
    lines: mpsc::Sender<String>,
    shared: Arc<Shared>,
    /// Where its own troubles are told.
    log: Option<Box<Self>>,
    lang: Lang,
}

#[derive(Default)]
struct Shared {
    waiting_bytes: AtomicUsize,
    waiting_lines: AtomicUsize,
    /// Since the last line that was written.
    lost: AtomicUsize,
    closed: Notify,
}

impl BufferedWriter {
    pub fn new(
        mut out: impl Write + Send + 'static,
        log: Option<Self>,
        lang: Lang,
    ) -> std::io::Result<Self> {
        let (lines, queue) = mpsc::channel::<String>();
        let outlet = Self { lines, shared: Arc::default(), log: log.map(Box::new), lang };
        let own = outlet.clone();
        std::thread::Builder::new().name("output".into()).spawn(move || {
            for line in queue {
                match out.write_all(line.as_bytes()).and_then(|()| out.flush()) {
                    Ok(()) => own.tell_of_loss(0),
                    Err(error) if error.kind() == ErrorKind::BrokenPipe => {
                        own.shared.closed.notify_one()
                    }
                    Err(error) => own.lose(&error.into()),
                }
                own.shared.waiting_bytes.fetch_sub(line.len(), SeqCst);
                own.shared.waiting_lines.fetch_sub(1, SeqCst);
            }
        })?;
        Ok(outlet)
    }

    pub fn print(&self, line: String) {
        if self.shared.waiting_bytes.load(SeqCst) > MOST_WAITING {
            return self.lose(&Phrase::new("読み取るプログラムがありません", "nothing reads it"));
        }
        self.shared.waiting_bytes.fetch_add(line.len(), SeqCst);
        self.shared.waiting_lines.fetch_add(1, SeqCst);
        #[expect(clippy::let_underscore_must_use, reason = "the receiving thread never ends")]
        let _ = self.lines.send(line);
    }

    pub fn tell(&self, message: impl AsRef<str>) {
        self.print(format!("hinomi: {}\n", printable(message.as_ref())));
    }

    /// Completes when the reader has all that it wanted, as with `| head`.
    pub async fn closed(&self) {
        self.shared.closed.notified().await;
    }

    /// Waits for as long as the reader goes on taking lines.
    pub fn finish(&self) {
        let (mut left, mut moved) = (usize::MAX, Instant::now());
        while left > 0 && moved.elapsed() < LAST_LINES {
            if std::mem::replace(&mut left, self.shared.waiting_lines.load(SeqCst)) != left {
                moved = Instant::now();
            }
            std::thread::sleep(Duration::from_millis(2));
        }
        self.tell_of_loss(left);
    }

    fn lose(&self, cause: &Phrase) {
        let cause = cause.text(self.lang);
        if let (0, Some(log)) = (self.shared.lost.fetch_add(1, SeqCst), &self.log) {
            log.tell(tr!(
                self.lang,
                "標準出力に書き込めません: {cause}。受信とアラームは続けます",
                "standard output cannot be written ({cause}); receiving and alarms go on"
            ));
        }
    }

    fn tell_of_loss(&self, more: usize) {
        if let (lost @ 1.., Some(log)) = (self.shared.lost.swap(0, SeqCst) + more, &self.log) {
            log.tell(tr!(
                self.lang,
                "出力できなかった変化が {lost}件あります",
                "changes that were not printed: {lost}"
            ));
        }
    }
}
