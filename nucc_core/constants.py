"""The numbers that the core shares with the modifier's node groups.

A change here changes the groups: raise `modifier.versions.VERSION` with it.
"""

import math

# What is sharp.

# A method that has no fractional creases keeps those sharp from this weight on.
SHARP_WEIGHT = 0.5
# Blender's sharpness is this times the square of a crease's weight. A full crease is infinite.
FULL_SHARPNESS = 10
# An angle that equals the limit is not sharper than it, whichever way its points were rounded.
ANGLE_MARGIN = 1e-5
# A fold from a corner to a sharp edge is sharp from this share of Corner Angle on.
FIN_SHARE = 1 / 3
# With fewer sides a rim rounds cleanly, and is more likely a cage that was meant to.
CAP_SIDES = 12
RIM_ANGLE = math.radians(45)
# A cap counts as flat while no point leaves its plane by this share of its radius.
CAP_WARP = 0.02
# A last point this near the first, in lengths of the first edge, is the same point computed twice.
SEAM_GAP = 1e-6
# How far from its edge, in lengths of the edge, a straight handle may lie.
STRAIGHTNESS = 1e-4

# Shape and Through Points.

KNOT_EXPONENTS = {"centripetal": 0.5, "uniform": 0.0, "chord": 1.0}
# With this share of the far end's second derivative, a quarter point is exact on a cubic.
ROUNDEST_SHARE = 5 / 12
LARGEST_X_SQUARED = (math.pi / 2) ** 2
# In single precision no sag counts as more times its edge, so an edge of no length stays a point.
STEEPEST = 1e8
# A circle's tangents are longer than the parabola's, by about this much of sin²(turn).
ARC_STRETCH = 3 / 16
# Two arcs over one edge are one circle if they differ by this share of their bend, and two by that.
ONE_CIRCLE = (0.05, 0.25)
# A bend of less than this many radians is rounding, and no evidence of a circle.
NO_BEND = 1e-5
# A curve that turns back to within this many radians lies on no circle: that would be boundless.
HAIRPIN = 0.002
# An edge starts to count as a straight at this many times its neighbours, and is one at that many.
LONG = (2.5, 6.0)
# Shape allows this many times as much, or race tracks would lose their long bends. It does not
# between two turns as sharp as these, or a board with wide chamfers would swell.
LONG_GRACE, CHAMFER_TURN = 2.4, (0.5, 0.75)
# A turn below this hardly bows an edge, which may then be up to `GENTLE_GRACE` times as long.
# That keeps order 3 on unevenly spaced samples.
GENTLE_TURN, GENTLE_GRACE = 0.3, 4.0
# A turn counts as none beside one this many times as large. Less costs accuracy at inflections.
FLAT_CONTRAST = 100.0
# An edge this many times shorter than the one before is too easily turned to prove that one flat.
STUB = (5.0, 10.0)
# What leaks onto a long edge bows it in proportion to its length, so stop that at this many times.
LEAK = 20.0

# Fair's move of the cage.

ROUNDS = 3
# The largest first move and the largest later step, in typical edge lengths, at epsilon 1/4.
FIRST_CAP, STEP_CAP = 0.22, 0.11
# The neighbours' part in the first move and in later steps. Above 1, it irons out wrinkles.
FIRST_BLUR, STEP_BLUR = 1.5, 1 / 3
# How strongly a vertex follows its neighbours' moves sideways, which keeps bends round.
LEAN = 2.0
# A vertex whose limit slides this far along an edge, in its short lengths, is no sample of a curve.
SLIDE = 0.8
# An edge that is sheared or squeezed by this part of its length makes its ends move together.
STRAIN, STRAIN_ROUNDS = 1 / 3, 2
# A face's vector area is divided by this power of its size: large faces count a little more.
FLATTENING = 0.75
# A face with less area than this, in squares of its perimeter, has little say in the normals.
SLIVER = 0.005
# Where the faces' normals add up to less than this part of the usual, there is no outside.
CANCELLED = 0.01
