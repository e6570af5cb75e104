//! The desktop notification, the webhook and the command. Each runs apart, under a time limit.

use std::process::Stdio;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::sync::{Semaphore, oneshot};
use tokio::task::JoinSet;

use super::{Alarm, Settings};
use crate::sources::http_client;
use crate::text::printable;

const RUNNING_AT_ONCE: usize = 8;
const MOST_WAITING: usize = 512;

#[derive(Debug)]
pub struct Outcome {
    pub hook: &'static str,
    pub result: Result<(), String>,
}

pub struct Hooks {
    settings: Settings,
    tasks: JoinSet<Outcome>,
    /// One for each hook, so that a stuck one keeps no other waiting.
    turns: [Arc<Semaphore>; 3],
}

impl Hooks {
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            tasks: JoinSet::new(),
            turns: std::array::from_fn(|_| Arc::new(Semaphore::new(RUNNING_AT_ONCE))),
        }
    }

    /// Returns at once. Of several programs on one archive, only the one whose alarm is `own` tells the outside.
    pub fn raise(&mut self, alarm: &Alarm, own: bool) {
        if self.settings.desktop {
            self.start("desktop", 0, notify_desktop(alarm.text.clone()));
        }
        if let Some(url) = self.settings.webhook.clone().filter(|_| own) {
            self.start("webhook", 1, post(url, alarm.clone()));
        }
        if own && !self.settings.command.is_empty() {
            self.start("command", 2, run(self.settings.command.clone(), alarm.clone()));
        }
    }

    /// The next hook to end; `None` at once if none is running.
    pub async fn next_outcome(&mut self) -> Option<Outcome> {
        let ended = self.tasks.join_next().await?;
        Some(ended.unwrap_or_else(|error| Outcome { hook: "hook", result: Err(error.to_string()) }))
    }

    fn start(
        &mut self,
        hook: &'static str,
        lane: usize,
        work: impl Future<Output = Result<()>> + Send + 'static,
    ) {
        if self.tasks.len() >= MOST_WAITING && self.turns[lane].available_permits() == 0 {
            self.tasks.spawn(async move {
                Outcome { hook, result: Err("skipped: too many alarms are waiting".into()) }
            });
            return;
        }
        let (turns, seconds) = (self.turns[lane].clone(), self.settings.timeout);
        self.tasks.spawn(async move {
            let _turn = turns.acquire().await;
            let result = tokio::time::timeout(Duration::from_secs(seconds), work).await;
            let result = result.unwrap_or_else(|_| Err(anyhow!("timed out after {seconds} s")));
            Outcome {
                hook,
                result: result.map_err(|error| printable(&format!("{error:#}")).into_owned()),
            }
        });
    }
}

async fn notify_desktop(text: String) -> Result<()> {
    let (sender, shown) = oneshot::channel();
    // It blocks on D-Bus, and a plain thread, unlike tokio's, does not hold up the exit.
    std::thread::Builder::new().spawn(move || {
        // Some notification servers read the body as markup.
        let body = text.replace('<', "＜").replace('&', "＆");
        let result = notify_rust::Notification::new().summary("hinomi").body(&body).show();
        let _ = sender
            .send(result.map(drop).map_err(|error| anyhow!("no notification service: {error}")));
    })?;
    shown.await?
}

async fn post(url: String, alarm: Alarm) -> Result<()> {
    let request = http_client(&url)?
        .post(&url)
        .header("Content-Type", "application/json")
        .body(alarm.to_json()?);
    // The URL of a webhook is often its secret.
    let status = request.send().await.map_err(reqwest::Error::without_url)?.status();
    ensure!(status.is_success(), "the server answered {status}");
    Ok(())
}

async fn run(command: Vec<String>, alarm: Alarm) -> Result<()> {
    let json = alarm.to_json()?;
    let (program, arguments) = command.split_first().context("the command is empty")?;
    let mut child = tokio::process::Command::new(program)
        .args(arguments)
        .env_remove("DMDATA_API_KEY")
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .kill_on_drop(true)
        .spawn()
        .with_context(|| format!("cannot start {program}"))?;
    let (mut input, mut errors) =
        child.stdin.take().zip(child.stderr.take()).context("it has no pipes")?;
    let mut complaint = Vec::new();
    let talk = async {
        let feed = async move {
            // A command is free not to read it.
            let _ = input.write_all(json.as_bytes()).await;
        };
        let listen = async {
            let _ = (&mut errors).take(300).read_to_end(&mut complaint).await;
            let _ = tokio::io::copy(&mut errors, &mut tokio::io::sink()).await;
        };
        tokio::join!(feed, listen);
        std::future::pending().await
    };
    // Its end counts, not that of its pipes, which something it started may hold open.
    let status = tokio::select! { biased; never = talk => never, status = child.wait() => status }?;
    ensure!(
        status.success(),
        "{program} ended with {status} {}",
        String::from_utf8_lossy(&complaint).trim()
    );
    Ok(())
}
