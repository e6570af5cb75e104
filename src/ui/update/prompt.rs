//! Keys while the user is typing.

use std::cmp::Reverse;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::export::SaveFormat;
use crate::lang::tr;
use crate::places::{self, Place};
use crate::text::fold;
use crate::time;
use crate::ui::app::{App, Effect, HistoryState, Prompt};
use crate::ui::keys::Action;
use crate::ui::overlay::Subject;
use crate::ui::reader::Query;
use crate::ui::{filter, ime};

const LONGEST_INPUT: usize = 200;
const MATCHES: usize = 10;

/// True if the text changed.
fn edit(text: &mut String, key: KeyEvent) -> bool {
    let before = text.len();
    match (key.code, key.modifiers == KeyModifiers::CONTROL) {
        (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => drop(text.pop()),
        (KeyCode::Char('u'), true) => text.clear(),
        (KeyCode::Char('w'), true) => {
            text.truncate(text.trim_end().rfind(' ').map_or(0, |space| space + 1))
        }
        (KeyCode::Char(c), false) if text.len() < LONGEST_INPUT => text.push(c),
        _ => {}
    }
    text.len() != before
}

impl App {
    pub(super) fn type_key(&mut self, key: KeyEvent) {
        if key.code == KeyCode::Char('c') && key.modifiers.contains(KeyModifiers::CONTROL) {
            return self.effects.push(Effect::Quit);
        }
        self.prompt = match (self.prompt.take(), key.code) {
            (Some(Prompt::Filter), _) => self.type_filter(key).then_some(Prompt::Filter),
            (None, _) | (_, KeyCode::Esc) => None,
            (Some(Prompt::Confirm { step, .. }), code) => {
                if matches!(code, KeyCode::Char(c) if ime::key_of(c).eq_ignore_ascii_case(&'y')) {
                    self.do_confirmed(step);
                }
                None
            }
            (Some(Prompt::Find { matches, selected, .. }), KeyCode::Enter)
                if !matches.is_empty() =>
            {
                self.open_place(matches[selected].clone());
                None
            }
            (Some(Prompt::Find { mut text, mut matches, mut selected }), code) => {
                match code {
                    KeyCode::Down | KeyCode::Tab => {
                        selected = (selected + 1).min(matches.len().saturating_sub(1))
                    }
                    KeyCode::Up | KeyCode::BackTab => selected = selected.saturating_sub(1),
                    _ if edit(&mut text, key) => (matches, selected) = (self.places_like(&text), 0),
                    _ => {}
                }
                Some(Prompt::Find { text, matches, selected })
            }
            (Some(Prompt::Time { text, .. }), KeyCode::Enter) => self.type_time(text),
            (Some(Prompt::Time { mut text, .. }), _) => {
                edit(&mut text, key);
                Some(Prompt::Time { text, error: None })
            }
            (Some(Prompt::Save { whole_list }), KeyCode::Char(c))
                if let letter @ ('j' | 'x') = ime::key_of(c) =>
            {
                let format = if letter == 'j' { SaveFormat::Json } else { SaveFormat::Xml };
                let query = match whole_list {
                    true => Some(Query::SaveList(self.history.filter.clone(), format)),
                    false => self.current_telegram().map(|(id, _)| Query::SaveOne(id, format)),
                };
                query.into_iter().for_each(|query| self.save(query));
                None
            }
            (Some(Prompt::Scope { text, .. }), KeyCode::Enter) => self.set_scope(text),
            (Some(Prompt::Scope { mut text, .. }), _) => {
                edit(&mut text, key);
                Some(Prompt::Scope { text, error: None })
            }
            (Some(Prompt::SaveReport), KeyCode::Char(c)) => self.save_report(c),
            (prompt, _) => prompt,
        };
    }

    /// Appends to the open prompt, or else opens the search. Pasted text never acts as keys.
    pub(super) fn paste(&mut self, pasted: &str) {
        let words = pasted.split(|c: char| c.is_whitespace() || c.is_control());
        let pasted = Vec::from_iter(words.filter(|word| !word.is_empty())).join(" ");
        if self.prompt.is_none() && !pasted.is_empty() {
            self.act(Action::Find);
        }
        let append = |text: &mut String| {
            text.push_str(&pasted);
            text.truncate(text.ceil_char_boundary(LONGEST_INPUT));
        };
        let mut prompt = self.prompt.take();
        match &mut prompt {
            Some(Prompt::Find { text, matches, selected }) => {
                append(text);
                (*matches, *selected) = (self.places_like(text), 0);
            }
            Some(Prompt::Time { text, error } | Prompt::Scope { text, error }) => {
                append(text);
                *error = None;
            }
            Some(Prompt::Filter) => {
                append(&mut self.history.text);
                self.read_filter();
            }
            _ => {}
        }
        self.prompt = prompt;
    }

    pub(super) fn save(&mut self, query: Query) {
        self.effects.push(Effect::Ask(query));
        self.notify(tr!(self.lang, "保存中...", "Saving..."));
    }

    /// False once the typing is over.
    fn type_filter(&mut self, key: KeyEvent) -> bool {
        match key.code {
            KeyCode::Enter => return false,
            KeyCode::Esc => {
                self.history = HistoryState::default();
                return false;
            }
            KeyCode::Tab if let Some(place) = self.history.suggestion.clone() => {
                self.open_place(place);
                return false;
            }
            KeyCode::Down => self.move_by(1),
            KeyCode::Up => self.move_by(-1),
            _ if edit(&mut self.history.text, key) => self.read_filter(),
            _ => {}
        }
        true
    }

    fn read_filter(&mut self) {
        self.history.suggestion = self.places_like(&self.history.text).into_iter().next();
        self.history.error =
            filter::parse(&self.history.text, self.lang).map(|it| self.history.filter = it).err();
        self.history.limit = 0;
    }

    fn type_time(&mut self, text: String) -> Option<Prompt> {
        let text: String = text.chars().map(ime::key_of).collect();
        // A time of day alone is on the day that is on show.
        let on_this_day =
            || time::parse(&format!("{} {text}", time::jst(self.board_time(), "%Y-%m-%d")));
        let is_clock = text.trim().chars().count() <= 8 && fold(&text).contains(':');
        let error = match if is_clock { on_this_day() } else { time::parse(&text) } {
            Ok(then) if then <= self.now => {
                self.travel_to(then);
                return None;
            }
            Ok(_) => tr!(self.lang, "未来の日時です", "that is in the future"),
            Err(error) => error.text(self.lang).to_owned(),
        };
        Some(Prompt::Time { text, error: Some(error) })
    }

    fn open_place(&mut self, place: Place) {
        self.push_overlay(Subject::of_place(place, self.board()));
    }

    fn places_like(&self, text: &str) -> Vec<Place> {
        let wanted = fold(text.trim());
        if wanted.is_empty() {
            return Vec::new();
        }
        let unlisted = self.board().unlisted_places().into_iter();
        let unlisted =
            unlisted.filter(|pair| fold(&pair.name).contains(&wanted) || pair.code == wanted);
        let mut places: Vec<Place> =
            unlisted.map(|pair| Place::Area(pair.code.to_string())).collect();
        let sites = places::sites_like(&self.settings.sites, text).into_iter();
        places.extend(sites.map(|site| site.place.clone()).take(MATCHES));
        places.extend(places::search(text, MATCHES));
        let rows = self.board().rows.iter().map(|(_, row)| row);
        let mut named: Vec<_> =
            rows.filter(|row| row.data.get().matches_search(row, text)).collect();
        named.sort_by_key(|row| Reverse((row.sort_key(), row.issued)));
        let areas = named.iter().flat_map(|row| row.areas());
        places.extend(areas.filter_map(|area| places::resolve(&area.code).ok()));
        let mut listed = std::collections::HashSet::new();
        places.retain(|place| listed.insert(place.clone()));
        places.truncate(MATCHES);
        places
    }
}
