//! How much stack the calling thread has left.

use std::ops::Range;

thread_local!(static BOUNDS: Range<usize> = bounds().unwrap_or_default());

/// The bytes left, or 0 if that is not known.
pub fn room() -> usize {
    let mark = 0u8;
    let here = (&raw const mark).addr();
    // A coroutine may run on a stack of its own.
    BOUNDS.with(|bounds| if bounds.contains(&here) { here - bounds.start } else { 0 })
}

#[cfg(target_os = "linux")]
fn bounds() -> Option<Range<usize>> {
    let (mut attributes, mut start, mut size) = (std::mem::MaybeUninit::uninit(), std::ptr::null_mut(), 0);
    // SAFETY: the attributes are read and destroyed only once the first call has initialised them.
    let status = unsafe {
        if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) != 0 {
            return None;
        }
        let status = libc::pthread_attr_getstack(attributes.as_ptr(), &mut start, &mut size);
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
        status
    };
    (status == 0).then(|| start.addr()..start.addr() + size)
}

#[cfg(not(target_os = "linux"))]
fn bounds() -> Option<Range<usize>> {
    None
}
