//! The optimiser and Cranelift back end of lamvm.
