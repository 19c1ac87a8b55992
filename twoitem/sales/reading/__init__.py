"""A sales file is read in stages, which ``reader`` runs in order.

``sales_table`` opens it as named columns. ``layout_detection`` finds each column's role, from ``known_exports``, the
words in ``column_names`` and the ``evidence`` of the cells. ``layout_to_lines`` turns the rows into lines of one item
each, with ``time_columns``, ``orders``, ``odd_lines`` and ``prices``. ``totals`` adds them up in equal ``periods``.
"""
