use domain::rejection::{ErrorCode, Rejection};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What became of one item of a batch or a file. Its error refuses only that item, and the others
/// go on. In `Result<ItemResult<T>>`, the outer error is a failure of the whole transaction.
pub type ItemResult<T> = Result<T>;

/// Only `Rejected` and `Forbidden` carry text that a caller may see.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Rejected(#[from] Rejection),
    #[error("{0}")]
    Forbidden(String),
    /// Someone else changed what this operation read. It is tried again before a caller sees this.
    #[error("the data changed during the operation")]
    Conflict,
    #[error("another worker has taken the file over")]
    Overtaken,
    /// Several items together would take too much memory. They are then tried fewer at a time.
    #[error("too many large works at once")]
    TooMuchAtOnce,
    #[error("the index is being rebuilt")]
    Rebuilding,
    #[error("a newer iswc has rebuilt the index, so install that version")]
    Superseded,
    #[error("database: {0}")]
    Database(#[from] sqlx::Error),
    #[error("{0}")]
    Internal(String),
}

impl Error {
    /// Refuses what someone typed into a field or an argument.
    pub fn invalid(field: &str, message: impl Into<String>) -> Self {
        Rejection::generic(message).at(field).into()
    }

    fn sql_state(&self) -> Option<std::borrow::Cow<'_, str>> {
        match self {
            Self::Database(error) => error.as_database_error()?.code(),
            _ => None,
        }
    }

    pub(crate) fn constraint(&self) -> Option<&str> {
        match self {
            Self::Database(error) => error.as_database_error()?.constraint(),
            _ => None,
        }
    }

    /// Whether the database is away or overloaded, so that the same request may succeed later.
    pub fn is_unavailable(&self) -> bool {
        use sqlx::Error::{Io, PoolClosed, PoolTimedOut, Protocol, Tls};
        // 25P03 ends a transaction that sat idle for too long.
        let is_passing = |state: &str| {
            ["08", "25P03", "53", "55", "57"]
                .iter()
                .any(|start| state.starts_with(start))
        };
        matches!(
            self,
            Self::Rebuilding
                | Self::Superseded
                | Self::Database(Io(_) | PoolClosed | PoolTimedOut | Protocol(_) | Tls(_))
        ) || self.sql_state().is_some_and(|state| is_passing(&state))
    }

    /// Whether a race was lost: a stale read, a deadlock, a key that another transaction took
    /// first, or the last room in the table of locks.
    pub(crate) fn is_race(&self) -> bool {
        matches!(self, Self::Conflict)
            || matches!(
                self.sql_state().as_deref(),
                Some("40P01" | "23505" | "53200")
            )
    }

    /// Whether a statement took longer than it was allowed.
    pub fn is_timeout(&self) -> bool {
        self.sql_state().as_deref() == Some("57014")
    }

    pub(crate) fn is_lock_timeout(&self) -> bool {
        self.sql_state().as_deref() == Some("55P03")
    }

    /// The rejection of one item in a batch or file, or else the failure of the whole.
    pub fn into_rejection(self) -> Result<Rejection> {
        match self {
            Self::Rejected(rejection) => Ok(rejection),
            Self::Forbidden(reason) => {
                Ok(Rejection::from(ErrorCode::SourceNotAllowed).because(reason))
            }
            failure => Err(failure),
        }
    }
}

impl From<ErrorCode> for Error {
    fn from(code: ErrorCode) -> Self {
        Self::Rejected(code.into())
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::Internal(format!("stored JSON: {error}"))
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::Internal(error.to_string())
    }
}

/// Parses a code that the registry itself stored.
pub(crate) fn stored<T: std::str::FromStr<Err = String>>(text: &str) -> Result<T> {
    text.parse().map_err(Error::Internal)
}
