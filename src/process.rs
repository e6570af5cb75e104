//! Process-wide settings that need the C library: the allocator, scheduling and signals.

/// Tunes the allocator and ignores `SIGXFSZ`. Call this before any thread starts.
pub fn prepare() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: these take plain numbers and a pointer to a local, and no other thread is allocating yet.
    unsafe {
        // Left alone, glibc keeps the megabytes that each summary needed for a moment, once for each thread.
        libc::mallopt(libc::M_MMAP_THRESHOLD, 512 << 10);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 << 20);
        // glibc also reserves 64 MB of address space for each thread, which `ulimit -v` counts.
        let mut cap = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        if libc::getrlimit(libc::RLIMIT_AS, &mut cap) == 0 && cap.rlim_cur != libc::RLIM_INFINITY {
            libc::mallopt(libc::M_ARENA_MAX, 2);
        }
    }
    // A write past `ulimit -f` should fail as on a full disk, not end the process without a word.
    #[cfg(unix)]
    // SAFETY: ignoring a signal installs no code.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
}

#[cfg(unix)]
pub fn ignores_hangup() -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only fills in that local.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Keeps freed memory for reuse, which speeds up a command that reads many summaries and then ends.
pub fn keep_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: these take plain numbers, and the allocator's lock.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 16 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 64 << 20);
    }
}

/// For a program that runs for weeks: joins small free blocks at once, so that whole pages become free.
pub fn save_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: these take plain numbers, and the allocator's lock.
    unsafe {
        libc::mallopt(libc::M_MXFAST, 0);
    }
}

/// Returns freed memory to the system. Parsing a summary leaves megabytes free between long-lived allocations.
pub fn give_back_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: malloc_trim touches only memory that is free, and takes the allocator's locks.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// For a thread that works through bursts: it keeps its share of the processor, but no longer interrupts the screen's thread.
pub fn yield_to_screen() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call reads a local, and changes only this thread. If it fails, the thread goes on as before.
    unsafe {
        libc::sched_setscheduler(0, libc::SCHED_BATCH, &libc::sched_param { sched_priority: 0 });
    }
}
