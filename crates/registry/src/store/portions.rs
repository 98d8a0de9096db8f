//! Working through a list a portion at a time, so that neither memory nor the time under a lock
//! grows with it.

use domain::api::effort;

use crate::{Error, Result};

/// The stored size of the works that one portion may load or show, apart from its largest. In
/// memory they take several times as much.
const ROOM_BYTES: usize = 2 * 1024 * 1024;

/// A portion of one item cannot be made smaller, so it has no limit.
pub(crate) fn room_for(items: usize) -> usize {
    if items > 1 { ROOM_BYTES } else { usize::MAX }
}

pub(crate) struct Portions<'a, T> {
    rest: &'a [T],
    effort: fn(&T) -> usize,
    longest: usize,
    /// Falls when a portion was too much, and then rises again.
    length: usize,
}

impl<'a, T> Portions<'a, T> {
    pub fn new(items: &'a [T], longest: usize) -> Self {
        Self::by_effort(items, longest, |_| 0)
    }

    pub fn by_effort(items: &'a [T], longest: usize, effort: fn(&T) -> usize) -> Self {
        Self {
            rest: items,
            effort,
            longest,
            length: longest,
        }
    }

    /// The items to try next, until all are done.
    pub fn current(&self) -> Option<&'a [T]> {
        let mut total = 0;
        let fits = |item: &&T| {
            total += (self.effort)(item);
            total <= effort::PER_TRANSACTION
        };
        let length = self.rest.iter().take(self.length).take_while(fits).count();
        self.rest.get(..length.max(1))
    }

    /// Moves past the current portion or, if it was too much, returns `None` and shortens it.
    pub fn advance<R>(&mut self, result: Result<R>) -> Result<Option<R>> {
        let tried = self.current().map_or(0, <[T]>::len);
        match result {
            Ok(done) => {
                self.rest = &self.rest[tried..];
                self.length = (self.length + self.length / 4 + 1).min(self.longest);
                Ok(Some(done))
            }
            Err(Error::TooMuchAtOnce) if tried > 1 => {
                self.length = tried.div_ceil(4);
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }
}
