"""The scheme along one direction: polylines, the edge chains of meshes, and plain numbers."""
