"""The WSNMs on a circle, by a recurrence over the faces that their edges cut the disc into.

A pair crosses no edge exactly if its two people touch one face. The face below an edge holds its
two ends and the *row* between them: single people and outermost edges. So a row is filled from left
to right, and all that those already in it pass on is a *limit* for each later person: the worst
rank of partner with which that person blocks with none of them.

A *stretch* is the seats of a row that are still to fill, with their limits. Its value combines,
over the options of its first person, the value below that option with that of the stretch after it.
"""

from wsnm_check.algorithms.faces.recurrence import Faces, count, count_by_size

__all__ = ["Faces", "count", "count_by_size"]
