//! A program of the user's, with the alarm on its standard input.

use std::process::Stdio;

use anyhow::{Context, Result, ensure};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

pub async fn run(command: &[String], json: &str) -> Result<()> {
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
