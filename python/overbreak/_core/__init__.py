"""Compiled modules. Callers validate; these check only what keeps memory safe."""
