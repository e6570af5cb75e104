//! The table of key bindings, from which the footer and the help are also made.

mod help;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

pub use self::help::help;
use super::ime;
use super::page::Page;
use crate::lang::Lang;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Page(Page),
    TurnPage(isize),
    Move(isize),
    MoveScreen(isize),
    MoveToEnd(isize),
    Sideways(isize),
    Open,
    Back,
    Find,
    NextChange(isize),
    Seen,
    SeenAll,
    UndoSeen,
    Mine,
    MyPlaces,
    OnlyMine,
    TravelHere,
    TravelTo,
    Step(i32),
    Play,
    Speed(isize),
    Live,
    Save,
    SaveList,
    SaveReport,
    Changes,
    Zoom(i32),
    ZoomToPrefecture,
    Pan(i32, i32),
    TurnLayer(isize),
    Sources,
    Alarms,
    Mute,
    Repaint,
    Help,
    Close,
    Quit,
}

/// The state that decides which bindings apply.
#[derive(Clone, Copy, Debug)]
pub struct Context {
    pub page: Page,
    pub has_overlay: bool,
    pub has_places: bool,
    pub reads_telegram: bool,
    pub shows_changes: bool,
    pub is_past: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum When {
    Anywhere,
    On(Page),
    Maps,
    NotChanges,
    NotHistory,
    /// Where `/` finds a place.
    NoFilter,
    Changes,
    Overlay,
    Telegram,
    /// A telegram is selected in History, or open.
    HasTelegram,
    NoTelegram,
    NoOverlay,
    HasPlaces(bool),
    Past,
    Live,
}

impl When {
    fn holds(self, context: Context) -> bool {
        let on = |page| context.page == page && !context.has_overlay;
        match self {
            Self::Anywhere => true,
            Self::On(page) => on(page),
            Self::Maps => {
                on(Page::Map)
                    || on(Page::Ash)
                    || (context.page.has_events() && !context.has_overlay)
            }
            Self::NotHistory => !on(Page::History),
            Self::NoFilter => !on(Page::History) && !context.shows_changes,
            Self::Changes => context.shows_changes,
            Self::NotChanges => !context.shows_changes,
            Self::Overlay => context.has_overlay,
            Self::Telegram => context.reads_telegram,
            Self::HasTelegram => context.reads_telegram || on(Page::History),
            Self::NoTelegram => !Self::HasTelegram.holds(context),
            Self::NoOverlay => !context.has_overlay,
            Self::HasPlaces(has) => context.has_places == has,
            Self::Past => context.is_past,
            Self::Live => !context.is_past,
        }
    }
}

struct Binding {
    when: When,
    /// The keys as the footer and the help print them.
    keys: &'static str,
    /// Key names, separated by spaces, and what each group does.
    actions: &'static [(&'static str, Action)],
    /// For the footer, in Japanese and English; empty to leave it out.
    hint: (&'static str, &'static str),
    help: (&'static str, &'static str),
}

const fn bind(
    when: When,
    keys: &'static str,
    actions: &'static [(&'static str, Action)],
    hint: (&'static str, &'static str),
    help: (&'static str, &'static str),
) -> Binding {
    Binding { when, keys, actions, hint, help }
}

use Action as A;
use When::*;
const NO_HINT: (&str, &str) = ("", "");

/// The footer takes its hints in this order, for as long as they fit.
#[rustfmt::skip]
const GROUPS: &[((&str, &str), &[Binding])] = &[
    (("探す・開く", "Finding and opening"), &[
        bind(NoFilter, "/", &[("/", A::Find)], ("地名", "find"), ("市町村・都道府県・火山のページへ（名前、ローマ字、コード）", "Go to a municipality, prefecture or volcano: name, romaji or code")),
        bind(On(Page::History), "/", &[("/", A::Find)], ("絞込", "filter"), ("履歴: 語句、日付、type: place: since: until: で絞り込む", "History: filter by words, a date, type: place: since: until:")),
        bind(Changes, "/", &[("/", A::Find)], ("地域・期間", "places, period"), ("経過: 地名、全国、日付、since: until: で絞り込む", "Changes: filter by places, all, a date, since: until:")),
        bind(HasPlaces(true), "P", &[("P", A::MyPlaces)], ("自分の地域", "my places"), ("自分の地域のページへ", "The page of your places")),
        bind(Changes, "w", &[("w", A::SaveReport)], ("引継ぎを保存", "save the report"), ("経過: 引継ぎを作業フォルダに保存", "Changes: save the handover report, in the working folder")),
        bind(NotChanges, "Enter", &[("Enter", A::Open)], ("開く", "open"), ("詳細を開く。続けて、その行の電文へ。▸ の行は開閉", "Open the row's detail, and from there its telegram; fold or unfold a group")),
        bind(Overlay, "Esc", &[("Esc Backspace", A::Back)], ("戻る", "back"), ("戻る", "Back")),
        bind(Telegram, "←→", &[("Left h", A::Sideways(-1)), ("Right l", A::Sideways(1))], ("表示切替", "view"), ("電文: 整形、JSON、原文", "Telegram: as a page, as JSON, as it came")),
        bind(On(Page::Ash), "←→", &[("Left h", A::Sideways(-1)), ("Right l", A::Sideways(1))], ("時間帯", "period"), ("降灰: 前・次の時間帯", "Ash: previous and next period")),
        bind(On(Page::Overview), "←→", &[("Left h", A::Sideways(-1)), ("Right l", A::Sideways(1))], ("枠", "pane"), ("概況: 前・次の枠", "Overview: previous and next pane")),
    ]),
    (("過去を見る", "Time travel"), &[
        bind(Past, "r", &[("r", A::Live)], ("現在へ", "live"), ("現在に戻る", "Return to the live board")),
        bind(Past, ", .", &[(",", A::Step(-1)), (".", A::Step(1))], ("前/次", "step"), ("前・次の電文の時点へ", "Step to the previous or next telegram")),
        bind(Past, "Space", &[("Space", A::Play)], ("再生", "play"), ("再生・一時停止", "Play or pause")),
        bind(Past, "< >", &[("<", A::Speed(-1)), (">", A::Speed(1))], ("速さ", "speed"), ("再生を遅く・速く", "Play slower or faster")),
        bind(HasTelegram, "t", &[("t", A::TravelHere)], ("その時点へ", "board then"), ("履歴: その電文の時点の表示へ", "History: the whole board as it stood at this telegram")),
        bind(NoTelegram, "t", &[("t", A::TravelTo)], ("過去", "past"), ("日時を入力して、その時点の表示へ", "Type a time, and see the whole board as it stood then")),
        bind(HasTelegram, "T", &[("T", A::TravelTo)], NO_HINT, ("履歴: 日時を入力して、その時点の表示へ", "History: type a time instead")),
    ]),
    (("地図", "Maps"), &[
        bind(On(Page::Map), "z", &[("z", A::ZoomToPrefecture)], ("県/全国", "prefecture"), ("選択中の都道府県へ、または全国へ", "Zoom to the selected prefecture, or back to Japan")),
        bind(On(Page::Map), "c", &[("c", A::TurnLayer(1)), ("C", A::TurnLayer(-1))], ("現象", "hazard"), ("色分けする現象を切り替える（C で逆順）", "Colour the map by one hazard after another; C goes back")),
        bind(Maps, "+ -", &[("+ =", A::Zoom(1)), ("-", A::Zoom(-1))], ("拡縮", "zoom"), ("拡大・縮小", "Zoom in and out")),
        bind(Maps, "HJKL", &[("H S-Left", A::Pan(-1, 0)), ("J S-Down", A::Pan(0, 1)), ("K S-Up", A::Pan(0, -1)), ("L S-Right", A::Pan(1, 0))], ("移動", "pan"), ("地図を動かす（Shift+矢印も）", "Move the map; Shift and an arrow too")),
    ]),
    (("保存", "Saving"), &[
        bind(HasTelegram, "w", &[("w", A::Save)], ("保存", "save"), ("電文を JSON か XML で作業フォルダに保存", "Save the telegram as JSON or XML, in the working folder")),
        bind(On(Page::History), "W", &[("W", A::SaveList)], NO_HINT, ("絞り込んだ一覧をすべて保存", "Save the whole filtered list")),
    ]),
    (("変化と自分の地域", "Changes and your places"), &[
        bind(Live, "a", &[("a", A::Seen)], ("確認", "seen"), ("この行の変化を確認済みにする", "Mark this row's changes seen")),
        bind(Live, "A", &[("A", A::SeenAll)], ("全確認", "all seen"), ("すべて確認済みにする", "Mark every change seen")),
        bind(Anywhere, "R", &[("R", A::Changes)], ("引継ぎ", "handover"), ("すべての変化の経過と、引継ぎの保存", "The full page of changes, and the handover report")),
        bind(Live, "u", &[("u", A::UndoSeen)], NO_HINT, ("直前の a か A を取り消す", "Undo the last a or A")),
        bind(NotHistory, "n N", &[("n", A::NextChange(1)), ("N", A::NextChange(-1))], ("変化", "change"), ("次・前の未確認の変化へ", "Next and previous unseen change")),
        bind(NotHistory, "p", &[("p *", A::Mine)], ("地域に追加", "add place"), ("自分の地域（*）に加える。p で加えたものは外す", "Add to your places (*), or take off one that p added")),
        bind(HasPlaces(false), "P", &[("P", A::MyPlaces)], NO_HINT, ("", "")),
        bind(Anywhere, "o", &[("o", A::OnlyMine)], NO_HINT, ("自分の地域だけを表示、または全部", "Show only your places, or all")),
        bind(Anywhere, "m", &[("m", A::Mute)], ("消音", "mute"), ("アラームをしばらく止める・戻す", "Mute the alarms for a while, or unmute")),
        bind(Anywhere, "!", &[("!", A::Alarms)], NO_HINT, ("アラームと、その送信の結果", "The alarms, and whether each was delivered")),
    ]),
    (("移動", "Moving about"), &[
        bind(Anywhere, "1-9 0", &[("1", A::Page(Page::Overview)), ("2", A::Page(Page::Volcanoes)), ("3", A::Page(Page::Ash)), ("4", A::Page(Page::Warnings)), ("5", A::Page(Page::Landslide)), ("6", A::Page(Page::History)), ("7", A::Page(Page::Map)), ("8", A::Page(Page::Earthquakes)), ("9", A::Page(Page::Tsunami)), ("0", A::Page(Page::Typhoons))], NO_HINT, ("ページを選ぶ", "Go to a page")),
        bind(Anywhere, "Tab", &[("Tab", A::TurnPage(1)), ("BackTab", A::TurnPage(-1))], NO_HINT, ("次のページ（Shift で前）", "Next page; with Shift, previous")),
        bind(Anywhere, "↑↓ j k", &[("Up k", A::Move(-1)), ("Down j", A::Move(1))], NO_HINT, ("上・下へ", "Up and down")),
        bind(Anywhere, "PgUp PgDn", &[("PageUp", A::MoveScreen(-1)), ("PageDown", A::MoveScreen(1))], NO_HINT, ("1画面ずつ", "A screen at a time")),
        bind(Anywhere, "g G", &[("g Home", A::MoveToEnd(-1)), ("G End", A::MoveToEnd(1))], NO_HINT, ("先頭・末尾へ", "First and last")),
        bind(Anywhere, "s", &[("s", A::Sources)], ("受信元", "sources"), ("受信元の状態", "The health of each source")),
        bind(Anywhere, "Ctrl-L", &[("C-l", A::Repaint)], NO_HINT, ("画面を描き直す", "Repaint the screen")),
        bind(Anywhere, "?", &[("? F1", A::Help)], ("ヘルプ", "help"), ("このヘルプ", "This help")),
        bind(Overlay, "q", &[("q", A::Close)], ("閉じる", "close"), ("開いているページやヘルプを閉じる", "Close the open page or the help")),
        bind(NoOverlay, "q", &[("q", A::Close)], ("終了", "quit"), ("終了。アラームが止まる場合は確認します", "Quit. It asks first if alarms would stop")),
        bind(Anywhere, "Ctrl-C", &[("C-c", A::Quit)], NO_HINT, ("確認なしで終了", "Quit without asking")),
    ]),
];

fn bindings(context: Context) -> impl Iterator<Item = &'static Binding> {
    GROUPS
        .iter()
        .flat_map(|(_, bindings)| *bindings)
        .filter(move |binding| binding.when.holds(context))
}

fn name(key: KeyEvent) -> String {
    match key.code {
        KeyCode::Char(c) if key.modifiers.contains(KeyModifiers::CONTROL) => format!("C-{c}"),
        KeyCode::Char(' ' | '　') => "Space".into(),
        KeyCode::Char(c) => ime::key_of(c).into(),
        KeyCode::F(number) => format!("F{number}"),
        KeyCode::Left | KeyCode::Right | KeyCode::Up | KeyCode::Down
            if key.modifiers.contains(KeyModifiers::SHIFT) =>
        {
            format!("S-{:?}", key.code)
        }
        code => format!("{code:?}"),
    }
}

pub fn action(key: KeyEvent, context: Context) -> Option<Action> {
    let name = name(key);
    let mut actions = bindings(context).flat_map(|binding| binding.actions);
    let bound =
        actions.find(|(keys, _)| keys.split(' ').any(|key| key == name)).map(|(_, action)| *action);
    // Esc works on every screen, but is bound (and so hinted) only in overlays.
    bound.or((key.code == KeyCode::Esc).then_some(Action::Back))
}

/// Keys, and a word for what they do.
type Hint = (&'static str, &'static str);

/// Returns the hints that are shown if they fit, most useful first, and the hints that are always shown.
pub fn hints(context: Context, lang: Lang) -> (Vec<Hint>, Vec<Hint>) {
    let hinted = bindings(context).filter(|binding| binding.hint != NO_HINT);
    let hints = hinted.map(|binding| (binding.keys, lang.pick(binding.hint.0, binding.hint.1)));
    hints.partition(|(keys, _)| !matches!(*keys, "?" | "q"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_has_two_meanings_at_once() {
        for page in Page::ALL.into_iter().chain([Page::Places]) {
            let overlays = [
                (false, false, false),
                (true, false, false),
                (true, true, false),
                (true, false, true),
            ];
            for (has_overlay, reads_telegram, shows_changes) in overlays {
                for is_past in [false, true] {
                    let context = Context {
                        page,
                        has_overlay,
                        has_places: is_past,
                        reads_telegram,
                        shows_changes,
                        is_past,
                    };
                    let actions = bindings(context).flat_map(|binding| binding.actions);
                    let mut seen = std::collections::HashSet::new();
                    for key in actions.flat_map(|(keys, _)| keys.split(' ')) {
                        assert!(seen.insert(key), "{key} in {context:?}");
                    }
                }
            }
        }
    }
}
