//! The bytecode interpreter and collected heap of lamvm.
