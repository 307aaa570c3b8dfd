"""Convex geometry on arrays, with no engineering in it. Not part of the public API."""
