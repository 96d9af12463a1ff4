//! Uses a disc as a head unit would.

pub mod router;
pub mod search;
