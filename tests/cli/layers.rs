//! The source's imports against the order of the layers in `docs/architecture.md`.

use std::path::Path;

const TEST_MODULES: [&str; 3] = ["golden", "simulation", "testing"];

/// The top-level modules that the code names after `crate::`, without the file's own tests.
fn imports(source: &str) -> Vec<&str> {
    let tests = ["#[cfg(test)]\nmod tests {", "#[test]"].map(|start| source.find(start));
    let code = &source[..tests.into_iter().flatten().min().unwrap_or(source.len())];
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(group) => group.split('}').take(1).flat_map(|it| it.split(',')).collect(),
        None => vec![rest],
    });
    paths
        .filter_map(|it| it.trim().split(|c: char| !c.is_alphanumeric() && c != '_').next())
        .collect()
}

#[test]
fn imports_are_found_in_paths_and_groups_but_not_in_tests() {
    let source =
        "use crate::ui::App;\nuse crate::{alarm, log};\n#[test]\nfn t() { crate::cli::run(); }";
    assert_eq!(imports(source), ["ui", "alarm", "log"]);
}

#[test]
fn a_module_imports_only_from_the_modules_before_it() {
    let order = include_str!("../../docs/architecture.md").split("```").nth(1).unwrap();
    let order = Vec::from_iter(order.split_whitespace().filter(|it| *it != "->"));
    let rank = |module: &str| order.iter().position(|it| *it == module).expect(module);
    let (root, mut faults) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Vec::new());
    for entry in walkdir::WalkDir::new(&root) {
        let path = entry.unwrap().into_path();
        let name = path.strip_prefix(&root).unwrap().to_str().unwrap();
        let module = name.split(['/', '\\', '.']).next().unwrap();
        let is_test = name.contains("test") || TEST_MODULES.contains(&module);
        if !name.ends_with(".rs") || is_test || matches!(module, "lib" | "main") {
            continue;
        }
        let source = std::fs::read_to_string(&path).unwrap();
        let mut imports = imports(&source);
        imports.retain(|it| !TEST_MODULES.contains(it) && rank(it) > rank(module));
        imports.extend((module != "ui" && source.contains("ratatui::")).then_some("ratatui"));
        faults.extend(imports.iter().map(|import| format!("{name} imports {import}")));
    }
    assert_eq!(faults, [""; 0]);
}
