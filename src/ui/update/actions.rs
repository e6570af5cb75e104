//! What each key does.

use jiff::Timestamp;

use crate::hazards::Id;
use crate::places::Place;
use crate::time::shifted;
use crate::ui::app::{App, Effect, HistoryState, Outdated, Prompt};
use crate::ui::draw::maps;
use crate::ui::items::{Item, Kind};
use crate::ui::keys::Action;
use crate::ui::map::View;
use crate::ui::map_colours::Layer;
use crate::ui::overlay::{Overlay, Subject};
use crate::ui::page::Page;
use crate::ui::reader::Tab;
use crate::ui::travel::Travel;

/// The most overlays that are stacked. Beyond that, the oldest is dropped.
const DEEPEST: usize = 8;
pub(super) const FAR: isize = isize::MAX / 2;

pub(super) fn cycled<T: Copy + PartialEq>(all: &[T], current: T, by: isize) -> T {
    let index = all.iter().position(|item| *item == current).unwrap_or(0);
    all[(index as isize + by).rem_euclid(all.len() as isize) as usize]
}

impl App {
    pub(super) fn act(&mut self, action: Action) {
        self.outdate(Outdated::Frame);
        match action {
            Action::Page(page) => self.go_to(page),
            Action::TurnPage(by) => self.go_to(cycled(&Page::ALL, self.page, by)),
            Action::Move(by) => self.move_by(by),
            Action::MoveScreen(by) => self.move_screen(by),
            Action::MoveToEnd(by) => self.move_by(by * FAR),
            Action::Sideways(by) => self.sideways(by),
            Action::Open => self.open(),
            Action::Back => self.back(),
            Action::Find if self.key_context().shows_changes => {
                self.prompt = Some(Prompt::Scope { text: self.scope.0.clone(), error: None })
            }
            Action::Find if self.page == Page::History && self.overlays.is_empty() => {
                self.prompt = Some(Prompt::Filter)
            }
            Action::Find => {
                self.prompt = Some(Prompt::Find {
                    text: String::new(),
                    matches: self.live.mine.named().to_vec(),
                    selected: 0,
                })
            }
            Action::NextChange(by) => self.next_change(by),
            Action::Seen => self.mark_seen(),
            Action::SeenAll => self.see_all(),
            Action::UndoSeen => self.undo_seen(),
            Action::Mine => self.toggle_mine(),
            Action::MyPlaces => self.open_my_places(),
            Action::OnlyMine if self.live.mine.named().is_empty() => self.notify_of_no_places(),
            Action::OnlyMine => {
                self.only_mine = !self.only_mine;
                self.outdate(Outdated::Rows);
            }
            Action::TravelHere => match self.current_telegram() {
                Some((_, time)) => self.travel_to(time),
                None => self.act(Action::TravelTo),
            },
            Action::TravelTo => {
                self.prompt = Some(Prompt::Time { text: String::new(), error: None })
            }
            Action::Step(by) => self.travel.iter_mut().for_each(|travel| travel.step(by)),
            Action::Play => self
                .travel
                .iter_mut()
                .for_each(|travel| travel.playing = travel.playing.xor(Some(self.now))),
            Action::Speed(by) => self.travel.iter_mut().for_each(|travel| travel.change_speed(by)),
            Action::Live => {
                self.travel = None;
                self.outdate(Outdated::Rows);
            }
            Action::Save => {
                self.prompt = self.current_telegram().map(|_| Prompt::Save { whole_list: false })
            }
            Action::SaveList => self.prompt = Some(Prompt::Save { whole_list: true }),
            Action::Zoom(steps) => self.zoom(steps),
            Action::TurnLayer(by) => self.layer = cycled(&Layer::ALL, self.layer, by),
            Action::Pan(dx, dy) => self.map_view = Some(maps::view(self).panned(dx, dy)),
            Action::ZoomToPrefecture => {
                let prefecture = self.selected().and_then(Item::prefecture).map(View::prefecture);
                self.map_view = prefecture.filter(|_| self.map_view.is_none());
            }
            Action::SaveReport => self.prompt = Some(Prompt::SaveReport),
            Action::Changes => self.toggle_overlay(Subject::Changes),
            Action::Sources => self.toggle_overlay(Subject::Sources),
            Action::Alarms => {
                self.effects.push(Effect::SeenFailures);
                self.toggle_overlay(Subject::Alarms)
            }
            Action::Help => self.toggle_overlay(Subject::Help),
            Action::Mute => {
                self.muted_until = self.muted_until.xor(Some(shifted(self.now, self.mute_for)));
                self.effects.push(Effect::Mute(self.muted_until));
            }
            Action::Repaint => self.effects.push(Effect::Repaint),
            Action::Close => self.close(),
            Action::Quit => self.effects.push(Effect::Quit),
        }
    }

    fn open(&mut self) {
        let Some(item) = self.selected() else { return self.move_by(0) };
        let telegram = |id: &Id| Subject::Telegram(id.clone(), Tab::Page);
        // A row that has ended leads to the telegram that ended it.
        let set_by = item.rows.first().map(|it| {
            it.mark
                .as_ref()
                .filter(|_| it.ended)
                .map_or(&it.row.telegram, |mark| &mark.change.cause)
        });
        let subject = match &item.kind {
            Kind::Forecast { index, open: true } => {
                self.board().context.ash.get(*index).map(|view| telegram(&view.extract.id))
            }
            Kind::Prefecture { open, .. } | Kind::Forecast { open, .. } => {
                self.folds.insert(item.id.clone(), !open);
                return self.outdate(Outdated::Lists);
            }
            Kind::Place(line) => match line.open {
                Some(open) => {
                    self.folds.insert(item.id.clone(), !open);
                    return self.outdate(Outdated::Lists);
                }
                None => Some(Subject::of_place(line.place.clone(), self.board())),
            },
            Kind::Entry(entry) => Some(telegram(&entry.id)),
            Kind::Link { telegram: id, .. } => Some(telegram(id)),
            // A row of an expired forecast is on no place's page.
            Kind::Row if item.rows[0].ended && item.rows[0].mark.is_none() => set_by.map(telegram),
            Kind::Changes(changes) => Some(telegram(&changes.cause)),
            _ => {
                let own =
                    item.place(self.board()).map(|place| Subject::of_place(place, self.board()));
                // On a prefecture's page a row leads to its city first; on any other, to its telegram.
                let is_wide = |overlay: &Overlay| {
                    matches!(overlay.subject, Subject::Place(Place::Prefecture(_)))
                };
                own.filter(|_| self.overlays.last().is_none_or(is_wide)).or(set_by.map(telegram))
            }
        };
        subject.into_iter().for_each(|subject| self.push_overlay(subject));
    }

    pub(super) fn push_overlay(&mut self, subject: Subject) {
        if let Subject::Place(place @ (Place::Municipality(_) | Place::Area(_))) = &subject {
            self.effects.push(Effect::WantOutlook(place.clone()));
        }
        if self.overlays.len() == DEEPEST {
            self.overlays.remove(0);
        }
        self.overlays.push(Overlay::new(subject));
        self.outdate(Outdated::Overlay);
    }

    fn toggle_overlay(&mut self, subject: Subject) {
        if self.overlays.last().is_some_and(|overlay| overlay.subject == subject) {
            self.back()
        } else {
            self.push_overlay(subject)
        }
    }

    /// Undoes the innermost thing that the user has opened, narrowed or moved.
    pub(super) fn back(&mut self) {
        self.outdate(Outdated::Lists);
        if self.overlays.pop().is_some() || self.map_view.take().is_some() {
            return;
        }
        match self.page {
            Page::History if !self.history.text.is_empty() => {
                self.history = HistoryState::default()
            }
            Page::Map if self.layer != Layer::default() => self.layer = Layer::default(),
            Page::Overview if self.selected().is_some() => {
                self.listing_mut(self.pane()).index = None
            }
            Page::Overview => self.act(Action::Live),
            _ => self.go_to(Page::Overview),
        }
    }

    pub(super) fn current_telegram(&self) -> Option<(Id, Timestamp)> {
        let entry = match (self.overlays.last(), self.selected()) {
            (Some(overlay), _) => overlay.entry()?,
            (None, Some(Item { kind: Kind::Entry(entry), .. })) => entry,
            _ => return None,
        };
        Some((entry.id.clone(), entry.time))
    }

    /// From History or an open telegram, this also goes to the overview, so that the past board is visible.
    pub(super) fn travel_to(&mut self, time: Timestamp) {
        self.travel = Some(Travel::new(time, self.travel.take()));
        if self.key_context().reads_telegram
            || (self.page == Page::History && self.overlays.is_empty())
        {
            self.go_to(Page::Overview);
        }
    }
}
