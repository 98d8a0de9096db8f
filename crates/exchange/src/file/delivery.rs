//! Writing a reply as its file came: plain, or in a zip.

use std::io::{self, BufWriter, Seek, Write};

use chrono::{DateTime, Datelike, Timelike, Utc};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::names;
use super::reply::Reply;

pub(super) fn deliver(
    reply: &Reply,
    now: DateTime<Utc>,
    mut out: impl Write + Seek,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let buffered = |out: &mut dyn Write| {
        let mut out = BufWriter::with_capacity(64 * 1024, out);
        write(&mut out)?;
        out.flush()
    };
    let Some(entry) = &reply.zip_entry else {
        return buffered(&mut out);
    };
    let [month, day, hour, minute, second] = [
        now.month(),
        now.day(),
        now.hour(),
        now.minute(),
        now.second(),
    ]
    .map(|part| part as u8);
    let time =
        zip::DateTime::from_date_and_time(now.year() as u16, month, day, hour, minute, second);
    // A reply can be far larger than its file, and its size is not known in advance.
    let options = SimpleFileOptions::default()
        .last_modified_time(time.unwrap_or_default())
        .large_file(true);
    let mut zip = ZipWriter::new(out);
    zip.start_file(names::unzipped_acknowledgement(reply, entry, now), options)?;
    buffered(&mut zip)?;
    zip.finish()?.flush()
}
