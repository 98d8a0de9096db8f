//! One account's SFTP session. An upload is spooled, and reaches the registry only when its client closes it.

use std::collections::HashMap;
use std::os::unix::fs::FileExt;

use domain::limits::FILE_BYTES;
use registry::files::{NewFile, Purpose, SignedIn, StoredFile};
use registry::{Actor, Error, Registry};
use russh_sftp::protocol::{Attrs, Data, File, FileAttributes, Handle, Name, OpenFlags, Status, StatusCode};
use russh_sftp::server::{Handler, StatusReply};
use tempfile::NamedTempFile;

use super::folders::{BOXES, Place, components, is_inbox};

const MOST_HANDLES: usize = 16;
const LARGEST_READ: u32 = 128 * 1024;

pub struct Refusal(StatusCode, String);

type Result<T> = std::result::Result<T, Refusal>;

impl From<Refusal> for StatusReply {
    fn from(Refusal(code, message): Refusal) -> Self {
        code.with_message(message)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        match error {
            Error::Forbidden(reason) => Self(StatusCode::PermissionDenied, reason),
            Error::Rejected(rejection) => Self(StatusCode::Failure, rejection.message),
            error => {
                tracing::warn!("an SFTP request failed: {error}");
                Self(StatusCode::Failure, "the registry is not available: try again".into())
            }
        }
    }
}

fn missing() -> Refusal {
    Refusal(StatusCode::NoSuchFile, "no such file or folder".into())
}

fn failure(message: impl ToString) -> Refusal {
    Refusal(StatusCode::Failure, message.to_string())
}

fn done(id: u32) -> Status {
    Status { id, status_code: StatusCode::Ok, error_message: "Ok".into(), language_tag: "en".into() }
}

fn attributes(permissions: u32, size: u64, modified: i64) -> FileAttributes {
    let (time, owner) = (u32::try_from(modified).ok(), Some(0));
    FileAttributes {
        size: Some(size),
        uid: owner,
        user: None,
        gid: owner,
        group: None,
        permissions: Some(permissions),
        atime: time,
        mtime: time,
    }
}

fn of_folder() -> FileAttributes {
    attributes(0o40_755, 0, chrono::Utc::now().timestamp())
}

fn of_file(file: &StoredFile) -> FileAttributes {
    attributes(0o100_644, file.size, file.created_at.timestamp())
}

struct Upload {
    folder: String,
    name: String,
    spool: NamedTempFile,
    /// Less than the spool's length if a write went missing.
    written: u64,
    has_failed: bool,
}

enum Opened {
    Listing(Vec<File>),
    /// With the number and bytes of the block last read.
    Download(Box<StoredFile>, Option<(u64, Vec<u8>)>),
    Upload(Upload),
}

pub struct Session {
    registry: Registry,
    account: SignedIn,
    handles: HashMap<String, Opened>,
    opened: u64,
}

impl Session {
    pub fn new(registry: Registry, account: SignedIn) -> Self {
        Self { registry, account, handles: HashMap::new(), opened: 0 }
    }

    async fn actor(&self) -> Result<Actor> {
        let actor = self.registry.file_account_actor(&self.account).await?;
        actor.ok_or_else(|| Refusal(StatusCode::PermissionDenied, "this account has been deleted".into()))
    }

    async fn place(&self, path: &str) -> Result<(Actor, Place)> {
        let actor = self.actor().await?;
        let place = Place::of(path, &self.registry.subfolders(&actor, &self.account.mailbox).await?);
        Ok((actor, place.ok_or_else(missing)?))
    }

    /// The folder and name of a new file in an `in` folder.
    async fn upload_target(&self, path: &str) -> Result<(String, String)> {
        match self.place(path).await {
            Ok((_, Place::File { folder, name })) if is_inbox(&folder) => Ok((folder, name)),
            Err(Refusal(code, message)) if code != StatusCode::NoSuchFile => Err(Refusal(code, message)),
            _ => Err(Refusal(StatusCode::PermissionDenied, "files go into the folder `in`".into())),
        }
    }

    async fn file(&self, path: &str) -> Result<(Actor, StoredFile)> {
        let (actor, Place::File { folder, name }) = self.place(path).await? else { return Err(missing()) };
        let latest = self.registry.folder(&actor, &self.account.mailbox, &folder, Some(&name)).await?.pop();
        Ok((actor, latest.ok_or_else(missing)?))
    }

    fn hand_out(&mut self, id: u32, opened: Opened) -> Result<Handle> {
        if self.handles.len() >= MOST_HANDLES {
            return Err(failure(format!("over the limit of {MOST_HANDLES} open files")));
        }
        self.opened += 1;
        self.handles.insert(self.opened.to_string(), opened);
        Ok(Handle { id, handle: self.opened.to_string() })
    }
}

impl Handler for Session {
    type Error = Refusal;

    fn unimplemented(&self) -> Refusal {
        Refusal(StatusCode::OpUnsupported, "not supported".into())
    }

    async fn realpath(&mut self, id: u32, path: String) -> Result<Name> {
        Ok(Name { id, files: vec![File::dummy(format!("/{}", components(&path).join("/")))] })
    }

    async fn stat(&mut self, id: u32, path: String) -> Result<Attrs> {
        let attrs = match self.place(&path).await?.1 {
            Place::File { .. } => of_file(&self.file(&path).await?.1),
            _ => of_folder(),
        };
        Ok(Attrs { id, attrs })
    }

    async fn lstat(&mut self, id: u32, path: String) -> Result<Attrs> {
        self.stat(id, path).await
    }

    async fn fstat(&mut self, id: u32, handle: String) -> Result<Attrs> {
        let attrs = match self.handles.get(&handle).ok_or_else(missing)? {
            Opened::Listing(_) => of_folder(),
            Opened::Download(file, _) => of_file(file),
            Opened::Upload(upload) => attributes(0o100_644, upload.written, chrono::Utc::now().timestamp()),
        };
        Ok(Attrs { id, attrs })
    }

    /// Clients set times and modes after an upload. Neither is kept, but refusing would fail the transfer.
    async fn setstat(&mut self, id: u32, _: String, _: FileAttributes) -> Result<Status> {
        Ok(done(id))
    }

    async fn fsetstat(&mut self, id: u32, _: String, _: FileAttributes) -> Result<Status> {
        Ok(done(id))
    }

    async fn opendir(&mut self, id: u32, path: String) -> Result<Handle> {
        let (actor, place) = self.place(&path).await?;
        let mut entries = Vec::new();
        match &place {
            Place::File { .. } => return Err(missing()),
            Place::Folder(folder) => {
                let files = self.registry.folder(&actor, &self.account.mailbox, folder, None).await?;
                entries.extend(files.iter().map(|file| File::new(&file.name, of_file(file))));
            }
            Place::Root | Place::Subfolder => entries.extend(BOXES.map(|name| File::new(name, of_folder()))),
        }
        if place == Place::Root {
            entries.extend(
                self.registry
                    .subfolders(&actor, &self.account.mailbox)
                    .await?
                    .into_iter()
                    .map(|code| File::new(code, of_folder())),
            );
        }
        self.hand_out(id, Opened::Listing(entries))
    }

    async fn readdir(&mut self, id: u32, handle: String) -> Result<Name> {
        match self.handles.get_mut(&handle) {
            Some(Opened::Listing(entries)) if entries.is_empty() => {
                Err(Refusal(StatusCode::Eof, "end of folder".into()))
            }
            Some(Opened::Listing(entries)) => Ok(Name { id, files: entries.drain(..entries.len().min(100)).collect() }),
            _ => Err(missing()),
        }
    }

    async fn open(&mut self, id: u32, path: String, flags: OpenFlags, _: FileAttributes) -> Result<Handle> {
        if !flags.intersects(OpenFlags::WRITE | OpenFlags::APPEND) {
            let (_, file) = self.file(&path).await?;
            return self.hand_out(id, Opened::Download(Box::new(file), None));
        }
        let (folder, name) = self.upload_target(&path).await?;
        let spool = NamedTempFile::new().map_err(Error::from)?;
        self.hand_out(id, Opened::Upload(Upload { folder, name, spool, written: 0, has_failed: false }))
    }

    async fn read(&mut self, id: u32, handle: String, offset: u64, length: u32) -> Result<Data> {
        let Some(Opened::Download(file, last)) = self.handles.get_mut(&handle) else { return Err(missing()) };
        let (number, start) = (offset / StoredFile::BLOCK_BYTES, (offset % StoredFile::BLOCK_BYTES) as usize);
        if offset < file.size && last.as_ref().is_none_or(|(held, _)| *held != number) {
            *last = self.registry.file_block(file, number).await?.map(|block| (number, block));
        }
        let rest = last.as_ref().filter(|_| offset < file.size).and_then(|(_, block)| block.get(start..));
        let rest = rest.ok_or_else(|| Refusal(StatusCode::Eof, "end of file".into()))?;
        Ok(Data { id, data: rest[..rest.len().min(length.min(LARGEST_READ) as usize)].to_vec() })
    }

    async fn write(&mut self, id: u32, handle: String, offset: u64, data: Vec<u8>) -> Result<Status> {
        let Some(Opened::Upload(upload)) = self.handles.get_mut(&handle) else { return Err(missing()) };
        let stored = match offset.saturating_add(data.len() as u64) > FILE_BYTES {
            true => Err(failure(format!("the file is over the limit of {} GB", FILE_BYTES >> 30))),
            false => upload.spool.as_file().write_all_at(&data, offset).map_err(|error| Error::from(error).into()),
        };
        upload.written += data.len() as u64;
        upload.has_failed |= stored.is_err();
        stored.map(|()| done(id))
    }

    async fn close(&mut self, id: u32, handle: String) -> Result<Status> {
        if let Some(Opened::Upload(upload)) = self.handles.remove(&handle) {
            if upload.has_failed || upload.written < upload.spool.as_file().metadata().map_err(Error::from)?.len() {
                return Err(failure("the upload is incomplete, and cannot be resumed: send the whole file again"));
            }
            let Upload { folder, name, spool, .. } = &upload;
            let file = NewFile {
                mailbox: &self.account.mailbox,
                folder: Some(folder),
                name,
                purpose: Purpose::Process,
                content: spool.path(),
            };
            self.registry.receive_file(&self.actor().await?, file).await?;
        }
        Ok(done(id))
    }

    async fn rename(&mut self, id: u32, from: String, to: String) -> Result<Status> {
        self.upload_target(&from).await?;
        let ((actor, file), (folder, name)) = (self.file(&from).await?, self.upload_target(&to).await?);
        self.registry.rename_upload(&actor, &file, &folder, &name).await?;
        Ok(done(id))
    }

    async fn remove(&mut self, id: u32, path: String) -> Result<Status> {
        let (actor, file) = self.file(&path).await?;
        self.registry.remove_from_folder(&actor, &file).await?;
        Ok(done(id))
    }
}
