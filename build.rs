//! Names the conditions under which inari compiles and kernels are inlined, and records the toolchain for reports.

use std::{env, process::Command};

fn main() {
    let variable = |name: &str| env::var(name).unwrap_or_default();
    let features = variable("CARGO_CFG_TARGET_FEATURE");
    let has = |feature: &str| features.split(',').any(|found| found == feature);

    // The same condition guards the dependency in Cargo.toml.
    println!("cargo::rustc-check-cfg=cfg(has_inari)");
    if variable("CARGO_CFG_TARGET_ARCH") == "aarch64" || (has("avx") && has("fma")) {
        println!("cargo::rustc-cfg=has_inari");
    }

    // Forced inlining without optimisation makes stack frames of megabytes.
    println!("cargo::rustc-check-cfg=cfg(optimised)");
    if variable("OPT_LEVEL") != "0" {
        println!("cargo::rustc-cfg=optimised");
    }

    let compiler = Command::new(variable("RUSTC"))
        .arg("--version")
        .output()
        .map(|output| String::from_utf8_lossy(&output.stdout).trim().to_owned())
        .unwrap_or_default();
    println!("cargo::rustc-env=SINCERT_COMPILER={compiler}");
    println!("cargo::rustc-env=SINCERT_TARGET={}", variable("TARGET"));
    println!("cargo::rerun-if-changed=build.rs");
}
