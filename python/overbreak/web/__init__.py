"""The live page that `overbreak serve` offers. docs/serve.md describes it."""
