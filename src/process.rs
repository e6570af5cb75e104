//! The few things that have to be asked of the C library.

/// Call it before any thread starts.
pub fn prepare() {
    // Left alone, glibc keeps the megabytes that each summary needed for a moment, once for each thread,
    // and reserves 64 MB of address space for each, which a memory cap counts.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: mallopt takes plain numbers, and no other thread is allocating yet.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 256 << 10);
        libc::mallopt(libc::M_ARENA_MAX, 3);
    }
    // A write past `ulimit -f` should fail as on a full disk, not end the process without a word.
    #[cfg(unix)]
    // SAFETY: ignoring a signal installs no code.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
}

/// Returns freed memory to the system. Parsing a summary leaves megabytes of it between things that live on.
pub fn give_back_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: malloc_trim touches only memory that is free, and takes the allocator's locks.
    unsafe {
        libc::malloc_trim(0);
    }
}
