//! Writes the configuration and its secrets. Nothing is replaced until all files are written and found valid.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use tempfile::NamedTempFile;

use super::edit::{ChannelEntry, edited};
use super::plan::SetupPlan;
use crate::alarm::{Channel, Service, read_text};
use crate::config::{self, Config};
use crate::hazards::json_name;
use crate::lang::{Lang, Phrase, tr};

/// Returns a line for the user about each channel.
pub fn save(path: &Path, plan: &SetupPlan, existing: &Config, lang: Lang) -> Result<Vec<String>> {
    let unsaved = |cause: Phrase| {
        let cause = cause.text(lang);
        anyhow!(tr!(
            lang,
            "{} に保存できません: {cause}",
            "cannot save {}: {cause}",
            path.display()
        ))
    };
    let failed = |error: io::Error| unsaved(error.into());
    let path = std::path::absolute(path).map_err(failed)?;
    let folder = path.parent().unwrap_or(&path);
    let text = if path.exists() {
        read_text(&path).map_err(unsaved)?
    } else {
        config::defaults(lang).into()
    };
    let (entries, lines) = entries(&path, plan, existing, lang);
    let invalid = || {
        tr!(
            lang,
            "設定が正しくならないため、何も変更していません",
            "the result would not be valid, so nothing was changed"
        )
    };
    let text = edited(&text, plan, &entries, lang).with_context(invalid)?;

    std::fs::create_dir_all(folder).map_err(failed)?;
    let mut secrets = Vec::new();
    for ChannelEntry { destination, url_file, password_file } in &entries {
        let password = destination.mail.as_ref().and_then(|mail| mail.password.as_ref());
        for (name, secret) in [(url_file, Some(&destination.url)), (password_file, password)] {
            let staged = secret.map(|it| Staged::new(folder.join(name), &format!("{it}\n")));
            secrets.extend(staged.transpose().map_err(failed)?);
        }
    }
    // A link stays a link.
    let config = Staged::new(path.canonicalize().unwrap_or(path.clone()), &text).map_err(failed)?;
    config.inherit_access().map_err(failed)?;
    check(&config, &secrets).with_context(invalid)?;
    for Staged { file, target } in secrets.into_iter().chain([config]) {
        file.persist(target).map_err(|it| failed(it.error))?;
    }
    Ok(lines)
}

/// `setup` rewrites one channel for each service, and finds that channel by the name of its `url_file`.
/// A channel that the user wrote is never changed.
fn entries<'a>(
    path: &Path,
    plan: &'a SetupPlan,
    existing: &Config,
    lang: Lang,
) -> (Vec<ChannelEntry<'a>>, Vec<String>) {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let (mut entries, mut lines) = (Vec::new(), Vec::new());
    for destination in &plan.channels {
        let service = destination.service;
        let (kind, name) = (json_name(service), service.name(lang));
        let url_file = format!("{stem}-{kind}-url.txt");
        let own_file = Some(path.with_file_name(&url_file));
        let (own, others): (Vec<_>, Vec<_>) =
            existing.alarm.channel.iter().partition(|it| it.url_file == own_file);
        let has_address = |url: &Option<String>, file: &Option<PathBuf>| {
            let url = url.clone().or_else(|| read_text(file.as_ref()?).ok());
            url.is_some_and(|url| url.trim() == destination.url)
        };
        let is_there = others.iter().any(|it| {
            it.kind == service
                && has_address(&it.url, &it.url_file)
                && destination.mail.as_ref().is_none_or(|mail| mail.to == it.to)
        });
        if is_there || (service == Service::Json && has_address(&existing.alarm.webhook, &None)) {
            lines.push(tr!(
                lang,
                "{name}: この送信先は設定済みです。",
                "{name}: that channel is set already."
            ));
            continue;
        }
        lines.push(match own.iter().any(|it| !has_address(&it.url, &it.url_file)) {
            true => tr!(
                lang,
                "{name}: {url_file} のアドレスを置き換えました。",
                "{name}: the address in {url_file} is replaced."
            ),
            false => tr!(
                lang,
                "{name}: アドレスは {url_file} に保存しました。",
                "{name}: its address is kept in {url_file}."
            ),
        });
        let password_file = format!("{stem}-{kind}-password.txt");
        entries.push(ChannelEntry { destination, url_file, password_file });
    }
    (entries, lines)
}

/// Reads the new file as a start would, and the new channels with their new secrets.
fn check(config: &Staged, secrets: &[Staged]) -> Result<()> {
    let mut alarm = Config::load(Some(config.file.path()))?.alarm;
    let staged = |path: &Path| secrets.iter().find(|it| it.target.file_name() == path.file_name());
    alarm.channel.retain(|it| it.url_file.as_deref().and_then(staged).is_some());
    for path in alarm.paths() {
        if let Some(secret) = staged(path) {
            *path = secret.file.path().to_owned();
        }
    }
    Ok(Channel::all(&alarm, &[]).map(drop)?)
}

/// A file's new contents, in a temporary file beside the target that only the user can read.
struct Staged {
    file: NamedTempFile,
    target: PathBuf,
}

impl Staged {
    fn new(target: PathBuf, text: &str) -> io::Result<Self> {
        let mut file = NamedTempFile::new_in(target.parent().unwrap_or(&target))?;
        file.write_all(text.as_bytes())?;
        file.as_file().sync_all()?;
        Ok(Self { file, target })
    }

    /// A service may read the configuration under another account.
    fn inherit_access(&self) -> io::Result<()> {
        let Ok(old) = self.target.metadata() else { return Ok(()) };
        if old.permissions().readonly() {
            return Err(ErrorKind::PermissionDenied.into());
        }
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away; others can still keep its group.
            #[expect(
                clippy::let_underscore_must_use,
                reason = "the file works with its writer as owner"
            )]
            let _ = fchown(self.file.as_file(), Some(old.uid()), Some(old.gid()))
                .or_else(|_| fchown(self.file.as_file(), None, Some(old.gid())));
        }
        self.file.as_file().set_permissions(old.permissions())
    }
}
