//! The command line: arguments, the terminal and the exit status.

pub(crate) mod commands;
pub(crate) mod console;
pub(crate) mod overdraft;
pub(crate) mod progress;
pub(crate) mod schemas;
pub(crate) mod signals;
