//! Runs the equivalent of every GLKMath function, and holds the manual's table to what was run.

mod check;
mod matrices;
mod quaternions;
mod stack;
mod utilities;
mod vectors;

use std::collections::BTreeSet;

use check::Checked;

const MANUAL: &str = include_str!("../../../docs/math.md");

/// How many functions Apple's headers declare with each prefix.
const FAMILIES: [(&str, usize); 9] = [
    ("GLKVector2", 25),
    ("GLKVector3", 26),
    ("GLKVector4", 27),
    ("GLKMatrix3", 34),
    ("GLKMatrix4", 49),
    ("GLKQuaternion", 21),
    ("GLKMatrixStack", 27),
    ("GLKMath", 4),
    ("NSStringFromGLK", 7),
];

/// Apple's name and our expression, for each row of the manual's table.
fn table() -> Vec<(&'static str, String)> {
    let (_, section) = MANUAL.split_once("## Every GLKMath function").unwrap();
    let rows = section.lines().filter(|line| line.starts_with("| `"));
    rows.map(|row| {
        let spans: Vec<_> = row.split('`').collect();
        (spans[1], without_spaces(&spans[3].replace("\\|", "|")))
    })
    .collect()
}

/// `stringify!` makes no promise about spacing.
fn without_spaces(source: &str) -> String {
    source.split_whitespace().collect()
}

#[test]
fn the_table_names_all_220_functions_once() {
    let table = table();
    let names: BTreeSet<_> = table.iter().map(|(name, _)| *name).collect();
    assert_eq!((table.len(), names.len()), (220, 220));
    for (prefix, count) in FAMILIES {
        let found = names.iter().filter(|name| name.starts_with(prefix)).count();
        assert_eq!(found, count, "{prefix}");
    }
}

#[test]
fn every_row_of_the_table_gives_its_worked_value() {
    let mut checked = Checked::new();
    vectors::vector2(&mut checked);
    vectors::vector3(&mut checked);
    vectors::vector4(&mut checked);
    matrices::matrix3_constructors(&mut checked);
    matrices::matrix3_operations(&mut checked);
    matrices::matrix4_constructors(&mut checked);
    matrices::matrix4_operations(&mut checked);
    quaternions::quaternion(&mut checked);
    stack::matrix_stack(&mut checked);
    utilities::conversions(&mut checked);
    utilities::strings(&mut checked);

    let table = table();
    for (row, (name, source)) in table.iter().zip(&checked) {
        assert_eq!(*row, (*name, without_spaces(source)));
    }
    assert_eq!(table.len(), checked.len());
}
