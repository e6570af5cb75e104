//! Makes a plan from the flags of `hinomi setup`.

use std::path::Path;

use super::plan::{Destination, Mail, SetupPlan, mailbox};
use crate::alarm::{Service, read_secret};
use crate::cli::UsageError;
use crate::cli::args::SetupArgs;
use crate::lang::{Lang, tr};
use crate::places::resolve_with_rivers;

impl SetupArgs {
    pub(super) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// `chosen` is the language to save, and `lang` is the language of the errors.
    pub(super) fn plan(&self, chosen: Option<Lang>, lang: Lang) -> Result<SetupPlan, UsageError> {
        let place = |query: &String| {
            resolve_with_rivers(query).map_err(|error| UsageError(error.message(lang)))
        };
        Ok(SetupPlan {
            lang: chosen,
            places: self.place.iter().map(place).collect::<Result<_, _>>()?,
            drops_places: false,
            desktop: self.desktop,
            channels: Vec::from_iter(self.destination(lang).map_err(UsageError)?),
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
