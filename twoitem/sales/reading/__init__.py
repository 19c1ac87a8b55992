"""A sales file is read in stages, which ``reader`` runs in order.

``layout_detection`` finds the header and each column's role, with the words in ``column_names``. ``layout_to_lines``
turns the rows into lines of one item each, with the times from ``time_columns``. ``periods`` puts those times into
equal periods. A new layout of file changes the two ``layout_`` modules.
"""
