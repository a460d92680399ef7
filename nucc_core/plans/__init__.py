"""A plan is all that depends on topology. It refines any number of sets of positions."""
