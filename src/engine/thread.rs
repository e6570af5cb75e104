//! The engine's own thread, so that SQLite and parsing never hold up the screen or the sources.

use std::time::Duration;

use jiff::Timestamp;
use tokio::sync::{mpsc, oneshot, watch};
use tokio::time::{MissedTickBehavior, interval, sleep};

use super::{Engine, EngineCommand, EngineEvent, Fault, Snapshot};
use crate::process::{give_back_memory, yield_to_screen};
use crate::sources::Event;

const TICK: Duration = Duration::from_millis(250);
/// Between two tasks, so that other programs get their turn at the archive.
const MAINTENANCE_PAUSE: Duration = Duration::from_millis(2);
/// A batch is cut here, so that the board keeps moving during a burst.
const BATCH_EVENTS: usize = 128;
const BATCH_BYTES: usize = 4 << 20;

/// After a file of this size, freed memory goes back to the system.
const LARGE: usize = 512 << 10;

pub struct EngineHandle {
    pub snapshots: watch::Receiver<Snapshot>,
    /// Must be read until it closes, which happens once every source's sender is dropped.
    pub events: mpsc::Receiver<EngineEvent>,
    pub commands: mpsc::Sender<EngineCommand>,
    /// The fault, if any telegram was left unsaved.
    pub finished: oneshot::Receiver<Option<Fault>>,
}

pub fn spawn(engine: Engine, inbox: mpsc::Receiver<Event>) -> std::io::Result<EngineHandle> {
    let (snapshot_sender, snapshots) = watch::channel(engine.snapshot(Timestamp::now()));
    let (event_sender, events) = mpsc::channel(256);
    let (commands, command_receiver) = mpsc::channel(256);
    let (finish, finished) = oneshot::channel();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    std::thread::Builder::new().name("engine".into()).spawn(move || {
        yield_to_screen();
        let fault =
            runtime.block_on(run(engine, inbox, command_receiver, snapshot_sender, event_sender));
        #[expect(
            clippy::let_underscore_must_use,
            reason = "without a receiver the program is ending"
        )]
        let _ = finish.send(fault);
    })?;
    Ok(EngineHandle { snapshots, events, commands, finished })
}

async fn run(
    mut engine: Engine,
    mut inbox: mpsc::Receiver<Event>,
    mut commands: mpsc::Receiver<EngineCommand>,
    snapshots: watch::Sender<Snapshot>,
    events: mpsc::Sender<EngineEvent>,
) -> Option<Fault> {
    let mut ticks = interval(TICK);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    let publish = async |engine: &mut Engine| {
        let new = engine.snapshot(Timestamp::now());
        if !new.is_same(&snapshots.borrow()) {
            snapshots.send_replace(new);
        }
        engine.store_changes(Timestamp::now());
        for event in engine.take_events() {
            #[expect(
                clippy::let_underscore_must_use,
                reason = "without a receiver the program is ending"
            )]
            let _ = events.send(event).await;
        }
    };
    let mut was_maintaining = false;
    loop {
        let mut was_large = false;
        tokio::select! {
            biased;
            Some(command) = commands.recv() => engine.command(command),
            _ = ticks.tick() => engine.tick(Timestamp::now()),
            event = inbox.recv(), if engine.write_queue.has_capacity() || inbox.is_closed() => match event {
                Some(event) => {
                    let batch = batch(event, &mut inbox);
                    was_large = batch.iter().any(|event| size(event) >= LARGE);
                    engine.receive(batch, Timestamp::now());
                }
                None => break,
            },
            () = sleep(MAINTENANCE_PAUSE), if engine.has_tasks(Timestamp::now()) => {
                let has_worked = engine.do_task(Timestamp::now());
                was_large = std::mem::replace(&mut was_maintaining, has_worked) && !has_worked;
            }
        }
        publish(&mut engine).await;
        if was_large {
            give_back_memory();
        }
    }
    let fault = engine.finish(Timestamp::now());
    publish(&mut engine).await;
    fault
}

fn size(event: &Event) -> usize {
    match event {
        Event::Delivery(delivery) => delivery.content.as_ref().map_or(0, Vec::len),
        _ => 0,
    }
}

fn batch(first: Event, inbox: &mut mpsc::Receiver<Event>) -> Vec<Event> {
    let mut bytes = size(&first);
    let mut batch = vec![first];
    while batch.len() < BATCH_EVENTS
        && bytes < BATCH_BYTES
        && let Ok(event) = inbox.try_recv()
    {
        bytes += size(&event);
        batch.push(event);
    }
    batch
}
