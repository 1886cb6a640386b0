//! Refusing what does not fit in memory, and hiding the latency of what does.

use std::fmt::Display;

use bytemuck::Zeroable;

use crate::free_memory::{free_address_space, free_memory};
use crate::{Error, Result, spare};

/// Requests below this many bytes are not worth a question to the system.
const NOT_WORTH_ASKING: f64 = 32e6;
const CACHE_LINE: usize = 64;
pub(crate) const HUGE_PAGE: usize = 2 << 20;

/// Refuses `what` if it needs more `bytes` than this process may still take.
///
/// That is the least of what the machine has available, and of what the process's control groups and its limit on
/// the address space leave. The environment variable `ERRW_FREE_MEMORY`, such as `16G` or `inf`, overrides it.
///
/// ```
/// assert!(errw::check_memory("a small table", 1e3).is_ok());
/// assert!(errw::check_memory("a huge table", 1e18).is_err());
/// ```
pub fn check_memory(what: impl Display, bytes: f64) -> Result<()> {
    check_growth(what, 0.0, bytes)
}

/// [`check_memory`] for something that already holds `held` of the bytes.
pub(crate) fn check_growth(what: impl Display, held: f64, needed: f64) -> Result<()> {
    check_against(free_memory, what, held, needed)
}

/// [`check_growth`] for bytes that are mostly reserved and not touched, such as stacks and spare capacity.
pub(crate) fn check_address_space(what: impl Display, held: f64, needed: f64) -> Result<()> {
    check_against(|| Ok(free_address_space()), what, held, needed)
}

fn check_against(free: fn() -> Result<f64>, what: impl Display, held: f64, needed: f64) -> Result<()> {
    if needed < NOT_WORTH_ASKING {
        return Ok(());
    }
    let mut available = free()? + held;
    // An infinite request only asks how much is free.
    if needed > available && needed.is_finite() && spare::release() {
        available = free()? + held;
    }
    if needed > available {
        Err(Error::TooLarge { what: what.to_string(), needed, available })
    } else {
        Ok(())
    }
}

/// Zeroes that cost nothing until they are touched.
pub(crate) fn zeroed<T: Zeroable>(len: usize) -> Result<Vec<T>> {
    bytemuck::try_zeroed_vec(len).map_err(|()| refused::<T>(len))
}

/// Zeroes that will be touched all over.
pub(crate) fn zeroed_huge<T: Zeroable>(len: usize) -> Result<Vec<T>> {
    zeroed(len).inspect(|zeroes| prefer_huge_pages(zeroes))
}

/// At least `len` zeroes from the returned index on, which begins a cache line, or a huge page if they are many.
///
/// The first `dense` of them will be read all over before they are written. Their pages are claimed here, since a
/// page that is read first is shared until its first write, which then interrupts every other thread.
pub(crate) fn zeroed_table(len: usize, dense: usize) -> Result<(Vec<u32>, usize)> {
    let unit = if 4 * dense >= HUGE_PAGE / 2 { HUGE_PAGE / 4 } else { 16 };
    let mut words = zeroed::<u32>(len.next_multiple_of(unit) + unit)?;
    let first = words.as_ptr().align_offset(4 * unit) % unit;
    if unit > 16 {
        prefer_huge_pages(&words[first..]);
        words[first..first + dense].iter_mut().step_by(1024).for_each(|word| *word = std::hint::black_box(0));
    }
    Ok((words, first))
}

/// An empty vector that will be filled to `capacity`.
pub(crate) fn reserved_huge<T>(capacity: usize) -> Result<Vec<T>> {
    let mut vector = reserved(capacity)?;
    prefer_huge_pages(vector.spare_capacity_mut());
    Ok(vector)
}

/// Makes room for `more` items in a vector that keeps growing, and is read all over.
#[inline]
pub(crate) fn reserve_huge<T>(vector: &mut Vec<T>, more: usize) {
    if vector.capacity() - vector.len() < more {
        grow_huge(vector, more);
    }
}

/// Not by `Vec::reserve`, which would copy the items to small pages before the advice could be given.
#[cold]
fn grow_huge<T>(vector: &mut Vec<T>, more: usize) {
    let mut larger = Vec::with_capacity(2 * vector.len() + more);
    prefer_huge_pages(larger.spare_capacity_mut());
    larger.append(vector);
    *vector = larger;
}

pub(crate) fn reserved<T>(capacity: usize) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    vector.try_reserve_exact(capacity).map_err(|_| refused::<T>(capacity))?;
    Ok(vector)
}

fn refused<T>(len: usize) -> Error {
    let needed = len as f64 * size_of::<T>() as f64;
    let available = free_memory().map_or(0.0, |free| free.min(needed));
    Error::TooLarge { what: "the request, which the system refused,".into(), needed, available }
}

/// Asks for 2 MB pages, which take fewer faults to fill and fewer address translations to read at random.
#[cfg(target_os = "linux")]
pub(crate) fn prefer_huge_pages<T>(region: &[T]) {
    let start = (region.as_ptr() as usize).next_multiple_of(HUGE_PAGE);
    let end = region.as_ptr_range().end as usize / HUGE_PAGE * HUGE_PAGE;
    if start < end {
        // SAFETY: the range lies inside `region`, and this advice changes neither its contents nor its access.
        unsafe { libc::madvise(start as *mut libc::c_void, end - start, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn prefer_huge_pages<T>(_region: &[T]) {}

/// Starts to load `items[index]` into the cache. Any index is harmless.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let _address: *const i8 = items.as_ptr().wrapping_add(index).cast();
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has this instruction, and it never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address);
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: the instruction never faults and writes nothing.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) _address, options(nostack, readonly, preserves_flags));
    }
}

/// Starts to load every one of `items`.
#[inline(always)]
pub(crate) fn prefetch_all<T>(items: &[T]) {
    (0..items.len()).step_by(CACHE_LINE / size_of::<T>()).for_each(|index| prefetch(items, index));
    prefetch(items, items.len().wrapping_sub(1));
}
