"""Refining an object: arrays to arrays in `job`, and the change to the file in `objects`."""
