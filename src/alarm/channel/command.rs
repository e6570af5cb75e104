//! A program of the user's, with the alarm on its standard input.

use std::process::Stdio;

use tokio::io::{AsyncReadExt, AsyncWriteExt};

use crate::lang::{Phrase, phrase};

pub async fn run(command: &[String], json: &str) -> Result<(), Phrase> {
    let (program, arguments) = command
        .split_first()
        .ok_or_else(|| Phrase::new("コマンドが空です", "the command is empty"))?;
    let mut child = tokio::process::Command::new(program)
        .args(arguments)
        .env_remove("DMDATA_API_KEY")
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .kill_on_drop(true)
        .spawn()
        .map_err(|error| {
            phrase!("{program} を起動できません", "cannot start {program}").because(error)
        })?;
    let (mut input, mut errors) = child
        .stdin
        .take()
        .zip(child.stderr.take())
        .ok_or_else(|| Phrase::new("コマンドと入出力をつなげません", "it has no pipes"))?;
    let mut complaint = Vec::new();
    let talk = async {
        let feed = async move {
            #[expect(clippy::let_underscore_must_use, reason = "a command need not read its input")]
            let _ = input.write_all(json.as_bytes()).await;
        };
        #[expect(clippy::let_underscore_must_use, reason = "the exit status tells of a failure")]
        let listen = async {
            let _ = (&mut errors).take(300).read_to_end(&mut complaint).await;
            let _ = tokio::io::copy(&mut errors, &mut tokio::io::sink()).await;
        };
        tokio::join!(feed, listen);
        std::future::pending().await
    };
    // Its end counts, not that of its pipes, which something it started may hold open.
    let status = tokio::select! { biased; never = talk => never, status = child.wait() => status }?;
    let complaint = String::from_utf8_lossy(&complaint);
    match (status.code(), complaint.trim()) {
        (Some(0), _) => Ok(()),
        (Some(code), said) => Err(phrase!(
            "{program} が終了コード {code} で終わりました {said}",
            "{program} ended with {status} {said}"
        )),
        (None, said) => Err(phrase!(
            "{program} が強制終了されました {said}",
            "{program} ended with {status} {said}"
        )),
    }
}
