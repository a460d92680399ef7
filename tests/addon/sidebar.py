"""The sidebar without a window: what its panels draw, and a click on one of its buttons.

The wheel has no layouts to draw into, so one here writes down what it is asked for.
"""

import importlib
from types import SimpleNamespace

import bpy

from tools import extension


class Drawing:
    """The labels, settings and buttons of one panel, from the top."""

    def __init__(self):
        self.lines, self.alerts, self.fields, self.buttons = [], [], {}, []

    @property
    def text(self):
        return " ".join(self.lines)

    @property
    def warning(self):
        return " ".join(self.alerts)


class _Layout:
    def __init__(self, drawing):
        self._drawing, self.alert = drawing, False

    def label(self, text="", **_):
        self._drawing.lines.append(text)
        self._drawing.alerts += [text] * self.alert

    def prop(self, owner, name, **_):
        owner.path_resolve(name)
        self._drawing.fields[name] = owner

    def operator(self, name, **_):
        category, operator = name.split(".")
        getattr(getattr(bpy.ops, category), operator).get_rna_type()
        self._drawing.buttons.append(name)
        return SimpleNamespace()

    def separator(self, **_):
        pass

    def column(self, **_):
        return _Layout(self._drawing)

    row = box = column


def drawn(panel="NUCC_PT_main"):
    bpy.context.view_layer.update()
    drawing = Drawing()
    getattr(bpy.types, panel).draw(SimpleNamespace(layout=_Layout(drawing)), bpy.context)
    return drawing


def shown_settings():
    """The names of all fields, with Options open."""
    return drawn().fields.keys() | drawn("NUCC_PT_options").fields.keys()


def click(name="nucc_refine"):
    """Run an operator with what its ``invoke`` takes, which Blender skips when it has no window."""
    acting = importlib.import_module(f"{extension.PACKAGE}.nucc_addon.ui.acting")
    operator, settings = getattr(bpy.ops.object, name), bpy.context.scene.nucc
    bpy.context.view_layer.update()
    subjects = acting.subjects_of(bpy.context.selected_objects, settings.method)
    used, taken = vars(acting.as_used(settings, subjects)), operator.get_rna_type().properties
    return operator(**{key: value for key, value in used.items() if key in taken})
