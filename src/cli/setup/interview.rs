//! The questions that `hinomi setup` asks, in order.

use anyhow::Result;
use clap::ValueEnum;

use super::ask::Dialogue;
use super::plan::{Destination, Mail, SetupPlan, mailbox};
use crate::alarm::Service;
use crate::config::Config;
use crate::document::words;
use crate::lang::{Lang, tr};
use crate::places::{self, Place, resolve_with_rivers};

pub fn plan(dialogue: &mut Dialogue, asks_lang: bool, existing: &Config) -> Result<SetupPlan> {
    if asks_lang {
        dialogue.say("言語 / Language")?;
        let prompt = dialogue.lang.pick("番号（Enter で日本語）", "Number (Enter for English)");
        let choice = dialogue.choose(prompt, &["日本語", "English"])?;
        dialogue.lang = choice.map_or(dialogue.lang, |index| [Lang::Ja, Lang::En][index]);
    }
    let mut plan = SetupPlan { lang: Some(dialogue.lang), ..SetupPlan::default() };
    ask_places(dialogue, &existing.places.mine, &mut plan)?;
    ask_channels(dialogue, existing, &mut plan)?;
    Ok(plan)
}

fn ask_places(dialogue: &Dialogue, mine: &[Place], plan: &mut SetupPlan) -> Result<()> {
    let lang = dialogue.lang;
    dialogue.say(lang.pick(
        "\n自分の地域（市町村、都道府県、火山）を1つずつ入力してください。アラームはその地域だけになります。",
        "\nName your places one by one: municipalities, prefectures or volcanoes. Alarms will be for those only.",
    ))?;
    if !mine.is_empty() {
        let question =
            tr!(lang, "今の地域（{}）を残しますか？", "Keep {}?", words::places(mine, lang));
        match dialogue.confirm(&question, true)? {
            true => plan.places = mine.to_vec(),
            false => plan.drops_places = true,
        }
    }
    loop {
        let typed = dialogue.line(match plan.places.is_empty() {
            true => lang.pick(
                "地域（例: 垂水市。Enter だけなら全国）",
                "Place (such as Tarumizu; Enter for all Japan)",
            ),
            false => lang.pick("ほかの地域（Enter で次へ）", "Another place (Enter to go on)"),
        })?;
        if typed.is_empty() {
            return Ok(());
        }
        if let Some(place) = pick_place(dialogue, &typed)? {
            dialogue.say(&tr!(lang, "  {} を追加しました", "  Added {}", place.label(lang)))?;
            plan.places.push(place);
        }
    }
}

fn pick_place(dialogue: &Dialogue, typed: &str) -> Result<Option<Place>> {
    let lang = dialogue.lang;
    let (lead, candidates) = match resolve_with_rivers(typed) {
        Ok(place) => return Ok(Some(place)),
        Err(places::PlaceError::Ambiguous { candidates, .. }) => (
            lang.pick("同じ名前の場所が複数あります。", "Several places have that name."),
            candidates,
        ),
        Err(places::PlaceError::Unknown { suggestions, .. }) if !suggestions.is_empty() => (
            lang.pick(
                "その名前の場所はありません。近い名前:",
                "No place has that name. Similar names:",
            ),
            suggestions,
        ),
        Err(error) => return dialogue.say(&error.message(lang)).map(|()| None),
    };
    dialogue.say(lead)?;
    let prompt = lang.pick("番号（Enter で入力し直す）", "Number (Enter for none of them)");
    let choices = Vec::from_iter(candidates.iter().map(|it| it.label_with_code(lang)));
    let index = dialogue.choose(prompt, &choices)?;
    Ok(index.map(|index| candidates[index].clone()))
}

fn ask_channels(dialogue: &Dialogue, existing: &Config, plan: &mut SetupPlan) -> Result<()> {
    let (lang, services) = (dialogue.lang, Service::value_variants());
    loop {
        dialogue.say(lang.pick(
            "\n端末のベルのほかに、アラームをどこへ送りますか？",
            "\nWhere should alarms go, beside the terminal's bell?",
        ))?;
        let is_set = |service: Service| {
            plan.channels.iter().any(|it| it.service == service)
                || existing.alarm.channel.iter().any(|it| it.kind == service)
        };
        let desktop = lang.pick("デスクトップ通知", "Desktop notification");
        let choices = services.iter().map(|it| (it.name(lang), is_set(*it)));
        let choices = choices.chain([(desktop, plan.desktop || existing.alarm.desktop)]).map(
            |(name, is_set)| {
                [name, if is_set { lang.pick("（設定済み）", " (set)") } else { "" }].concat()
            },
        );
        let prompt = lang.pick("番号（Enter で保存へ）", "Number (Enter to save)");
        let Some(index) = dialogue.choose(prompt, &Vec::from_iter(choices))? else { return Ok(()) };
        match services.get(index) {
            None => plan.desktop = true,
            Some(&service) => {
                if let Some(destination) = ask_destination(dialogue, service)? {
                    plan.channels.retain(|it| it.service != service);
                    plan.channels.push(destination);
                }
            }
        }
    }
}

fn ask_destination(dialogue: &Dialogue, service: Service) -> Result<Option<Destination>> {
    let lang = dialogue.lang;
    dialogue.say(where_to_find(service, lang))?;
    let prompt = lang.pick("アドレス（Enter で戻る）", "Address (Enter to go back)");
    let read = |typed: &str| (!typed.is_empty()).then(|| service.address(typed, lang)).transpose();
    let Some(url) = dialogue.until(prompt, read)? else { return Ok(None) };
    let mail = (service == Service::Email).then(|| ask_mail(dialogue)).transpose()?;
    Ok(Some(Destination { service, url, mail }))
}

fn ask_mail(dialogue: &Dialogue) -> Result<Mail> {
    let lang = dialogue.lang;
    let from = dialogue
        .until(lang.pick("差出人のメールアドレス", "From"), |it| mailbox(it, lang))?;
    let to = dialogue.until(
        lang.pick("宛先（複数ならカンマで区切る）", "To (with commas between several)"),
        |typed| typed.split([',', '、', '，']).map(|it| mailbox(it, lang)).collect(),
    )?;
    let password = dialogue.password(lang.pick(
        "パスワード（表示されません。不要なら Enter）",
        "Password (not shown; Enter for none)",
    ))?;
    let prompt = lang.pick("ユーザー名（差出人と同じなら Enter）", "User (Enter for the sender)");
    let user = password.as_ref().map(|_| dialogue.line(prompt)).transpose()?;
    Ok(Mail { from, to, user: user.filter(|it| !it.is_empty()), password })
}

fn where_to_find(service: Service, lang: Lang) -> &'static str {
    match service {
        Service::Slack => lang.pick(
            "Slack アプリで Incoming Webhooks を有効にし、チャンネル用の URL を貼り付けてください。",
            "Turn Incoming Webhooks on in a Slack app, and paste the channel's URL.",
        ),
        Service::Teams => lang.pick(
            "チャネルの「ワークフロー」で Webhook を受けて投稿するものを作り、その URL を貼り付けてください。",
            "In the channel's Workflows, make one that posts what a webhook receives, and paste its URL.",
        ),
        Service::Discord => lang.pick(
            "チャンネル設定の「連携サービス」でウェブフックを作り、その URL を貼り付けてください。",
            "Make a webhook under Integrations in the channel's settings, and paste its URL.",
        ),
        Service::GoogleChat => lang.pick(
            "スペースの「アプリと統合」で Webhook を追加し、その URL を貼り付けてください。",
            "Add a webhook in the space's apps and integrations, and paste its URL.",
        ),
        Service::Ntfy => lang.pick(
            "https://ntfy.sh/トピック名 の形です。トピック名は他人に推測されないものにしてください。",
            "It is like https://ntfy.sh/TOPIC, with a topic that nobody can guess.",
        ),
        Service::Json => lang.pick(
            "アラームを JSON で POST する先の URL を入力してください。",
            "Give the URL to which alarms are POSTed as JSON.",
        ),
        Service::Email => lang.pick(
            "メールサーバーを smtp://ホスト名:587 か smtps://ホスト名 の形で入力してください。",
            "Give the mail server as smtp://HOST:587 or smtps://HOST.",
        ),
    }
}
