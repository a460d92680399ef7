"""The scheme in two directions: the tensor product on grids, and its extension to any mesh."""
