//! Where the bytes of a disc go: to its medium, to memory, or to another thread.

use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};

use crate::Result;
use crate::codec::buffer::Buffer;
use crate::disc::error::MediaError;
use crate::media::DiscWriter;

/// A chunk is handed over once it has this size, and so many may wait.
const CHUNK_SIZE: usize = 256 << 10;
const WAITING_CHUNKS: usize = 2;

/// Takes the files of a disc, one after the other.
pub(super) trait Sink {
    fn start_file(&mut self, name: &str) -> Result<()>;
    fn write(&mut self, bytes: &[u8]) -> Result<()>;
}

impl Sink for (DiscWriter, &mut dyn FnMut(u64)) {
    fn start_file(&mut self, name: &str) -> Result<()> {
        Ok(self.0.start_file(name)?)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.0.write(bytes)?;
        self.1(bytes.len() as u64);
        Ok(())
    }
}

impl Sink for Vec<(String, Vec<u8>)> {
    fn start_file(&mut self, name: &str) -> Result<()> {
        self.push((name.to_string(), Vec::new()));
        Ok(())
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.last_mut()
            .into_iter()
            .for_each(|(_, file)| file.put(bytes));
        Ok(())
    }
}

enum Message {
    StartFile(String),
    Chunk(Vec<u8>),
}

/// Hands what it takes to another thread.
struct Relay {
    chunk: Vec<u8>,
    messages: SyncSender<Message>,
    /// Chunks that have been written, to be filled again.
    spares: Receiver<Vec<u8>>,
}

impl Relay {
    fn send(&self, message: Message) -> Result<()> {
        let stopped = |_| MediaError::Unplanned("the writer has stopped".into()).into();
        self.messages.send(message).map_err(stopped)
    }

    fn flush(&mut self) -> Result<()> {
        if self.chunk.is_empty() {
            return Ok(());
        }
        let spare = self.spares.try_recv().unwrap_or_default();
        let chunk = std::mem::replace(&mut self.chunk, spare);
        self.send(Message::Chunk(chunk))
    }
}

impl Sink for Relay {
    fn start_file(&mut self, name: &str) -> Result<()> {
        self.flush()?;
        self.send(Message::StartFile(name.into()))
    }

    fn write(&mut self, mut bytes: &[u8]) -> Result<()> {
        while let Some(part) = bytes.split_off(..CHUNK_SIZE - self.chunk.len()) {
            self.chunk.put(part);
            self.flush()?;
        }
        self.chunk.put(bytes);
        Ok(())
    }
}

/// Runs `make` on a thread of its own, while this one gives `sink` what that makes.
pub(super) fn relay(
    make: impl FnOnce(&mut dyn Sink) -> Result<()> + Send,
    sink: &mut dyn Sink,
) -> Result<()> {
    let ((messages, inbox), (returns, spares)) = (sync_channel(WAITING_CHUNKS), channel());
    let mut relay = Relay {
        chunk: Vec::new(),
        messages,
        spares,
    };
    std::thread::scope(|scope| {
        let maker = scope.spawn(move || make(&mut relay).and_then(|()| relay.flush()));
        let written = inbox.into_iter().try_for_each(|message| match message {
            Message::StartFile(name) => sink.start_file(&name),
            Message::Chunk(mut chunk) => sink.write(&chunk).map(|()| {
                chunk.clear();
                // The maker may be done.
                let _ = returns.send(chunk);
            }),
        });
        let made = maker.join();
        written.and(made.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZES: [usize; 5] = [0, 7, CHUNK_SIZE, 0, 9 * CHUNK_SIZE + 1];

    fn content(size: usize) -> Vec<u8> {
        (0..size).map(|place| (place % 251) as u8).collect()
    }

    fn make(sink: &mut dyn Sink) -> Result<()> {
        SIZES.into_iter().try_for_each(|size| {
            sink.start_file(&size.to_string())?;
            (content(size).chunks(3 * CHUNK_SIZE / 2)).try_for_each(|part| sink.write(part))
        })
    }

    fn failure(cause: &str) -> Result<()> {
        Err(MediaError::Unplanned(cause.into()).into())
    }

    struct Full;

    impl Sink for Full {
        fn start_file(&mut self, _: &str) -> Result<()> {
            Ok(())
        }

        fn write(&mut self, _: &[u8]) -> Result<()> {
            failure("disk full")
        }
    }

    #[test]
    fn relayed_files_arrive_whole_and_in_order() {
        let mut files = Vec::new();
        relay(make, &mut files).unwrap();
        assert!(files == SIZES.map(|size| (size.to_string(), content(size))));
    }

    #[test]
    fn a_failure_on_either_side_ends_both_with_its_own_cause() {
        let cause = |outcome: Result<()>| outcome.unwrap_err().to_string();
        assert!(cause(relay(make, &mut Full)).contains("disk full"));
        let broken = |sink: &mut dyn Sink| make(sink).and(failure("bad frame"));
        assert!(cause(relay(broken, &mut Vec::new())).contains("bad frame"));
    }
}
