//! Runs wasm-bindgen as a library, because its version must be exactly the one that the frontend
//! was built with.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = arguments.as_slice() else {
        bail!("usage: bundler MODULE.wasm FOLDER");
    };
    Bindgen::new()
        .input_path(module)
        .out_name("iswc")
        .web(true)?
        .typescript(false)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(folder)
}
