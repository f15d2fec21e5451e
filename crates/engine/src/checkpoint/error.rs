//! Why a checkpoint cannot be used.

/// Why a checkpoint cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CheckpointError {
    /// Something else.
    #[error("this is not a hypercover checkpoint")]
    NotACheckpoint,
    /// A later release wrote it.
    #[error("the checkpoint has format version {0}, which needs a newer hypercover")]
    Newer(u32),
    /// Bytes are missing or changed.
    #[error("the checkpoint is damaged: {0}")]
    Damaged(&'static str),
    /// The system refuses.
    #[error("{0}")]
    Unreadable(String),
}

impl From<std::io::Error> for CheckpointError {
    fn from(error: std::io::Error) -> Self {
        Self::Unreadable(error.to_string())
    }
}
