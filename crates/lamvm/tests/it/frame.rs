//! What all subcommands share: usage, exit codes and the standard streams.

use crate::support::lamvm;

#[test]
fn bad_usage_exits_with_2() {
    let output = lamvm(&["frobnicate"]);
    assert_eq!((output.code, output.stdout.as_str()), (2, ""));
    assert!(output.stderr.contains("frobnicate"), "{output:?}");
}
