//! Keeps a bug from costing more than one page.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use super::Diagnostic;

/// Turns a panic in `work` into an error about `file`.
pub fn contain_panic<T>(
    file: Option<&Path>,
    work: impl FnOnce() -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    let payload = match catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => return result,
        Err(payload) => payload,
    };
    let message = format!("ogbuild crashed on this page: {}", reason(&*payload));
    let help = "this is a bug; please report it with the file, the theme and what \
                RUST_BACKTRACE=1 prints";
    let mut error = Diagnostic::error(message).help(help);
    error.file = file.map(Path::to_owned);
    Err(error)
}

fn reason(payload: &(dyn Any + Send)) -> &str {
    if let Some(text) = payload.downcast_ref::<String>() {
        text
    } else if let Some(text) = payload.downcast_ref::<&str>() {
        text
    } else {
        "no reason given"
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_about_its_page() {
        let work = || panic!("index {} is out of range", 3 + 4);
        let error = contain_panic::<()>(Some(Path::new("a.md")), work).unwrap_err();
        let expected = "error: ogbuild crashed on this page: index 7 is out of range\n --> a.md";
        assert!(error.to_string().starts_with(expected));
    }
}
