"""What keeps corner cutting from folding, and from spilling over a concave outline."""
