//! A queue and a thread in front of a slow or broken destination, so that nothing waits for it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use crossbeam_channel::{RecvTimeoutError, Sender, bounded, unbounded};

const CAPACITY: usize = 16_384;
/// The longest time between two messages.
const TICK: Duration = Duration::from_secs(1);

pub enum Message {
    Line(String),
    /// The progress panel's new text; empty to remove it.
    Panel(String),
    /// A chance to try again what has failed.
    Tick,
    /// Answered when all before it is written.
    Flush(Sender<()>),
}

#[derive(Clone)]
pub struct Sink {
    queue: Sender<Message>,
    dropped: Arc<AtomicU64>,
}

impl Sink {
    /// Hands each message to `write`. With `keeps_all` the queue grows rather than drop any.
    pub fn spawn(keeps_all: bool, mut write: impl FnMut(Message) + Send + 'static) -> Self {
        let (queue, messages) = if keeps_all { unbounded() } else { bounded(CAPACITY) };
        std::thread::spawn(move || {
            loop {
                match messages.recv_timeout(TICK) {
                    Ok(Message::Flush(done)) => {
                        write(Message::Tick);
                        let _ = done.send(());
                    }
                    Ok(message) => write(message),
                    Err(RecvTimeoutError::Timeout) => write(Message::Tick),
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
        });
        Self { queue, dropped: Arc::default() }
    }

    /// Queues `message`, or counts it as dropped.
    pub fn send(&self, message: Message) {
        // A panel that has to queue would be out of date when drawn.
        let is_stale =
            matches!(&message, Message::Panel(text) if !text.is_empty()) && self.queue.len() > 100;
        if !is_stale && self.queue.try_send(message).is_err() {
            self.dropped.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// How many messages were dropped since the last call, once there is room to say so.
    pub fn take_dropped(&self) -> u64 {
        if self.queue.is_full() { 0 } else { self.dropped.swap(0, Ordering::Relaxed) }
    }

    /// Waits for the queue for as long as it moves within `patience`.
    pub fn flush(&self, patience: Duration) {
        let (done, answer) = bounded(1);
        let mut waiting = usize::MAX;
        if self.queue.send_timeout(Message::Flush(done), patience).is_ok() {
            while answer.recv_timeout(patience).is_err()
                && self.queue.len() < std::mem::replace(&mut waiting, self.queue.len())
            {
            }
        }
    }
}
