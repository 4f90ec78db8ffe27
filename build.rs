//! The binary embeds these folders, and cargo does not know it.

fn main() {
    for folder in ["assets", "locales", "templates", "config/pages"] {
        println!("cargo::rerun-if-changed={folder}");
    }
}
