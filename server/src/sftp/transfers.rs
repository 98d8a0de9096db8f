//! The bytes of uploads and downloads. An upload is spooled, and reaches the registry only when its
//! client closes it.

use std::os::unix::fs::FileExt;
use std::path::Path;

use domain::limits::FILE_BYTES;
use registry::files::StoredFile;
use registry::{Error, Registry, Result};
use tempfile::NamedTempFile;

/// The most that a reply holds. OpenSSH takes no packet of over 256 KiB.
const LARGEST_READ: u64 = 255 * 1024;

pub struct Upload {
    pub folder: String,
    pub name: String,
    spool: NamedTempFile,
    /// Every write goes to the end, wherever the client says it starts.
    appends: bool,
    /// Less than the spool's length if a write went missing.
    pub written: u64,
    has_failed: bool,
}

impl Upload {
    pub fn new(folder: String, name: String, appends: bool) -> Result<Self> {
        Ok(Self {
            folder,
            name,
            spool: NamedTempFile::new()?,
            appends,
            written: 0,
            has_failed: false,
        })
    }

    /// Starts with what an earlier upload left.
    pub async fn continue_from(&mut self, registry: &Registry, earlier: &StoredFile) -> Result<()> {
        self.written = earlier.size;
        earlier.copy_to(registry, self.spool.path()).await
    }

    pub fn write(&mut self, offset: u64, data: &[u8]) -> Result<()> {
        // An append that starts past the end resumes a file that we do not have. The gap fails it.
        let offset = if self.appends {
            offset.max(self.written)
        } else {
            offset
        };
        let stored = match offset.saturating_add(data.len() as u64) > FILE_BYTES {
            true => Err(Error::invalid(
                "file",
                format!("the file is over the limit of {} GB", FILE_BYTES >> 30),
            )),
            false => self
                .spool
                .as_file()
                .write_all_at(data, offset)
                .map_err(Error::from),
        };
        self.written += data.len() as u64;
        self.has_failed |= stored.is_err();
        stored
    }

    /// Where the file is, if all of it arrived.
    pub fn whole(&self) -> Result<&Path> {
        if self.has_failed || self.written < self.spool.as_file().metadata()?.len() {
            return Err(Error::invalid(
                "file",
                "part of the upload is missing: send the whole file again",
            ));
        }
        Ok(self.spool.path())
    }
}

/// Reads stored files, and keeps the block that it read last.
#[derive(Default)]
pub struct Downloads {
    /// The file's id and the block's number.
    held: Option<(i64, u64)>,
    block: Vec<u8>,
}

impl Downloads {
    /// All the bytes asked for, unless the file ends first: libssh2 takes a short read for the end.
    pub async fn read(
        &mut self,
        registry: &Registry,
        file: &StoredFile,
        offset: u64,
        length: u32,
    ) -> Result<Vec<u8>> {
        let end = offset
            .saturating_add(LARGEST_READ.min(length.into()))
            .min(file.size);
        let (mut data, mut at) = (Vec::new(), offset);
        while at < end {
            let number = at / StoredFile::BLOCK_BYTES;
            if self.held != Some((file.id, number)) {
                let block = file.block(registry, number).await?;
                self.block = block.ok_or_else(|| {
                    Error::invalid("file", "the file has been replaced or removed")
                })?;
                self.held = Some((file.id, number));
            }
            let rest = &self.block[(at % StoredFile::BLOCK_BYTES) as usize..];
            let taken = rest.len().min((end - at) as usize);
            data.extend(&rest[..taken]);
            at += taken as u64;
        }
        Ok(data)
    }
}
