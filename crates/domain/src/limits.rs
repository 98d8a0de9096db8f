//! The sizes past which input is refused.

use crate::rejection::Rejection;

pub const LANGUAGE_CHARACTERS: usize = 35;
pub const TITLE_CHARACTERS: usize = 1000;
pub const WORK_CODE_CHARACTERS: usize = 20;
/// With room for the hyphens and the label of the printed form.
pub const ISRC_CHARACTERS: usize = 20;
pub const PERFORMER_NAME_CHARACTERS: usize = 50;
pub const MESSAGE_CHARACTERS: usize = 1000;
pub const LIST_ITEMS: usize = 500;
pub const BATCH_ITEMS: usize = 1000;
pub const WORKS_IN_A_REPLY: usize = 10_000;
pub const QUERY_TERMS: usize = 50;
pub const BODY_BYTES: usize = 10 * 1024 * 1024;
/// Unpacked.
pub const FILE_BYTES: u64 = 4 * 1024 * 1024 * 1024;

/// Refuses text that is too long, or that holds a NUL, which PostgreSQL cannot store.
pub fn check_text(field: &str, text: &str, most: usize) -> Result<(), Rejection> {
    if text.contains('\0') {
        return Err(
            Rejection::generic(format!("{field} must not contain a NUL character")).at(field),
        );
    }
    if text.len() > most && text.chars().nth(most).is_some() {
        return Err(
            Rejection::generic(format!("{field} is over the limit of {most} characters")).at(field),
        );
    }
    Ok(())
}

pub fn check_count(field: &str, count: usize, most: usize) -> Result<(), Rejection> {
    if count > most {
        return Err(
            Rejection::generic(format!("{field} is over the limit of {most} items")).at(field),
        );
    }
    Ok(())
}
