"""Where to click, in pixels."""

# In Blender 4.3's default layout, from the top left of their regions.
TAB, PRESETS, LEVELS = (-10, 165), (205, 16), (140, 47)
ADD_MODIFIER, ADD_LIVE, REFINE, RELAX = (140, 122), (140, 145), (140, 204), (140, 281)
OPTIONS = (66, 317)
# In Edit Mode; for a machined part; for the modifier; and for a live result.
SUBDIVIDE, SET_FLOW = (140, 261), (140, 320)
TOLERANCE, REFINE_PART = (140, 67), (140, 270)
MODIFIER_LEVELS, APPLY, REMOVE = (140, 73), (85, 146), (200, 146)
SELECT_CAGE, CAGE_IN_FRONT = (75, 169), (190, 169)
REDO_HEADER, REDO_EPSILON, REDO_CORNER_ANGLE = (80, -20), (204, 114), (204, 137)
# And on the screen.
EMPTY_SPACE, ON_THE_CUBE = (250, 250), (560, 390)
MODIFIER_TAB, MODIFIER_TAB_IN_MAIN = (1074, 575), (16, 333)
