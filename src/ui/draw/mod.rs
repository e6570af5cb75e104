//! Draws the screen from the app's state, without changing the state.

mod ash;
pub mod chrome;
mod describe;
mod edge;
mod events;
mod grid;
mod lines;
pub mod maps;
pub mod notices;
mod overlay;
mod paint;
mod panes;
mod strip;
pub mod volcano;
mod worst;

use ratatui::buffer::Buffer;
use ratatui::layout::Position;

use self::paint::Painter;
use super::app::App;
use super::page::Page;

/// Returns where the cursor goes, if the user is typing.
pub fn draw(app: &App, buffer: &mut Buffer) -> Option<Position> {
    let frame = &app.frame;
    let painter = &mut Painter::new(buffer, app);
    chrome::draw(app, frame, painter);
    notices::draw(app, frame, painter);
    match app.overlays.last() {
        Some(open) => overlay::draw(app, open, frame.body, painter),
        None => {
            frame.panes.iter().for_each(|pane| panes::draw(app, pane, painter));
            match (app.page, frame.map, frame.aside, frame.preview) {
                (Page::Ash, Some(map), Some(period), _) => ash::panels(app, map, period, painter),
                (_, Some(map), Some(aside), _) => events::panels(app, map, aside, painter),
                (_, Some(map), ..) => maps::national_frame(app, map, painter),
                (_, _, Some(sources), _) => panes::sources(app, sources, painter),
                (.., Some(preview)) => overlay::preview(app, preview, painter),
                _ => {}
            }
            if let Some(map) = frame.map {
                maps::draw(app, map, painter);
            }
        }
    }
    chrome::prompt(app, frame, painter);
    painter.finish()
}
