//! Runs a command of the user's, with the alarm on its standard input.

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
    let mut stderr = Vec::new();
    let pipes = async {
        let write = async move {
            #[expect(clippy::let_underscore_must_use, reason = "a command need not read its input")]
            let _ = input.write_all(json.as_bytes()).await;
        };
        #[expect(clippy::let_underscore_must_use, reason = "the exit status tells of a failure")]
        let read = async {
            let _ = (&mut errors).take(300).read_to_end(&mut stderr).await;
            let _ = tokio::io::copy(&mut errors, &mut tokio::io::sink()).await;
        };
        tokio::join!(write, read);
        std::future::pending().await
    };
    // Wait for the command's exit, not for its pipes, which a child of the command may hold open.
    let status =
        tokio::select! { biased; never = pipes => never, status = child.wait() => status }?;
    let stderr = String::from_utf8_lossy(&stderr);
    match (status.code(), stderr.trim()) {
        (Some(0), _) => Ok(()),
        (Some(code), output) => Err(phrase!(
            "{program} が終了コード {code} で終わりました {output}",
            "{program} ended with {status} {output}"
        )),
        (None, output) => Err(phrase!(
            "{program} が強制終了されました {output}",
            "{program} ended with {status} {output}"
        )),
    }
}
