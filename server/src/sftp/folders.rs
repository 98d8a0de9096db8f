//! The tree that an account sees. Paths are only names in its own mailbox, so none can lead outside
//! it.

pub const BOXES: [&str; 2] = ["in", "out"];

#[derive(Debug, PartialEq, Eq)]
pub enum Place {
    Root,
    /// A publisher's subfolder.
    Subfolder,
    /// An `in` or `out`, as the registry names it: `in`, or `CODE/in`.
    Folder(String),
    File {
        folder: String,
        name: String,
    },
}

pub fn components(path: &str) -> Vec<&str> {
    path.split('/').fold(Vec::new(), |mut kept, part| {
        match part {
            "" | "." => {}
            ".." => drop(kept.pop()),
            name => kept.push(name),
        }
        kept
    })
}

impl Place {
    pub fn of(path: &str, subfolders: &[String]) -> Option<Self> {
        let parts = components(path);
        let depth = usize::from(
            parts
                .first()
                .is_some_and(|first| subfolders.iter().any(|code| code == first)),
        );
        match parts[depth..] {
            _ if path.contains('\0') => None,
            [] => Some(if depth == 0 {
                Self::Root
            } else {
                Self::Subfolder
            }),
            [folder] if BOXES.contains(&folder) => Some(Self::Folder(parts.join("/"))),
            [folder, name] if BOXES.contains(&folder) && name.len() <= 255 => Some(Self::File {
                folder: parts[..=depth].join("/"),
                name: name.into(),
            }),
            _ => None,
        }
    }
}

pub fn is_inbox(folder: &str) -> bool {
    folder.rsplit('/').next() == Some("in")
}
