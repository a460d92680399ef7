"""One new point on one edge. Nothing here knows how edges are joined."""
