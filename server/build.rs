fn main() {
    // The WASM bundle is embedded if it is there, so its arrival must cause a rebuild.
    let bundle = "../target/site/pkg";
    if std::fs::create_dir_all(bundle).is_ok() {
        println!("cargo:rerun-if-changed={bundle}");
    }
    println!("cargo:rerun-if-changed=../style");
}
