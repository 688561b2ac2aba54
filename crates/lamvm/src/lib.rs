//! Runs pure λ-terms at native speed, with exact step counts.
