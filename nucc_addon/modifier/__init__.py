"""NUCC as a Geometry Nodes modifier, which needs no add-on once it is in a file.

From the bottom up:

- `sockets`, `fields`, `groups` and `layout` turn formulas into node groups;
- `curves`, `curve_objects` and `cage` are the three groups that artists use, with their `inputs`;
  the modules that they import are the groups inside them;
- `versions` keeps one copy of each group in a file;
- `add` puts a group in an object's `stack`, unless there are `refusals`.
"""
