//! The keys that could reduce alarms, which ask first, and the page of my places.

use crate::engine::EngineCommand;
use crate::lang::tr;
use crate::places::{Place, Places};
use crate::ui::app::{App, Confirmed, Effect, Prompt};
use crate::ui::overlay::{Subject, place_label};
use crate::ui::page::Page;

impl App {
    /// Adds the selected place, or removes one that was added here.
    pub(super) fn toggle_mine(&mut self) {
        let lang = self.lang;
        let of_overlay = self.overlays.last().and_then(|overlay| overlay.subject.place());
        let Some(place) = of_overlay.or_else(|| self.selected()?.place(self.board())) else {
            return self.notify(tr!(
                lang,
                "市町村・都道府県・火山の行を選んでください",
                "Select a municipality, a prefecture or a volcano first"
            ));
        };
        let (label, mine) = (place_label(&place, self.board(), lang), self.live.mine.named());
        let is_mine = mine.contains(&place);
        if is_mine && self.settings.places.contains(&place) {
            return self.notify(tr!(
                lang,
                "{label} は設定ファイルの地域です。外すには設定を編集します",
                "{label} is in the configuration, and is removed only there"
            ));
        }
        let others = mine.iter().filter(|it| **it != place).cloned();
        let after = Places::only(others.chain((!is_mine).then(|| place.clone())));
        let [before, after] = [&self.live.mine, &after].map(|it| self.settings.alarms.watched(it));
        let question = match (&before, &after) {
            (_, Places::Everywhere) => None,
            (Places::Everywhere, _) => Some(tr!(
                lang,
                "アラームが全国から {label} だけになります。加えますか",
                "Alarms will be for {label} only, not all Japan. Add it?"
            )),
            _ if is_mine && !after.named().contains(&place) => Some(tr!(
                lang,
                "{label} のアラームが鳴らなくなります。外しますか",
                "Alarms for {label} will stop. Remove it?"
            )),
            _ => None,
        };
        let step = if is_mine { Confirmed::Remove(place) } else { Confirmed::Add(place) };
        self.ask_or_do(question, step);
    }

    /// Closes what is open. At the top level it quits, and asks first if alarms would then stop.
    pub(super) fn close(&mut self) {
        let is_home = self.settings.is_wall
            && self.home().as_ref() == self.overlays.last().map(|it| &it.subject);
        let is_top = match self.overlays.len() {
            0 => self.page != Page::Places || self.settings.is_wall,
            count => count == 1 && is_home,
        };
        if !is_top {
            return self.back();
        }
        let is_relied_on = self.settings.has_alarm_targets || !self.live.mine.named().is_empty();
        let stops_alarms =
            is_relied_on && !self.live.health.is_fed_by_other && !self.live.board.moment.drill;
        let question = stops_alarms.then(|| {
            tr!(
                self.lang,
                "終了すると受信とアラームが止まります。終了しますか",
                "Reception and alarms will stop. Quit?"
            )
        });
        self.ask_or_do(question, Confirmed::Quit);
    }

    fn ask_or_do(&mut self, question: Option<String>, step: Confirmed) {
        match question {
            Some(question) => self.prompt = Some(Prompt::Confirm { question, step }),
            None => self.do_confirmed(step),
        }
    }

    pub(super) fn do_confirmed(&mut self, step: Confirmed) {
        let (lang, label) = (self.lang, |place| place_label(place, self.board(), self.lang));
        let (message, command) = match &step {
            Confirmed::Quit => return self.effects.push(Effect::Quit),
            Confirmed::Add(place) => (
                tr!(
                    lang,
                    "{} を自分の地域に加えました（P で一覧）",
                    "{} is now one of your places; P lists them",
                    label(place)
                ),
                EngineCommand::AddPlace(place.clone()),
            ),
            Confirmed::Remove(place) => (
                tr!(
                    lang,
                    "{} を自分の地域から外しました",
                    "{} is no longer one of your places",
                    label(place)
                ),
                EngineCommand::RemovePlace(place.clone()),
            ),
        };
        self.notify(message);
        self.effects.push(Effect::Command(command));
    }

    /// The page of the user's only place, if that is one town or one volcano.
    fn home(&self) -> Option<Subject> {
        match self.live.mine.named() {
            [Place::Prefecture(_) | Place::River(_)] => None,
            [place] if self.settings.sites.len() <= 1 => {
                Some(Subject::of_place(place.clone(), self.board()))
            }
            _ => None,
        }
    }

    pub fn open_my_places(&mut self) {
        match self.home() {
            _ if self.live.mine.named().is_empty() => self.notify_of_no_places(),
            Some(home) if self.overlays.last().is_some_and(|it| it.subject == home) => {}
            Some(home) => self.push_overlay(home),
            None => self.go_to(Page::Places),
        }
    }

    pub(super) fn notify_of_no_places(&mut self) {
        self.notify(tr!(
            self.lang,
            "自分の地域がありません。行を選んで p で加えます",
            "You have no places yet: select a row and press p"
        ));
    }
}
