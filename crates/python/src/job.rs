//! Runs a task on threads of its own, so that the caller's thread stays free for Python.
//!
//! Rayon's global pool is never used. Its threads would be missing in a forked child, which would
//! then wait for them for ever.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crossbeam_channel::{Receiver, Sender, bounded};
use hypercover::Error;
use hypercover::internal::panic_message;
use rayon::ThreadPoolBuilder;

/// What comes from a task: any number of events, and then its result.
pub enum Message<E, T> {
    /// Something has happened.
    Event(E),
    /// The task has ended. A panic comes as an error.
    Done(Result<T, Error>),
}

/// Starts `task`. Each message waits until it is taken, or the receiver is dropped.
pub fn start<E: Send + 'static, T: Send + 'static>(
    threads: usize,
    task: impl FnOnce(&Sender<Message<E, T>>) -> Result<T, Error> + Send + 'static,
) -> Result<Receiver<Message<E, T>>, Error> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool.map_err(|error| Error::Refused(format!("cannot start threads: {error}")))?;
    let (sender, receiver) = bounded(0);
    pool.spawn(move || {
        let _ = sender.send(Message::Done(guarded(|| task(&sender))));
    });
    Ok(receiver)
}

/// Runs `task` on this thread, which must not use Rayon. A panic comes as an error.
pub fn guarded<T>(task: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    let failure = |panic: Box<_>| Err(Error::Refused(panic_message(&*panic)));
    catch_unwind(AssertUnwindSafe(task)).unwrap_or_else(failure)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_on_any_thread_of_the_task_comes_as_an_error() {
        let messages = start(2, |sender| {
            let _ = sender.send(Message::Event(7));
            rayon::broadcast(|thread| assert!(thread.index() == 0, "thread {}", thread.index()));
            Ok(())
        });
        let messages = Vec::from_iter(messages.unwrap());
        let [Message::Event(7), Message::Done(Err(error))] = &messages[..] else { panic!() };
        assert!(error.to_string().ends_with("a bug in hypercover: thread 1"), "{error}");
    }
}
