"""Back-analysis: the values of a case's keys, or the Gaussian trough, that best explain a set of readings."""
