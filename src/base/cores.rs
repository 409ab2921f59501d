//! Work on two cores. Where no second thread can be had, the first does it all.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

/// Fewer light items than this are done before a thread has started.
const WORTH_A_THREAD: usize = 64;

pub fn side_by_side<A, B: Send>(first: impl FnOnce() -> A, second: impl Fn() -> B + Sync) -> (A, B) {
    std::thread::scope(|scope| {
        let other = std::thread::Builder::new().spawn_scoped(scope, &second);
        let first = first();
        match other {
            Ok(other) => (first, other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))),
            Err(_) => (first, second()),
        }
    })
}

/// For many light items.
pub fn for_each<T: Send>(items: &mut [T], work: impl Fn(&mut T) + Sync) {
    if items.len() < WORTH_A_THREAD {
        return items.iter_mut().for_each(work);
    }
    let share = items.len() / 16;
    let shares = Mutex::new(items.chunks_mut(share));
    let next = || shares.lock().unwrap_or_else(PoisonError::into_inner).next();
    let take_turns = || std::iter::from_fn(next).flatten().for_each(&work);
    side_by_side(take_turns, take_turns);
}

/// For a few heavy items. The results come in their order.
pub fn map<T: Sync, R: Send + Sync>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    if items.len() < 2 {
        return items.iter().map(work).collect();
    }
    let (next, results) = (AtomicUsize::new(0), items.iter().map(|_| OnceLock::new()).collect::<Vec<_>>());
    let take_turns = || {
        let places = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        places.take_while(|&at| at < items.len()).for_each(|at| _ = results[at].set(work(&items[at])));
    };
    side_by_side(take_turns, take_turns);
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}
