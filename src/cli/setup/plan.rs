//! The settings that `setup` will save, from either the questions or the flags.

use lettre::message::Mailbox;
use reqwest::Url;

use crate::alarm::Service;
use crate::lang::{Lang, tr};
use crate::places::Place;
use crate::sources::web_url;

#[derive(Default)]
pub struct SetupPlan {
    pub lang: Option<Lang>,
    /// Added to the file's places, or in place of them if `drops_places` is set.
    pub places: Vec<Place>,
    pub drops_places: bool,
    pub desktop: bool,
    /// At most one of each service.
    pub channels: Vec<Destination>,
}

pub struct Destination {
    pub service: Service,
    pub url: String,
    pub mail: Option<Mail>,
}

pub struct Mail {
    pub from: String,
    pub to: Vec<String>,
    pub user: Option<String>,
    pub password: Option<String>,
}

impl Service {
    pub fn name(self, lang: Lang) -> &'static str {
        match self {
            Self::Slack => "Slack",
            Self::Teams => "Microsoft Teams",
            Self::Discord => "Discord",
            Self::GoogleChat => "Google Chat",
            Self::Ntfy => "ntfy",
            Self::Json => lang.pick("Webhook（JSON）", "Webhook (JSON)"),
            Self::Email => lang.pick("メール", "Email"),
        }
    }

    /// The error does not repeat the address, which is a secret.
    pub fn address(self, typed: &str, lang: Lang) -> Result<String, String> {
        let typed = typed.trim();
        let is_server = |url: Url| {
            let has_login = !url.username().is_empty() || url.password().is_some();
            matches!(url.scheme(), "smtp" | "smtps") && url.has_host() && !has_login
        };
        match self {
            _ if typed.contains(char::is_whitespace) => Err(tr!(
                lang,
                "アドレスに空白や改行が入っています",
                "the address has a space or a line break in it"
            )),
            Self::Email if !Url::parse(typed).is_ok_and(is_server) => Err(tr!(
                lang,
                "メールサーバーは smtp://ホスト名:587 か smtps://ホスト名 の形で、ユーザー名やパスワードを含めずに指定してください",
                "the mail server must be like smtp://HOST:587 or smtps://HOST, without a user or password"
            )),
            _ if self != Self::Email && web_url(typed).is_err() => Err(tr!(
                lang,
                "アドレスは https:// か http:// で始まる URL にしてください",
                "the address must be an https:// or http:// URL"
            )),
            _ => Ok(typed.to_owned()),
        }
    }
}

pub fn mailbox(typed: &str, lang: Lang) -> Result<String, String> {
    let typed = typed.trim();
    match typed.parse::<Mailbox>() {
        Ok(_) => Ok(typed.to_owned()),
        Err(_) => Err(tr!(
            lang,
            "「{typed}」はメールアドレスではありません",
            "\"{typed}\" is not a mail address"
        )),
    }
}
