"""NUCC as a Geometry Nodes modifier, which needs no add-on once it is in a file.

Its groups are written with the builder in `nodes`. Three are for artists, with their `inputs`, and
the others lie inside those:

- `curves`: `polylines`, `limiter`, `rule`, `shape` and `through`;
- `curve_objects`: `curves` and `sweeps`;
- `cage`: `topology`, `creases`, `spokes` and `move`.

`versions` keeps one copy of each group in a file. `add` puts one in an object's `stack`, unless
there are `refusals`; on a mesh it has two `halves`. `control` reads and sets its settings. `apply`
writes what its `stand_ins` show into the object's data.
"""
