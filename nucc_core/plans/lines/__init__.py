"""Curves whose new points depend on where the old ones lie: a tolerance, Béziers and Weld.

::

    network    the edges to smooth, each border once          shared.py finds the borders
    samples    many points on the smooth curve                density.py fits them to a tolerance;
                                                              guard.py keeps lines from crossing
    thinning   the few of those that the result needs         spans.py finds them, and chords.py
                                                              or cubics.py joins them
    tracing    those, handed back to the lines
"""

from .network import Sketch
from .tracing import Tracing, is_thinned, is_traced, trace
