//! Standardizing and comparing titles.
