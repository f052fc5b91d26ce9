//! Holds the other lists of GL's signatures to the driver's entry points.
//!
//! A function is called through an address that has lost its type, so a wrong row would compile.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// The types of the parameters, and last that of the result.
type Signature = Vec<String>;

/// What a type, or `name: type`, is to C.
fn plain(declaration: &str) -> String {
    match declaration.rsplit(':').next().unwrap().trim() {
        "" => "()",
        "Enum" => "u32",
        "Ptr" | "Pointer" | "Option<Function>" => "pointer",
        other if other.starts_with('*') => "pointer",
        other => other,
    }
    .to_owned()
}

/// Reads `name(parameters) -> result`, in which the name and the result are optional.
fn parse(text: &str) -> (&str, Signature) {
    let (name, rest) = text.split_once('(').unwrap();
    let (parameters, result) = rest.split_once(')').unwrap();
    let result = result.trim().trim_start_matches("->");
    let parameters = parameters.split(',').filter(|each| !each.trim().is_empty());
    (name.trim(), parameters.chain([result]).map(plain).collect())
}

fn of_the_driver() -> BTreeMap<String, Signature> {
    let mut signatures = BTreeMap::new();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../gles/src/entry");
    for file in fs::read_dir(folder).unwrap() {
        let source = fs::read_to_string(file.unwrap().path()).unwrap();
        for (start, version) in ["Es2 ", "Es3 "]
            .iter()
            .flat_map(|version| source.match_indices(version))
        {
            let head = source[start + version.len()..].split('{').next().unwrap();
            if head.starts_with("gl") {
                let (name, signature) = parse(head);
                signatures.insert(name.to_owned(), signature);
            }
        }
    }
    signatures
}

/// Each row must be that of the function that the driver gives for its name.
fn check(rows: impl Iterator<Item = (String, Signature)>) {
    let driver = of_the_driver();
    let mut count = 0;
    for (name, signature) in rows {
        let address = glkit_gles::proc_address(&name);
        assert!(!address.is_null(), "the driver has no {name}");
        let without_suffix = || &driver[name.trim_end_matches(char::is_uppercase)];
        assert_eq!(
            &signature,
            driver.get(&name).unwrap_or_else(without_suffix),
            "{name}"
        );
        count += 1;
    }
    assert!(
        count >= 246,
        "OpenGL ES 3.0 has more than {count} functions"
    );
}

#[test]
fn the_exports_have_the_drivers_signatures() {
    let source = include_str!("../../src/entry/gl_functions.rs");
    let (_, table) = source.split_once("\nfunctions! {").unwrap();
    let rows = table.lines().filter_map(|line| line.strip_suffix(';'));
    check(
        rows.map(parse)
            .map(|(name, signature)| (name.to_owned(), signature)),
    );
}

#[test]
fn the_debugging_tools_have_the_drivers_signatures() {
    let source = include_str!("../../../../src/debug/functions.rs");
    let (_, table) = source.split_once("$define! {").unwrap();
    let (table, _) = table.split_once('}').unwrap();
    let rows = table.split(';').filter_map(|row| row.split_once("=>"));
    check(rows.flat_map(|(signature, names)| {
        names
            .split_whitespace()
            .map(|name| (format!("gl{name}"), parse(signature).1))
    }));
}
