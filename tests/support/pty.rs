//! The real binary on a pseudo-terminal, and the screen that it draws.

use std::io::{Read, Write};
use std::num::NonZero;
use std::path::Path;
use std::sync::{Arc, Condvar, Mutex};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

const PATIENCE: Duration = Duration::from_secs(120);

pub struct Seen {
    pub parser: vt100::Parser,
    pub bells: usize,
    /// When output last came.
    pub updated: Instant,
}

/// `HINOMI_BINARY` names another build, to measure it side by side with this one.
pub fn binary() -> std::ffi::OsString {
    std::env::var_os("HINOMI_BINARY").unwrap_or_else(|| env!("CARGO_BIN_EXE_hinomi").into())
}

pub struct Monitor {
    child: Box<dyn Child + Send + Sync>,
    terminal: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    seen: Arc<(Mutex<Seen>, Condvar)>,
}

impl Monitor {
    /// `home` is its working, data and configuration folder. It is always offline.
    pub fn start(home: &Path, size: (u16, u16), args: &[&str]) -> Self {
        Self::start_with(home, size, args, &[])
    }

    /// With more environment variables. A terminal whose size is zero really has 200 by 60 cells.
    pub fn start_with(
        home: &Path,
        (cols, rows): (u16, u16),
        args: &[&str],
        variables: &[(&str, &str)],
    ) -> Self {
        let pair = native_pty_system()
            .openpty(PtySize { rows, cols, ..PtySize::default() })
            .expect("a pty");
        let mut command = CommandBuilder::new(binary());
        command.args(["--offline"].iter().chain(args));
        command.cwd(home);
        for name in ["HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME", "APPDATA", "LOCALAPPDATA"] {
            command.env(name, home);
        }
        command.env("LC_ALL", "C.UTF-8");
        command.env("TERM", "xterm-256color");
        ["COLUMNS", "LINES", "NO_COLOR", "COLORTERM"].iter().for_each(|it| command.env_remove(it));
        variables.iter().for_each(|(name, value)| command.env(name, value));
        let child = pair.slave.spawn_command(command).expect("hinomi starts");
        let size = |cells, real| NonZero::new(cells).or(NonZero::new(real)).expect("a size");
        let seen = Seen {
            parser: vt100::Parser::new(size(rows, 60), size(cols, 200), 0),
            bells: 0,
            updated: Instant::now(),
        };
        let seen = Arc::new((Mutex::new(seen), Condvar::new()));
        let (mut output, shared) =
            (pair.master.try_clone_reader().expect("a reader"), seen.clone());
        std::thread::spawn(move || {
            let mut bytes = [0; 1 << 16];
            while let Ok(count @ 1..) = output.read(&mut bytes) {
                let mut seen = shared.0.lock().expect("the screen");
                seen.parser.process(&bytes[..count]);
                seen.bells += bytes[..count].iter().filter(|byte| **byte == 7).count();
                seen.updated = Instant::now();
                shared.1.notify_all();
            }
        });
        Self {
            child,
            keyboard: pair.master.take_writer().expect("a writer"),
            terminal: pair.master,
            seen,
        }
    }

    pub fn pid(&self) -> u32 {
        self.child.process_id().expect("a process id")
    }

    /// Changes the size that the terminal reports, and not its real size.
    #[allow(dead_code, reason = "the benchmarks do not resize")]
    pub fn report_size(&self, (cols, rows): (u16, u16)) {
        self.terminal.resize(PtySize { rows, cols, ..PtySize::default() }).expect("a resize");
    }

    pub fn press(&mut self, keys: &str) {
        self.keyboard
            .write_all(keys.as_bytes())
            .and_then(|()| self.keyboard.flush())
            .expect("keys go in");
    }

    /// Returns when the output that made it true came.
    #[track_caller]
    pub fn wait_until(&self, mut is_so: impl FnMut(&Seen) -> bool) -> Instant {
        let waited = self.seen.1.wait_timeout_while(
            self.seen.0.lock().expect("the screen"),
            PATIENCE,
            |seen| !is_so(seen),
        );
        let (seen, wait) = waited.expect("the screen");
        assert!(!wait.timed_out(), "the screen stayed:\n{}", seen.parser.screen().contents());
        seen.updated
    }

    /// Waits for one line that has all of these, in this order.
    #[track_caller]
    pub fn wait_for(&self, parts: &[&str]) -> Instant {
        let has = |line: String| {
            parts
                .iter()
                .try_fold(line.as_str(), |rest, part| Some(rest.split_once(part)?.1))
                .is_some()
        };
        self.wait_until(|seen| seen.parser.screen().rows(0, u16::MAX).any(has))
    }

    pub fn exit_code(&mut self) -> u32 {
        self.child.wait().expect("it ends").exit_code()
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}
