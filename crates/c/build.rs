//! Gives the library a soname. It is the file's own name, so a program needs no link beside it.

fn main() {
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libhypercover.so");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
