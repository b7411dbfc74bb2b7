"""Many cases from one file: a sweep, a drive or a random sample. docs/studies.md describes them."""
