//! Readers, printers and the standard library of lamvm.
