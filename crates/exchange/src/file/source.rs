//! Opens a file as text, unpacking a zip as it is read.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use flate2::CrcReader;
use flate2::bufread::DeflateDecoder;
use zip::{CompressionMethod, ZipArchive};

use crate::sheet::WorkbookKind;
use crate::text::decode;

/// A zip's directory is held in memory, so only this much of it is read.
const DIRECTORY_LIMIT: u64 = 1 << 20;

pub struct Source {
    pub text: Box<dyn BufRead + Send>,
    /// The name of the file inside, if this is a zip.
    pub zip_entry: Option<String>,
}

pub fn open(path: &Path) -> io::Result<Source> {
    let mut file = BufReader::new(File::open(path)?);
    check_size(file.get_ref().metadata()?.len())?;
    if matches!(
        file.fill_buf()?,
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..]
    ) {
        let (name, content) = unpack(file)?;
        return Ok(Source {
            text: decode(content)?,
            zip_entry: Some(name),
        });
    }
    Ok(Source {
        text: decode(file)?,
        zip_entry: None,
    })
}

/// The kind of workbook that the file is, if any.
pub fn workbook_kind(path: &Path) -> Option<WorkbookKind> {
    let mut file = BufReader::new(File::open(path).ok()?);
    if !file.fill_buf().ok()?.starts_with(b"PK\x03\x04") {
        return None;
    }
    let archive = ZipArchive::new(Rationed {
        file: &mut file,
        left: DIRECTORY_LIMIT,
    })
    .ok()?;
    archive.file_names().find_map(|name| match name {
        "[Content_Types].xml" => Some(WorkbookKind::Xlsx),
        "content.xml" => Some(WorkbookKind::Ods),
        _ => None,
    })
}

fn check_size(bytes: u64) -> io::Result<()> {
    if bytes > domain::limits::FILE_BYTES {
        return Err(io::Error::other(
            "the file is larger than the limit of 4 GB unpacked",
        ));
    }
    Ok(())
}

fn damaged(cause: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("the zip cannot be unpacked: {cause}"))
}

/// Folders, and what a Mac adds when it packs a file.
fn is_clutter(name: &str) -> bool {
    name.ends_with(['/', '\\']) || name.starts_with("__MACOSX/") || name.ends_with(".DS_Store")
}

/// The zip crate's own entry reader borrows its archive, so it cannot be handed on.
fn unpack(mut file: BufReader<File>) -> io::Result<(String, Unpacked)> {
    let mut archive = ZipArchive::new(Rationed {
        file: &mut file,
        left: DIRECTORY_LIMIT,
    })
    .map_err(damaged)?;
    let is_file = |index: &usize| {
        archive
            .name_for_index(*index)
            .is_some_and(|name| !is_clutter(name))
    };
    let files: Vec<usize> = (0..archive.len()).filter(is_file).collect();
    let [index] = files[..] else {
        return Err(io::Error::other(format!(
            "a zip must hold exactly one file, and this holds {}",
            files.len()
        )));
    };
    let entry = archive.by_index_raw(index).map_err(damaged)?;
    if entry.encrypted() {
        return Err(damaged("it is protected by a password"));
    }
    check_size(entry.size())?;
    let (name, method, checksum) = (entry.name().to_owned(), entry.compression(), entry.crc32());
    let (start, packed_size, size) = (entry.data_start(), entry.compressed_size(), entry.size());
    drop(entry);
    drop(archive);
    file.seek(SeekFrom::Start(start))?;
    let packed = file.take(packed_size);
    let content: Box<dyn Read + Send> = match method {
        CompressionMethod::Stored => Box::new(packed),
        CompressionMethod::Deflated => Box::new(DeflateDecoder::new(packed)),
        _ => return Err(damaged("it is not packed with Deflate")),
    };
    Ok((
        name,
        Unpacked {
            content: CrcReader::new(content),
            left: size,
            checksum,
        },
    ))
}

/// An entry held to its declared size, which is within the limit, and to its checksum.
struct Unpacked {
    content: CrcReader<Box<dyn Read + Send>>,
    left: u64,
    checksum: u32,
}

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let amount = self.content.read(buffer).map_err(damaged)?;
        self.left = self
            .left
            .checked_sub(amount as u64)
            .ok_or_else(|| damaged("it holds more than it declares"))?;
        if amount == 0
            && !buffer.is_empty()
            && (self.left > 0 || self.content.crc().sum() != self.checksum)
        {
            return Err(damaged("its checksum is wrong"));
        }
        Ok(amount)
    }
}

struct Rationed<'a> {
    file: &'a mut BufReader<File>,
    left: u64,
}

impl Read for Rationed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let amount = self.file.read(buffer)?;
        let left = self.left.checked_sub(amount as u64);
        self.left = left.unwrap_or(0);
        left.map(|_| amount)
            .ok_or_else(|| io::Error::other("its directory is missing, or over the limit of 1 MB"))
    }
}

impl Seek for Rationed<'_> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}
