//! Turns the characters that a Japanese input method sends back into keys or words.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind};
use unicode_normalization::UnicodeNormalization;

/// The key that was pressed to make a character, when typing in romaji.
pub fn key_of(c: char) -> char {
    match c.nfkc().next().unwrap_or(c) {
        '・' => '/',
        'ー' | '−' | '‐' => '-',
        '、' => ',',
        '。' => '.',
        'あ' | 'ア' => 'a',
        'う' | 'ウ' => 'u',
        'お' | 'オ' => 'o',
        'ん' | 'ン' => 'n',
        key if key.is_ascii() => key,
        _ => c,
    }
}

/// Kana or kanji.
pub fn is_japanese(c: char) -> bool {
    c.is_alphabetic() && !c.nfkc().all(|plain| plain.is_ascii())
}

/// An input method sends a whole word at once. Taken as keys, あきた would mark a row seen, so it
/// becomes a paste.
pub fn with_words_joined(mut events: Vec<Event>) -> Vec<Event> {
    events.retain(|event| !matches!(event, Event::Key(key) if key.kind == KeyEventKind::Release));
    let letter = |event: &Event| match event {
        Event::Key(KeyEvent { code: KeyCode::Char(c), .. }) if is_japanese(*c) => Some(*c),
        _ => None,
    };
    let join = |run: &[Event]| {
        let word: String = run.iter().filter_map(letter).collect();
        let is_word = run.len() > 1 && word.chars().any(|c| key_of(c) != '-');
        if is_word { vec![Event::Paste(word)] } else { run.to_vec() }
    };
    events.chunk_by(|a, b| letter(a).and(letter(b)).is_some()).flat_map(join).collect()
}
