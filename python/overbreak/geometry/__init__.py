"""The outlines of openings. Points are complex numbers x + iy.

profile                            the Profile that a user builds, and passes to a Problem
shapes, sections, fillets          the segments of each kind of profile
segments                           lines, arcs and splines
outline, axes, validity            one form for any chain of segments, and the queries and checks on it
fitting, fit                       a wall from measured points, and the record of how it was fitted
tangency                           closing a drawn chain whose numbers were rounded
comparison, allowances             an as-built wall against its design
roughening, offset                 walls moved along their normals
"""
