//! The answers as flags.

use std::path::{Path, PathBuf};

use super::plan::{Destination, Mail, Plan, mailbox};
use crate::alarm::{Service, read_secret};
use crate::cli::Usage;
use crate::lang::{Lang, tr};
use crate::places::resolve;

#[derive(Debug, Default, PartialEq, clap::Args)]
#[group(skip)]
pub struct Args {
    /// Add a prefecture, municipality or volcano to your places, and alarm for those only
    #[arg(long, value_name = "PLACE")]
    place: Vec<String>,
    /// Send alarms to this service
    #[arg(long, value_name = "KIND", ignore_case = true)]
    channel: Option<Service>,
    /// The channel's address; for email, its server
    #[arg(long, value_name = "URL")]
    url: Option<String>,
    /// Read that address from a file, to keep it out of the shell's history
    #[arg(long, value_name = "FILE")]
    url_file: Option<PathBuf>,
    /// For email: the sender
    #[arg(long, value_name = "ADDRESS")]
    from: Option<String>,
    /// For email: a recipient
    #[arg(long, value_name = "ADDRESS")]
    to: Vec<String>,
    /// For email: who logs in [default: the sender]
    #[arg(long, value_name = "NAME")]
    user: Option<String>,
    /// For email: read the password from this file
    #[arg(long, value_name = "FILE")]
    password_file: Option<PathBuf>,
    /// Show alarms as desktop notifications too
    #[arg(long)]
    desktop: bool,
    /// Send a test alarm after saving
    #[arg(long)]
    pub(super) test: bool,
}

impl Args {
    pub(super) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// `chosen` is the language to save, and `lang` that of the errors.
    pub(super) fn plan(&self, chosen: Option<Lang>, lang: Lang) -> Result<Plan, Usage> {
        let place = |query: &String| resolve(query).map_err(|error| Usage(error.message(lang)));
        Ok(Plan {
            lang: chosen,
            places: self.place.iter().map(place).collect::<Result<_, _>>()?,
            drops_places: false,
            desktop: self.desktop,
            channels: Vec::from_iter(self.destination(lang).map_err(Usage)?),
        })
    }

    fn destination(&self, lang: Lang) -> Result<Option<Destination>, String> {
        let has_mail_flags = self.from.is_some()
            || !self.to.is_empty()
            || self.user.is_some()
            || self.password_file.is_some();
        if has_mail_flags && self.channel != Some(Service::Email) {
            return Err(tr!(
                lang,
                "--from、--to、--user、--password-file は --channel email と一緒に使います",
                "--from, --to, --user and --password-file are for --channel email"
            ));
        }
        let (service, typed) = match (self.channel, &self.url, &self.url_file) {
            (None, None, None) => return Ok(None),
            (Some(service), Some(url), None) => (service, url.clone()),
            (Some(service), None, Some(file)) => (service, secret("--url-file", file, lang)?),
            _ => {
                return Err(tr!(
                    lang,
                    "送信先には --channel と、--url か --url-file のどちらか一方が必要です",
                    "a channel takes --channel, and either --url or --url-file"
                ));
            }
        };
        let url = service.address(&typed, lang)?;
        let mail = (service == Service::Email).then(|| self.mail(lang)).transpose()?;
        Ok(Some(Destination { service, url, mail }))
    }

    fn mail(&self, lang: Lang) -> Result<Mail, String> {
        let Some(from) = self.from.as_ref().filter(|_| !self.to.is_empty()) else {
            return Err(tr!(
                lang,
                "メールには --from と --to が必要です",
                "email needs --from and --to"
            ));
        };
        if self.user.is_some() && self.password_file.is_none() {
            return Err(tr!(
                lang,
                "--user には --password-file が必要です",
                "--user needs --password-file"
            ));
        }
        let password = self.password_file.as_ref().map(|it| secret("--password-file", it, lang));
        Ok(Mail {
            from: mailbox(from, lang)?,
            to: self.to.iter().map(|it| mailbox(it, lang)).collect::<Result<_, _>>()?,
            user: self.user.clone(),
            password: password.transpose()?,
        })
    }
}

fn secret(flag: &str, path: &Path, lang: Lang) -> Result<String, String> {
    read_secret(flag, path).map_err(|cause| cause.text(lang).to_owned())
}
