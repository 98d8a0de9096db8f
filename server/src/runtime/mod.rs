//! What every part of the program shares: the terminal, threads, fair shares, and the signal to
//! stop.

pub mod console;
pub mod shares;
pub mod shutdown;
pub mod threads;
