//! Parallel work whose results arrive in the order of its input, in bounded memory.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Runs `work` on every item, on as many threads as the current rayon pool has, and hands the
/// results to `sink` in the items' order. The first error in that order ends the run.
///
/// Reading items and sinking results overlap with the work. `work` must not use rayon: it runs on
/// threads of its own, because they block.
pub fn ordered<I, O: Send, E: Send>(
    items: impl Iterator<Item = Result<I, E>> + Send,
    work: impl Fn(I) -> Result<O, E> + Sync,
    sink: impl FnMut(O) -> Result<(), E> + Send,
) -> Result<(), E> {
    ordered_with(items, || (), |(), item| work(item), sink)
}

/// Like [`ordered`], with buffers made once for each thread. Results must not depend on them.
pub fn ordered_with<I, S, O: Send, E: Send>(
    items: impl Iterator<Item = Result<I, E>> + Send,
    buffers: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, I) -> Result<O, E> + Sync,
    mut sink: impl FnMut(O) -> Result<(), E> + Send,
) -> Result<(), E> {
    let threads = rayon::current_num_threads();
    let mut items = items.fuse().enumerate();
    let items: Mutex<&mut (dyn Iterator<Item = _> + Send)> = Mutex::new(&mut items);
    let queue = Queue {
        state: Mutex::new(State {
            done: BTreeMap::new(),
            next: 0,
            started: 0,
            stopped: false,
            sink: Some(&mut sink),
            error: None,
        }),
        room: Condvar::new(),
        window: 4 * threads,
    };
    let worker = || {
        let _stop_on_panic = StopOnPanic(&queue);
        let mut buffers = buffers();
        while queue.wait_for_room() {
            let Some((number, item)) = lock(&items).next() else {
                return queue.give_back_room();
            };
            queue.deliver(number, item.and_then(|item| work(&mut buffers, item)));
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..threads {
            scope.spawn(worker);
        }
        worker();
    });
    lock(&queue.state).error.take().map_or(Ok(()), Err)
}

/// Like [`ordered_with`], but each large item is worked on alone and by the calling thread. So
/// neither two of them, nor what the allocator keeps of them, are in memory at once.
pub fn ordered_large_alone<I: Send, S, O: Send, E: Send>(
    items: impl Iterator<Item = Result<I, E>> + Send,
    is_large: impl Fn(&I) -> bool + Sync,
    buffers: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, I) -> Result<O, E> + Sync,
    mut sink: impl FnMut(O) -> Result<(), E> + Send,
) -> Result<(), E> {
    let mut items = items.peekable();
    loop {
        let small = std::iter::from_fn(|| items.next_if(|it| !it.as_ref().is_ok_and(&is_large)));
        ordered_with(small, &buffers, &work, &mut sink)?;
        match items.next() {
            Some(large) => sink(work(&mut buffers(), large?)?)?,
            None => return Ok(()),
        }
    }
}

type Sink<'a, O, E> = &'a mut (dyn FnMut(O) -> Result<(), E> + Send);

struct State<'a, O, E> {
    done: BTreeMap<usize, Result<O, E>>,
    next: usize,
    started: usize,
    stopped: bool,
    /// Taken out by the one thread that is sinking, so that the others never wait for it.
    sink: Option<Sink<'a, O, E>>,
    error: Option<E>,
}

struct Queue<'a, O, E> {
    state: Mutex<State<'a, O, E>>,
    room: Condvar,
    /// How many items may be under way or waiting for their turn.
    window: usize,
}

impl<O, E> Queue<'_, O, E> {
    fn wait_for_room(&self) -> bool {
        let full =
            |state: &mut State<O, E>| !state.stopped && state.started - state.next >= self.window;
        let mut state = self
            .room
            .wait_while(lock(&self.state), full)
            .unwrap_or_else(PoisonError::into_inner);
        state.started += 1;
        !state.stopped
    }

    fn give_back_room(&self) {
        lock(&self.state).started -= 1;
        self.room.notify_all();
    }

    fn deliver(&self, number: usize, result: Result<O, E>) {
        let mut state = lock(&self.state);
        state.done.insert(number, result);
        let Some(sink) = state.sink.take() else {
            return;
        };
        while !state.stopped {
            let next = state.next;
            let Some(result) = state.done.remove(&next) else {
                break;
            };
            drop(state);
            let error = result.and_then(&mut *sink).err();
            state = lock(&self.state);
            state.next += 1;
            state.stopped |= error.is_some();
            state.error = error;
            self.room.notify_all();
        }
        state.sink = Some(sink);
    }
}

/// Wakes the other threads, which would wait for the panicked one's result for ever.
struct StopOnPanic<'q, 'a, O, E>(&'q Queue<'a, O, E>);

impl<O, E> Drop for StopOnPanic<'_, '_, O, E> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(&self.0.state).stopped = true;
            self.0.room.notify_all();
        }
    }
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(
        threads: usize,
        work: impl Fn(u32) -> Result<u32, u32> + Sync + Send,
    ) -> (Vec<u32>, Result<(), u32>) {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let mut seen = Vec::new();
        let sink = |result| {
            seen.push(result);
            Ok(())
        };
        let outcome = pool.install(|| ordered((0..500).map(Ok), work, sink));
        (seen, outcome)
    }

    #[test]
    fn results_keep_the_order_of_the_items() {
        for threads in [1, 2, 9] {
            let (seen, outcome) = run(threads, |item| {
                if item % 7 == 0 {
                    std::thread::yield_now();
                }
                Ok(item * 2)
            });
            assert_eq!(
                (seen, outcome),
                ((0..500).map(|item| item * 2).collect(), Ok(()))
            );
        }
    }

    #[test]
    fn a_large_item_waits_for_all_before_it_and_stays_on_the_calling_thread() {
        let (caller, seen) = (std::thread::current().id(), Mutex::new(Vec::new()));
        let is_large = |item: &usize| item % 10 < 2;
        let work = |(): &mut (), item| {
            let is_alone = std::thread::current().id() == caller && lock(&seen).len() == item;
            if is_alone || !is_large(&item) {
                Ok(item)
            } else {
                Err(item)
            }
        };
        let sink = |item| {
            lock(&seen).push(item);
            Ok(())
        };
        let outcome = ordered_large_alone((0..95).map(Ok), is_large, || (), work, sink);
        assert_eq!((outcome, &*lock(&seen)), (Ok(()), &(0..95).collect()));
    }

    #[test]
    fn the_earliest_error_wins() {
        let (seen, outcome) = run(8, |item| if item >= 100 { Err(item) } else { Ok(item) });
        assert_eq!((seen.len(), outcome), (100, Err(100)));
    }

    #[test]
    #[should_panic]
    fn a_panic_ends_the_run_instead_of_hanging_it() {
        let _ = run(4, |item| {
            if item == 3 {
                panic!("broken")
            } else {
                Ok(item)
            }
        });
    }
}
