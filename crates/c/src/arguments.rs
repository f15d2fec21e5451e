//! Checks what can be checked of a pointer from C. An error names the argument.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;

use crate::status::Failure;

/// Where a new object goes. C need not have set the variable.
pub type Out<'a, T> = Option<&'a mut MaybeUninit<Option<Box<T>>>>;

pub fn given<T>(pointer: Option<T>, name: &str) -> Result<T, Failure> {
    pointer.ok_or_else(|| Failure::argument(format!("`{name}` is null")))
}

/// Sets the variable to null, which it stays after an error.
pub fn cleared<'a, T>(out: Out<'a, T>, name: &str) -> Result<&'a mut Option<Box<T>>, Failure> {
    Ok(given(out, name)?.write(None))
}

/// # Safety
///
/// `first` is null, or points to `count` values that do not change while the slice is used.
pub unsafe fn array<'a, T>(first: *const T, count: usize, name: &str) -> Result<&'a [T], Failure> {
    if count == 0 {
        return Ok(&[]);
    }
    given((!first.is_null()).then_some(()), name)?;
    if count > isize::MAX as usize / size_of::<T>() {
        return Err(Failure::argument(format!("`{name}` cannot have {count} elements")));
    } else if !first.is_aligned() {
        return Err(Failure::argument(format!("`{name}` is not aligned")));
    }
    // SAFETY: it is aligned, not null and not too long, and the caller vouches for the rest.
    Ok(unsafe { std::slice::from_raw_parts(first, count) })
}

/// # Safety
///
/// `first` is null, or points to a C string that does not change while the text is used.
pub unsafe fn text<'a>(first: *const c_char, name: &str) -> Result<&'a str, Failure> {
    given((!first.is_null()).then_some(()), name)?;
    // SAFETY: it is not null, and the caller vouches for the rest.
    let bytes = unsafe { CStr::from_ptr(first) };
    bytes.to_str().map_err(|_| Failure::argument(format!("`{name}` is not UTF-8")))
}
