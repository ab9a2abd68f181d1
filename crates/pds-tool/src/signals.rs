//! Unfinished files vanish on Ctrl-C and the like.

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;
use std::io::{IsTerminal, stderr};
use std::sync::{Once, mpsc};
use std::{fs, thread};

/// Starts the thread that cleans up on a signal. If it cannot start, signals act as usual.
pub(crate) fn watch() {
    static START: Once = Once::new();
    START.call_once(|| {
        let (ready, listening) = mpsc::channel::<()>();
        let _ = thread::Builder::new().spawn(move || {
            let wanted = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ];
            let Ok(mut signals) =
                Signals::new(wanted.into_iter().filter(|&signal| !is_ignored(signal)))
            else {
                return;
            };
            drop(ready);
            // Catching the file-size signal is enough: the write then fails, and says why.
            for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
                // Dying of the signal, not exiting, lets a shell loop see the Ctrl-C.
                pds_io::abandon_outputs(|| drop(emulate_default_handler(signal)));
            }
        });
        let _ = listening.recv();
    });
}

/// Whether the parent has shielded us from a signal, as `nohup` does.
fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    match mask {
        Some(mask) => mask >> (signal - 1) & 1 == 1,
        // Only Linux tells. Elsewhere, `nohup` shows in that it takes the terminal away.
        None => signal == SIGHUP && !stderr().is_terminal(),
    }
}
