"""A plain function for each thing that a visitor can do. Each takes a workspace, and returns the next.

An action that is refused returns the same sites and settings, with the reason.
"""
