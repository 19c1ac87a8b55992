"""How a scenario or a result shows itself: as a few lines in a terminal, and as a table in Jupyter."""

from html import escape

from twoitem.text import Rows, aligned

_MOST_ITEMS, _LONGEST_CELL = 10, 60


class Printable:
    """What is printed is rounded and shortened, so two objects that differ may print alike."""

    __slots__ = ()

    def summary(self) -> tuple[list[str], Rows]:
        """Lines about the whole, and a table with a row for each item."""
        raise NotImplementedError

    def _short_summary(self) -> tuple[list[str], Rows]:
        lines, (header, *items) = self.summary()
        if len(items) > _MOST_ITEMS:
            lines.append(f"The first {_MOST_ITEMS} of {len(items)} items:")
        rows = [header, *items[:_MOST_ITEMS]]
        return lines, [[cell[:_LONGEST_CELL] + "…" * (len(cell) > _LONGEST_CELL) for cell in row] for row in rows]

    def __repr__(self) -> str:
        lines, rows = self._short_summary()
        return "\n".join([*lines, *aligned(rows)])

    __str__ = __repr__

    def _repr_html_(self) -> str:
        def row_of(tag: str, cells: list[str]) -> str:
            return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

        lines, (header, *items) = self._short_summary()
        body = "".join(row_of("td", cells) for cells in items)
        return f"<p>{'<br>'.join(map(escape, lines))}</p><table>{row_of('th', header)}{body}</table>"
