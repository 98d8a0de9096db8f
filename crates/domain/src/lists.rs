//! What the standard library lacks for lists.

use std::collections::HashSet;
use std::hash::Hash;

/// Drops repeats, and keeps the order.
pub fn distinct<T: Clone + Eq + Hash>(items: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
    let mut seen = HashSet::new();
    items.into_iter().filter(move |item| seen.insert(item.clone()))
}
