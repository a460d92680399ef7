"""Where to click, in pixels."""

# In Blender 4.3's default layout, from the top left of their regions.
TAB, PRESETS, LEVELS = (-10, 165), (205, 16), (140, 89)
ADD_MODIFIER, ADD_LIVE, REFINE, OPTIONS = (140, 145), (140, 194), (140, 242), (66, 314)
SELECT_CAGE, CAGE_IN_FRONT = (75, 216), (190, 216)
REDO_HEADER, REDO_OPTIONS = (80, -20), (50, -21)
REDO_EPSILON, REDO_CORNER_ANGLE = (150, 127), (218, 177)
# And on the screen.
EMPTY_SPACE, ON_THE_CUBE = (250, 250), (560, 390)
MODIFIER_TAB, MODIFIER_TAB_IN_MAIN = (1074, 575), (16, 333)
