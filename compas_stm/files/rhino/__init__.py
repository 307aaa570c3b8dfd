"""Rhino .3dm files, through rhino3dm."""
