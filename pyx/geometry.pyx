"""The compiled code of outlines and of fitting them to surveys."""
include "geometry/pieces.pyx"
include "geometry/curves.pyx"
include "geometry/tours.pyx"
