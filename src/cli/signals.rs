//! Leaves no temporary file behind when the command is told to stop.

use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use crate::Error;

/// Starts the thread that cleans up after Ctrl-C or SIGTERM, and then lets the signal end the
/// process, so that a calling shell stops too.
pub(crate) fn clean_up_on_termination() -> Result<(), Error> {
    let failed = |cause| Error::machine(format!("cannot watch for signals: {cause}"));
    // Once SIGXFSZ is caught, a write past the file size limit fails like one to a full disk.
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGXFSZ]).map_err(failed)?;
    let watch = move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            kiwic_emit::media::remove_temporary_files();
            let _ = emulate_default_handler(signal);
            std::process::exit(128 + signal);
        }
    };
    std::thread::Builder::new()
        .spawn(watch)
        .map(drop)
        .map_err(failed)
}
