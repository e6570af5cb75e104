//! No keys at any size may panic or overrun a border.

use std::cell::RefCell;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::*;
use crate::ui::app::Prompt;
use crate::ui::frame::Frame;

#[derive(Clone, Debug)]
enum Step {
    Keys(String),
    Resize(u16, u16),
    Mouse(MouseEventKind, u16, u16),
}

fn size() -> impl Strategy<Value = (u16, u16)> {
    prop_oneof![(0..30u16, 0..12u16), (30..140u16, 8..45u16)]
}

fn step() -> impl Strategy<Value = Step> {
    let keys: Vec<String> = "1234567890⇥⏎⏎⏎⎋⎋←→↑↓↓↓⇞⇟gG/nNapotT,. <>rwWjxzc+-HJKLsm?桜ｶ"
        .chars()
        .map(String::from)
        .collect();
    let phrases =
        ["/市原⏎", "/桜島⏎", "/千葉県⏎", "t20:01⏎", "6⏎", "/ike"].map(String::from).to_vec();
    let buttons = vec![
        MouseEventKind::Down(MouseButton::Left),
        MouseEventKind::ScrollDown,
        MouseEventKind::ScrollUp,
    ];
    prop_oneof![
        12 => prop::sample::select(keys).prop_map(Step::Keys),
        2 => prop::sample::select(phrases).prop_map(Step::Keys),
        2 => size().prop_map(|(width, height)| Step::Resize(width, height)),
        2 => (prop::sample::select(buttons), 0..140u16, 0..45u16).prop_map(|(kind, x, y)| Step::Mouse(kind, x, y)),
    ]
}

fn check_borders(rig: &TestApp) -> Result<(), TestCaseError> {
    let (buffer, frame) = (rig.buffer(), Frame::of(&rig.app));
    let boxes = match (rig.app.overlays.is_empty(), &rig.app.prompt) {
        // The list of matches covers the panes' borders.
        (_, Some(Prompt::Find { .. })) => Vec::new(),
        (false, _) => vec![frame.body],
        (true, _) => frame
            .panes
            .iter()
            .map(|it| it.area)
            .chain([frame.preview, frame.map, frame.aside].into_iter().flatten())
            .collect(),
    };
    let is_wide =
        |x: u16, y: u16| buffer[(x, y)].symbol().chars().map(char_width).sum::<usize>() > 1;
    for area in boxes.into_iter().filter(|area| area.width >= 3 && area.height >= 2) {
        for y in area.rows().map(|row| row.y) {
            let is_edge = |x| "│║|╭╮╰╯╔╗╚╝+".contains(buffer[(x, y)].symbol());
            prop_assert!(
                is_edge(area.left()) && is_edge(area.right() - 1) && !is_wide(area.right() - 2, y),
                "row {y} of {area}:\n{}",
                rig.text()
            );
        }
    }
    if let Some(last) = buffer.area.width.checked_sub(1) {
        prop_assert!((0..buffer.area.height).all(|y| !is_wide(last, y)), "{}", rig.text());
    }
    Ok(())
}

#[test]
fn no_keys_at_any_size_panic_or_overrun_a_border() {
    let rig = RefCell::new(TestApp::in_a_storm());
    let cases = (any::<(bool, bool)>(), size(), prop::collection::vec(step(), 1..30));
    let outcome = TestRunner::new(seeded(120)).run(&cases, |((japanese, ascii), size, steps)| {
        let mut rig = rig.borrow_mut();
        rig.restart_screen(if japanese { Lang::Ja } else { Lang::En }, size, ascii);
        for step in steps {
            match step {
                Step::Keys(keys) => drop(rig.press(&keys)),
                Step::Resize(width, height) => rig.input(Input::Resize(Size { width, height })),
                Step::Mouse(kind, column, row) => rig.mouse(kind, column, row),
            }
            check_borders(&rig)?;
        }
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}
