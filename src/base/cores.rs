//! Work on two cores.

/// Fewer than this are done before a thread has started.
const WORTH_A_THREAD: usize = 64;

/// Does `work` on each item, half of them on another thread.
pub fn in_halves<T: Send>(items: &mut [T], work: impl Fn(&mut T) + Sync) {
    let (first, second) = items.split_at_mut(items.len() / 2);
    let is_worth_it = second.len() >= WORTH_A_THREAD / 2;
    let was_shared = std::thread::scope(|scope| {
        let other_half = || second.iter_mut().for_each(&work);
        let was_shared = is_worth_it && std::thread::Builder::new().spawn_scoped(scope, other_half).is_ok();
        first.iter_mut().for_each(&work);
        was_shared
    });
    if !was_shared {
        second.iter_mut().for_each(&work);
    }
}
