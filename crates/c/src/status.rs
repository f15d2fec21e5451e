//! Turns errors and panics into a code, and a message that the thread can ask for.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use hypercover::Error;

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

/// `hypercover_status`.
#[repr(C)]
pub enum Status {
    Ok,
    Argument,
    Input,
    Config,
    Checkpoint,
    Refused,
    Failed,
    Bug,
}

pub struct Failure(Status, String);

impl Failure {
    pub fn argument(cause: String) -> Self {
        Self(Status::Argument, cause)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Input(_) => Status::Input,
            Error::Config(_) => Status::Config,
            Error::Checkpoint(_) => Status::Checkpoint,
            Error::Refused(_) => Status::Refused,
            Error::Failed { .. } => Status::Failed,
            _ => Status::Bug,
        };
        Self(status, error.to_string())
    }
}

/// Runs `task`, and lets no panic out of it.
pub fn guarded(task: impl FnOnce() -> Result<(), Failure>) -> Status {
    crate::fork::leave_the_parents_threads();
    let Failure(status, cause) = match catch_unwind(AssertUnwindSafe(task)) {
        Ok(Ok(())) => return Status::Ok,
        Ok(Err(failure)) => failure,
        Err(panic) => Failure(Status::Bug, hypercover::internal::panic_message(&*panic)),
    };
    // A thread that is ending may have lost its message already.
    let _ = MESSAGE.try_with(|message| message.replace(c_string(&cause)));
    status
}

pub fn message() -> *const c_char {
    MESSAGE.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_code_and_a_message() {
        assert!(matches!(guarded(|| panic!("at {}\0", 7)), Status::Bug));
        let message = MESSAGE.take().into_string().unwrap();
        assert!(message.ends_with("a bug in hypercover: at 7\\0"), "{message}");
    }
}
