//! Working through exchanged files: `exchange` reads and writes them, and the registry runs what
//! they ask.

mod command;
mod envelope;
mod notifications;
mod process;
mod turns;
mod worker;

use std::path::{Path, PathBuf};

use chrono::{DateTime, TimeDelta, Utc};
pub use command::process_now;
pub use notifications::{deliver_notifications, write_notifications};
use registry::{Error, Result};
use tempfile::NamedTempFile;
pub use worker::work_through_queue;

/// A hidden file in a folder of the user's, which [`publish`] names once it is whole.
fn unfinished_in(folder: &Path) -> Result<NamedTempFile> {
    use std::os::unix::fs::PermissionsExt;
    let permissions = std::fs::Permissions::from_mode(0o666);
    let file = std::fs::create_dir_all(folder).and_then(|()| {
        tempfile::Builder::new()
            .permissions(permissions)
            .tempfile_in(folder)
    });
    file.map_err(|error| Error::Internal(format!("cannot write in {}: {error}", folder.display())))
}

/// Never overwrites: a name that is taken is asked for again with a later time.
fn publish(
    mut file: NamedTempFile,
    name_at: impl Fn(DateTime<Utc>, u32) -> String,
) -> Result<PathBuf> {
    file.as_file().sync_all()?;
    for taken in 0..10_000_u32 {
        let path = file.path().with_file_name(name_at(
            Utc::now() + TimeDelta::seconds(taken.into()),
            taken,
        ));
        match file.persist_noclobber(&path) {
            Ok(_) => return Ok(path),
            Err(failed) if failed.error.kind() == std::io::ErrorKind::AlreadyExists => {
                file = failed.file
            }
            Err(failed) => return Err(failed.error.into()),
        }
    }
    Err(Error::Internal("no free name for the file".into()))
}
