//! All the state of the screen.

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use crossterm::event::{Event, KeyEvent, KeyEventKind, MouseEvent};
use jiff::{SignedDuration, Timestamp};
use ratatui::layout::Size;
use ratatui::style::Style;

use super::frame::Frame;
use super::items::{Item, Kind};
use super::keys::Context;
use super::list::Listing;
use super::map::View;
use super::map_colours::{Layer, MapColours};
use super::overlay::{Overlay, Subject};
use super::page::{Page, Pane};
use super::reader::{Query, QueryResult};
use super::row_times::KnownTimes;
use super::row_view::RowView;
use super::scope::ReportScope;
use super::summary::RowSummary;
use super::theme::Theme;
use super::travel::{PLAY_TICK, Travel};
use crate::alarm::{self, AlarmFilter, Notification};
use crate::archive::Filter;
use crate::board::{Board, Situation};
use crate::config::Config;
use crate::engine::{ChangeLog, EngineCommand, Snapshot};
use crate::hazards::Text;
use crate::hazards::ash::AshView;
use crate::lang::{Lang, tr};
use crate::places::{Place, Places, Site};
use crate::present::health;
use crate::present::layout::Line;
use crate::time::shifted;

pub enum Input {
    Key(KeyEvent),
    Mouse(MouseEvent),
    Paste(String),
    Resize(Size),
    Snapshot(Box<Snapshot>),
    Answer(Box<QueryResult>),
    Notifications(Arc<[Notification]>),
    /// The cause of the heartbeat's failure, or `None` once it succeeds.
    Heartbeat(Option<String>),
    Tick,
    Nothing,
}

impl From<Event> for Input {
    fn from(event: Event) -> Self {
        match event {
            // Windows reports releases too.
            Event::Key(key) if key.kind != KeyEventKind::Release => Self::Key(key),
            Event::Mouse(mouse) => Self::Mouse(mouse),
            Event::Paste(text) => Self::Paste(text),
            Event::Resize(width, height) => Self::Resize(Size { width, height }),
            _ => Self::Nothing,
        }
    }
}

pub enum Effect {
    Ask(Query),
    Command(EngineCommand),
    WantOutlook(Place),
    Mute(Option<Timestamp>),
    /// The user has looked at the alarms that failed.
    SeenFailures,
    Repaint,
    Quit,
}

pub enum Prompt {
    Find {
        text: String,
        matches: Vec<Place>,
        selected: usize,
    },
    /// Edits [`HistoryState::text`].
    Filter,
    Time {
        text: String,
        error: Option<String>,
    },
    Save {
        whole_list: bool,
    },
    /// The places and the period of the page of changes.
    Scope {
        text: String,
        error: Option<String>,
    },
    SaveReport,
    /// A question that only `y` answers with yes.
    Confirm {
        question: String,
        step: Confirmed,
    },
}

pub enum Confirmed {
    Add(Place),
    Remove(Place),
    Quit,
}

#[derive(Default)]
pub struct HistoryState {
    pub text: String,
    /// The filter from the last `text` that parsed.
    pub filter: Filter,
    pub error: Option<String>,
    /// The best match for `text` as a place name. Tab opens its page.
    pub suggestion: Option<Place>,
    pub limit: usize,
    pub answered: Option<Query>,
}

/// What the screen needs of the configuration.
pub struct Settings {
    /// The places that the configuration names, the sites' included.
    pub places: Vec<Place>,
    pub sites: Arc<[Site]>,
    pub alarms: AlarmFilter,
    /// Whether the configuration names places or channels for alarms.
    pub has_alarm_targets: bool,
    pub is_wall: bool,
}

pub struct App {
    pub lang: Lang,
    pub theme: Theme,
    pub size: Size,
    pub now: Timestamp,
    pub live: Snapshot,
    pub travel: Option<Travel>,
    pub views: Vec<Rc<RowView>>,
    pub summary: RowSummary,
    pub times: KnownTimes,
    /// The layout of the state as it was last derived.
    pub frame: Frame,
    pub settings: Settings,
    /// The lines under the tabs, each with its background.
    pub notices: Vec<(Line, Option<Style>)>,

    pub page: Page,
    /// An index into the page's panes.
    pub focus: usize,
    pub listings: HashMap<(Page, Pane), Listing>,
    pub folds: HashMap<Text, bool>,
    pub only_mine: bool,
    pub history: HistoryState,
    /// The filter typed on the page of changes, as text and parsed.
    pub scope: (String, ReportScope),
    /// The ash forecast's period that the user chose. `None` shows the current period.
    pub chosen_period: Option<usize>,
    /// The view that the user zoomed or panned to. With `None` the map follows the selection.
    pub map_view: Option<View>,
    pub layer: Layer,
    /// The colours of the displayed board, for each layer that has been viewed.
    pub map_colours: Vec<MapColours>,
    /// Innermost last.
    pub overlays: Vec<Overlay>,
    /// The selected item's page, shown beside the list when the screen is large enough.
    pub preview: Option<Overlay>,
    pub prompt: Option<Prompt>,

    /// A short message in the footer, and when it expires.
    pub toast: Option<(String, Timestamp)>,
    pub notifications: Arc<[Notification]>,
    pub heartbeat_failure: Option<String>,
    pub muted_until: Option<Timestamp>,
    pub mute_for: SignedDuration,
    /// The file that `--verbose` logs to, if any.
    pub log_file: Option<&'static Path>,

    pub(super) last_input: Option<Timestamp>,
    /// Whether there is a marking for `u` to undo.
    pub(super) has_marked: bool,
    pub(super) asked: Vec<Query>,
    pub(super) effects: Vec<Effect>,
    pub(super) outdated: Outdated,
}

/// How much must be recomputed before the next frame. Each variant includes the earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Eq, Ord)]
pub enum Outdated {
    Nothing,
    Frame,
    Overlay,
    Lists,
    Rows,
}

impl App {
    pub fn new(live: Snapshot, config: &Config, lang: Lang, theme: Theme, now: Timestamp) -> Self {
        let mut app = Self {
            lang,
            theme,
            size: Size::default(),
            now,
            live,
            travel: None,
            views: Vec::new(),
            summary: RowSummary::default(),
            times: KnownTimes::default(),
            frame: Frame::default(),
            settings: Settings {
                places: config.places.configured(),
                sites: config.places.sites().clone(),
                alarms: AlarmFilter::new(&config.alarm, None),
                has_alarm_targets: config.alarm.names_places_or_channels(),
                is_wall: config.screen.wall,
            },
            notices: Vec::new(),
            page: Page::Overview,
            focus: 0,
            listings: HashMap::new(),
            folds: HashMap::new(),
            only_mine: config.places.only,
            history: HistoryState::default(),
            scope: Default::default(),
            chosen_period: None,
            map_view: None,
            layer: Layer::default(),
            map_colours: Vec::new(),
            overlays: Vec::new(),
            preview: None,
            prompt: None,
            toast: None,
            notifications: Arc::default(),
            heartbeat_failure: None,
            muted_until: None,
            mute_for: SignedDuration::from_mins(config.alarm.mute_minutes.into()),
            log_file: None,
            last_input: None,
            has_marked: false,
            asked: Vec::new(),
            effects: Vec::new(),
            outdated: Outdated::Rows,
        };
        if app.settings.is_wall && !app.live.mine.named().is_empty() {
            app.open_my_places();
        }
        app
    }

    pub fn past(&self) -> Option<&(Arc<Board>, Arc<ChangeLog>)> {
        self.travel.as_ref()?.view.as_ref()
    }

    /// The board on show, live or past.
    pub fn board(&self) -> &Arc<Board> {
        self.past().map_or(&self.live.board, |(board, _)| board)
    }

    pub fn log(&self) -> &ChangeLog {
        self.past().map_or(&self.live.log, |(_, log)| log)
    }

    /// The moment from which the rows' ages count.
    pub fn board_time(&self) -> Timestamp {
        self.past().map_or(self.now, |(board, _)| board.moment.now)
    }

    /// False if the user has no places, since the screen would then be empty.
    pub fn shows_only_mine(&self) -> bool {
        self.only_mine && !self.live.mine.named().is_empty()
    }

    /// The board for the user's places if only those are shown, or else for all Japan.
    pub fn situation(&self) -> Situation<'_> {
        self.board().situation(if self.shows_only_mine() {
            &self.live.mine
        } else {
            &Places::Everywhere
        })
    }

    pub fn pane(&self) -> Pane {
        self.page.panes()[self.focus]
    }

    pub fn listing(&self, pane: Pane) -> &Listing {
        const EMPTY: &Listing = &Listing { items: Vec::new(), index: None, offset: 0 };
        self.listings.get(&(self.page, pane)).unwrap_or(EMPTY)
    }

    pub fn listing_mut(&mut self, pane: Pane) -> &mut Listing {
        self.listings.entry((self.page, pane)).or_default()
    }

    /// The innermost open overlay, or else the preview.
    pub fn top_overlay(&self) -> Option<&Overlay> {
        self.overlays.last().or(self.preview.as_ref())
    }

    pub fn selected(&self) -> Option<&Item> {
        self.overlays
            .last()
            .map_or_else(|| self.listing(self.pane()), |overlay| &overlay.rows)
            .selected()
    }

    /// The forecast of the item selected on the Ash page, or else the first forecast.
    pub fn forecast(&self) -> Option<&AshView> {
        let (forecasts, selected) = (&self.board().context.ash, self.listing(Pane::Ash).selected());
        let own = selected.and_then(|item| match item.kind {
            Kind::Forecast { index, .. } => forecasts.get(index),
            _ => forecasts.iter().find(|ash| item.rows.iter().any(|view| ash.has_row(&view.row))),
        });
        own.or(forecasts.first())
    }

    /// An index into the forecast's periods: the user's choice, or else the current period.
    pub fn period(&self) -> usize {
        let periods = self.forecast().map_or(&[][..], |view| &view.forecast.periods);
        let running = || periods.iter().position(|period| self.board_time() < period.end);
        self.chosen_period.or_else(running).unwrap_or(0).min(periods.len().saturating_sub(1))
    }

    pub fn key_context(&self) -> Context {
        let subject = self.overlays.last().map(|overlay| &overlay.subject);
        Context {
            page: self.page,
            has_overlay: subject.is_some(),
            has_places: !self.live.mine.named().is_empty(),
            shows_changes: subject == Some(&Subject::Changes),
            reads_telegram: matches!(subject, Some(Subject::Telegram(..))),
            is_past: self.travel.is_some(),
        }
    }

    /// Every reason not to trust the monitor just now.
    pub fn troubles(&self) -> Vec<String> {
        let (now, lang) = (self.now, self.lang);
        let fault = self.live.fault.iter().map(|fault| health::fault(fault, now, lang));
        let stale = self.live.health.stale.iter().map(|reason| health::stale(reason, now, lang));
        let heartbeat = self.heartbeat_failure.iter().map(|cause| {
            tr!(lang, "死活監視（heartbeat）に失敗: {cause}", "The heartbeat fails: {cause}")
        });
        let undelivered = alarm::page::banner(&self.notifications, now, lang);
        let notices = health::notices(&self.live.board, &self.live.health, lang);
        let notices = notices.into_iter().chain(crate::lang::encoding_notice().map(String::from));
        let removed = Some(&self.live.removed_places[..]).filter(|it| !it.is_empty());
        let removed = removed.map(|places| health::removed_places(places, lang));
        stale
            .chain(fault)
            .chain(removed)
            .chain(undelivered)
            .chain(notices)
            .chain(heartbeat)
            .collect()
    }

    /// When the screen next changes by itself.
    pub fn next_tick(&self) -> Timestamp {
        let minute =
            Timestamp::from_second((self.now.as_second() / 60 + 1) * 60).unwrap_or(self.now);
        let playing = self.travel.as_ref().and_then(|travel| travel.playing);
        let play = playing.map(|_| shifted(self.now, PLAY_TICK));
        let idle = self.idle_from().filter(|idle| *idle > self.now);
        [
            play,
            idle,
            self.next_turn(),
            self.muted_until,
            self.toast.as_ref().map(|(_, until)| *until),
        ]
        .into_iter()
        .flatten()
        .fold(minute, Timestamp::min)
    }

    pub fn take_redraw(&mut self) -> bool {
        std::mem::replace(&mut self.outdated, Outdated::Nothing) != Outdated::Nothing
    }
}
