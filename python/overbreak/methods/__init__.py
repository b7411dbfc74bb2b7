"""The solvers. They know nothing of each other, of files or of plots."""
