"""From measured points to a wall. wall.py runs the steps, and returns plain data from which a Profile is made.

step                                 modules
put the points in order              survey, ordering
leave out what is not rock           rock, clutter, pockets, bad_shots, spoil, floor, regions
carry the wall across gaps           gaps, bridging, guides, tips
find the corners                     corners
draw a spline, or lines and arcs     curve, smoothing, simplify, recognition, arcs, heading, arc_chain
say what was done, and how surely    notes, accuracy_warnings, area_error
measure (used by every step)         rings, scatter

node     the mean of the points in one cell of a grid; in a sparse survey, a point itself
ring     the nodes in order, counter-clockwise, so that the opening is on the left
link     the line from one node to the next
gap      a link much longer than its neighbours; a bridge is the wall drawn across it
pocket   a stretch of the ring that juts into the opening, which a chord could cut off
scatter  the standard deviation of nodes about the wall, from the instrument's noise
relief   the same from the wall's own roughness, which grows with the length looked at
size     the greater of the section's width and height

The thresholds in these modules are empirical, unless a comment derives one. They were set by trial on the made-up
surveys of bench/survey_population.py, so run that after changing one. Those surveys are measured and have about 30
points or more; the thresholds for fewer points, and for exact ones, are held by tests/geometry alone.
bench/refit_area_error.py refits the weights in area_error.py.
"""
