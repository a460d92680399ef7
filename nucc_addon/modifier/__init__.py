"""NUCC as a Geometry Nodes modifier, which needs no add-on once it is in a file.

From the bottom up:

- `sockets`, `fields`, `operations`, `groups` and `layout` turn formulas into node groups;
- three groups are for artists, with their `inputs`, and the others lie inside those:

  - `curves`: `polylines`, `limiter`, `rule`, `cutting` and `through`;
  - `curve_objects`: `curves` and `sweeps`;
  - `cage`: `topology`, `creases`, `caps`, `spokes` and `move`;

- `versions` keeps one copy of each group in a file;
- `add` puts a group in an object's `stack`, unless there are `refusals`.
"""
