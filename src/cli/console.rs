//! Standard output and standard error that survive a closed pipe, which `println!` does not.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use serde::Serialize;

use crate::Error;
use crate::base::json::write_json;

/// Writes a result to standard output. A reader that has left, as `head` does, is no error.
pub(crate) fn print_with(
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::writing("standard output".as_ref(), cause))
        }
        _ => Ok(()),
    }
}

/// Writes `text` to standard output as it is, with no line end added.
pub(crate) fn print(text: impl Display) -> Result<(), Error> {
    print_with(|out| write!(out, "{text}"))
}

pub(crate) fn print_json(value: &impl Serialize) -> Result<(), Error> {
    print_with(|out| write_json(out, value))
}

/// Writes one line of progress or warning to standard error.
pub(crate) fn note(line: impl Display) {
    // There is nowhere left to say that standard error failed.
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// A length as a driver is told it.
pub(crate) fn distance(metres: f64) -> String {
    if metres < 999.5 {
        format!("{metres:.0} m")
    } else {
        format!("{:.1} km", metres / 1000.0)
    }
}
