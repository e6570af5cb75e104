//! `follow`'s two outputs. Each has its own thread, so that a stalled or failing output
//! holds up neither receiving nor alarms.

use std::io::{ErrorKind, Write};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use tokio::sync::Notify;

use crate::lang::{Lang, Phrase, tr};
use crate::text::printable;

/// Enough for weeks of changes.
const MAX_WAITING_BYTES: usize = 64 << 20;
/// How long a reader may hold up the exit without taking anything.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub struct BufferedWriter {
    lines: mpsc::Sender<String>,
    backlog: Arc<PendingOutput>,
    /// Where this writer's own failures are reported.
    log: Option<Box<Self>>,
    lang: Lang,
}

#[derive(Default)]
struct PendingOutput {
    waiting_bytes: AtomicUsize,
    waiting_lines: AtomicUsize,
    /// The lines lost since the last line that was written.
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
        let writer = Self { lines, backlog: Arc::default(), log: log.map(Box::new), lang };
        let own = writer.clone();
        std::thread::Builder::new().name("output".into()).spawn(move || {
            for line in queue {
                match out.write_all(line.as_bytes()).and_then(|()| out.flush()) {
                    Ok(()) => own.report_lost_lines(0),
                    Err(error) if error.kind() == ErrorKind::BrokenPipe => {
                        own.backlog.closed.notify_one()
                    }
                    Err(error) => own.lose(&error.into()),
                }
                own.backlog.waiting_bytes.fetch_sub(line.len(), SeqCst);
                own.backlog.waiting_lines.fetch_sub(1, SeqCst);
            }
        })?;
        Ok(writer)
    }

    pub fn print(&self, line: String) {
        if self.backlog.waiting_bytes.load(SeqCst) > MAX_WAITING_BYTES {
            return self.lose(&Phrase::new("読み取るプログラムがありません", "nothing reads it"));
        }
        self.backlog.waiting_bytes.fetch_add(line.len(), SeqCst);
        self.backlog.waiting_lines.fetch_add(1, SeqCst);
        #[expect(clippy::let_underscore_must_use, reason = "the receiving thread never ends")]
        let _ = self.lines.send(line);
    }

    pub fn tell(&self, message: impl AsRef<str>) {
        self.print(format!("hinomi: {}\n", printable(message.as_ref())));
    }

    /// Completes when the reader closes the pipe, as `| head` does.
    pub async fn closed(&self) {
        self.backlog.closed.notified().await;
    }

    /// Waits for as long as the reader goes on taking lines.
    pub fn finish(&self) {
        let (mut left, mut moved) = (usize::MAX, Instant::now());
        while left > 0 && moved.elapsed() < SHUTDOWN_GRACE {
            if std::mem::replace(&mut left, self.backlog.waiting_lines.load(SeqCst)) != left {
                moved = Instant::now();
            }
            std::thread::sleep(Duration::from_millis(2));
        }
        self.report_lost_lines(left);
    }

    fn lose(&self, cause: &Phrase) {
        let cause = cause.text(self.lang);
        if let (0, Some(log)) = (self.backlog.lost.fetch_add(1, SeqCst), &self.log) {
            log.tell(tr!(
                self.lang,
                "標準出力に書き込めません: {cause}。受信とアラームは続けます",
                "standard output cannot be written ({cause}); receiving and alarms go on"
            ));
        }
    }

    fn report_lost_lines(&self, more: usize) {
        if let (lost @ 1.., Some(log)) = (self.backlog.lost.swap(0, SeqCst) + more, &self.log) {
            log.tell(tr!(
                self.lang,
                "出力できなかった変化が {lost}件あります",
                "changes that were not printed: {lost}"
            ));
        }
    }
}
