"""Operators, panels and menus. They hold no geometry code."""
