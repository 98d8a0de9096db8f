//! One account's SFTP session.

use std::collections::HashMap;

use registry::files::{FileState, NewFile, Purpose, SignedIn, StoredFile};
use registry::{Actor, Error, Registry};
use russh_sftp::protocol::{
    Attrs, Data, File, FileAttributes, Handle, Name, OpenFlags, Status, StatusCode,
};
use russh_sftp::server::{Handler, StatusReply};

use super::folders::{BOXES, Place, components, is_inbox};
use super::transfers::{Downloads, Upload};

const MOST_HANDLES: usize = 16;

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
                Self(
                    StatusCode::Failure,
                    "the registry is not available: try again".into(),
                )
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
    Status {
        id,
        status_code: StatusCode::Ok,
        error_message: "Ok".into(),
        language_tag: "en".into(),
    }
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

enum Opened {
    /// The folders that have not been listed yet.
    Folders(Vec<File>),
    /// A folder, and the id of the last file listed.
    Files(String, i64),
    Download(Box<StoredFile>),
    Upload(Upload),
}

pub struct Session {
    registry: Registry,
    account: SignedIn,
    handles: HashMap<String, Opened>,
    opened: u64,
    downloads: Downloads,
}

impl Session {
    pub fn new(registry: Registry, account: SignedIn) -> Self {
        Self {
            registry,
            account,
            handles: HashMap::new(),
            opened: 0,
            downloads: Downloads::default(),
        }
    }

    async fn actor(&self) -> Result<Actor> {
        let actor = self
            .registry
            .credentials()
            .file_account_actor(&self.account)
            .await?;
        actor.ok_or_else(|| {
            Refusal(
                StatusCode::PermissionDenied,
                "this account has been deleted".into(),
            )
        })
    }

    async fn place(&self, path: &str) -> Result<(Actor, Place)> {
        let actor = self.actor().await?;
        let place = Place::of(
            path,
            &self
                .registry
                .subfolders(&actor, &self.account.mailbox)
                .await?,
        );
        Ok((actor, place.ok_or_else(missing)?))
    }

    /// The folder and name of a new file in an `in` folder.
    async fn upload_target(&self, path: &str) -> Result<(String, String)> {
        match self.place(path).await {
            Ok((_, Place::File { folder, name })) if is_inbox(&folder) => Ok((folder, name)),
            Err(Refusal(code, message)) if code != StatusCode::NoSuchFile => {
                Err(Refusal(code, message))
            }
            _ => Err(Refusal(
                StatusCode::PermissionDenied,
                "files go into the folder `in`".into(),
            )),
        }
    }

    async fn file(&self, path: &str) -> Result<(Actor, StoredFile)> {
        let (actor, Place::File { folder, name }) = self.place(path).await? else {
            return Err(missing());
        };
        let latest = self
            .registry
            .file_in_folder(&actor, &self.account.mailbox, &folder, &name)
            .await?;
        Ok((actor, latest.ok_or_else(missing)?))
    }

    async fn begin_upload(&self, path: &str, flags: OpenFlags) -> Result<Upload> {
        let (folder, name) = self.upload_target(path).await?;
        let earlier = match flags.contains(OpenFlags::TRUNCATE) {
            true => None,
            false => {
                self.registry
                    .file_in_folder(&self.actor().await?, &self.account.mailbox, &folder, &name)
                    .await?
            }
        };
        let appends = flags.contains(OpenFlags::APPEND);
        let mut upload = Upload::new(folder, name, appends)?;
        match earlier {
            Some(earlier) if earlier.state == FileState::Held => {
                upload.continue_from(&self.registry, &earlier).await?
            }
            Some(_) if appends => {
                return Err(failure(
                    "the file has been queued, so nothing can be added to it",
                ));
            }
            _ => {}
        }
        Ok(upload)
    }

    fn hand_out(&mut self, id: u32, opened: Opened) -> Result<Handle> {
        if self.handles.len() >= MOST_HANDLES {
            return Err(failure(format!(
                "over the limit of {MOST_HANDLES} open files"
            )));
        }
        self.opened += 1;
        self.handles.insert(self.opened.to_string(), opened);
        Ok(Handle {
            id,
            handle: self.opened.to_string(),
        })
    }
}

impl Handler for Session {
    type Error = Refusal;

    fn unimplemented(&self) -> Refusal {
        Refusal(StatusCode::OpUnsupported, "not supported".into())
    }

    async fn realpath(&mut self, id: u32, path: String) -> Result<Name> {
        Ok(Name {
            id,
            files: vec![File::dummy(format!("/{}", components(&path).join("/")))],
        })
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
            Opened::Folders(_) | Opened::Files(..) => of_folder(),
            Opened::Download(file) => of_file(file),
            Opened::Upload(upload) => {
                attributes(0o100_644, upload.written, chrono::Utc::now().timestamp())
            }
        };
        Ok(Attrs { id, attrs })
    }

    /// Clients set times and modes after an upload. Neither is kept, but refusing would fail the
    /// transfer.
    async fn setstat(&mut self, id: u32, _: String, _: FileAttributes) -> Result<Status> {
        Ok(done(id))
    }

    async fn fsetstat(&mut self, id: u32, _: String, _: FileAttributes) -> Result<Status> {
        Ok(done(id))
    }

    async fn opendir(&mut self, id: u32, path: String) -> Result<Handle> {
        let (actor, place) = self.place(&path).await?;
        let mut folders = Vec::from(BOXES.map(String::from));
        match place {
            Place::File { .. } => return Err(missing()),
            Place::Folder(folder) => return self.hand_out(id, Opened::Files(folder, 0)),
            Place::Root => folders.extend(
                self.registry
                    .subfolders(&actor, &self.account.mailbox)
                    .await?,
            ),
            Place::Subfolder => {}
        }
        self.hand_out(
            id,
            Opened::Folders(
                folders
                    .into_iter()
                    .map(|name| File::new(name, of_folder()))
                    .collect(),
            ),
        )
    }

    async fn readdir(&mut self, id: u32, handle: String) -> Result<Name> {
        let actor = self.actor().await?;
        let files: Vec<File> = match self.handles.get_mut(&handle) {
            Some(Opened::Folders(entries)) => entries.drain(..entries.len().min(100)).collect(),
            Some(Opened::Files(folder, last)) => {
                let files = self
                    .registry
                    .folder(&actor, &self.account.mailbox, folder, *last)
                    .await?;
                *last = files.last().map_or(*last, |file| file.id);
                files
                    .iter()
                    .map(|file| File::new(&file.name, of_file(file)))
                    .collect()
            }
            _ => return Err(missing()),
        };
        if files.is_empty() {
            Err(Refusal(StatusCode::Eof, "end of folder".into()))
        } else {
            Ok(Name { id, files })
        }
    }

    async fn open(
        &mut self,
        id: u32,
        path: String,
        flags: OpenFlags,
        _: FileAttributes,
    ) -> Result<Handle> {
        let opened = match flags.intersects(OpenFlags::WRITE | OpenFlags::APPEND) {
            true => Opened::Upload(self.begin_upload(&path, flags).await?),
            false => Opened::Download(Box::new(self.file(&path).await?.1)),
        };
        self.hand_out(id, opened)
    }

    async fn read(&mut self, id: u32, handle: String, offset: u64, length: u32) -> Result<Data> {
        let Some(Opened::Download(file)) = self.handles.get(&handle) else {
            return Err(missing());
        };
        if offset >= file.size {
            return Err(Refusal(StatusCode::Eof, "end of file".into()));
        }
        Ok(Data {
            id,
            data: self
                .downloads
                .read(&self.registry, file, offset, length)
                .await?,
        })
    }

    async fn write(
        &mut self,
        id: u32,
        handle: String,
        offset: u64,
        data: Vec<u8>,
    ) -> Result<Status> {
        let Some(Opened::Upload(upload)) = self.handles.get_mut(&handle) else {
            return Err(missing());
        };
        upload.write(offset, &data)?;
        Ok(done(id))
    }

    async fn close(&mut self, id: u32, handle: String) -> Result<Status> {
        if let Some(Opened::Upload(upload)) = self.handles.remove(&handle) {
            let actor = self.actor().await?;
            let file = NewFile {
                mailbox: &self.account.mailbox,
                folder: Some(&upload.folder),
                name: &upload.name,
                purpose: Purpose::Process,
                content: upload.whole()?,
                awaits_rename: self
                    .registry
                    .credentials()
                    .awaits_rename(&self.account, &upload.name)
                    .await?,
            };
            self.registry.receive_file(&actor, file).await?;
        }
        Ok(done(id))
    }

    async fn rename(&mut self, id: u32, from: String, to: String) -> Result<Status> {
        self.upload_target(&from).await?;
        let ((actor, file), (folder, name)) =
            (self.file(&from).await?, self.upload_target(&to).await?);
        self.registry
            .rename_upload(&actor, &file, &folder, &name)
            .await?;
        Ok(done(id))
    }

    async fn remove(&mut self, id: u32, path: String) -> Result<Status> {
        let (actor, file) = self.file(&path).await?;
        self.registry.remove_from_folder(&actor, &file).await?;
        Ok(done(id))
    }
}
