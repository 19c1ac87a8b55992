"""Rows of text as a LaTeX table."""

import re

from twoitem.text import Rows

_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"${character}$" for character in "<>|"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"π": r"$\pi$", "θ": r"$\theta$", "α": r"$\alpha$", "β": r"$\beta$", "γ": r"$\gamma$", "–": "--", "−": "$-$"},
    **{"ˢ": "$^{s}$", "[": "{[}", "*": "{*}", "×": r"$\times$", "€": r"\texteuro{}", "\n": " ", "\r": " "},
}
_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
# Words beside a number would make the table wider than the page, so each becomes a mark, explained below the table.
_MARKS = {"just over ": "+", ", at the limit": "*"}
# A tabular cannot run over a page's end, so a longer table is cut into parts of at most this many lines.
_PAGE_LINES = 48


def _escaped(words: str) -> str:
    escaped = "".join(_LATEX.get(character, character) for character in words)
    return re.sub("[₀-₉]+", lambda digits: f"$_{{{digits[0].translate(_DIGITS)}}}$", escaped)


def _line(cells: list[str]) -> str:
    def marked(cell: str) -> str:
        marks = "".join(mark for words, mark in _MARKS.items() if words in cell)
        return _escaped(re.sub("|".join(_MARKS), "", cell)) + (rf"\rlap{{$^{{{marks}}}$}}" if marks else "")

    return " & ".join(map(marked, cells)) + r" \\"


def latex_table(rows: Rows, note: str) -> str:
    """Write the rows, header first, so that they fit a plain article's page and need no LaTeX package.

    Text in the first column starts a group of rows, and becomes a line above that group.
    """
    (_, *header), *body = rows
    groups: list[list[str]] = []
    for name, *cells in body:
        if name:
            groups.append([rf"\multicolumn{{{len(header)}}}{{l}}{{\textit{{{_escaped(name)}}}}} \\"])
        groups[-1].append(_line(cells))
    pages: list[list[str]] = [[]]
    for group in groups:
        if len(pages[-1]) + len(group) > _PAGE_LINES:
            pages.append([])
        pages[-1] += group

    lines = [r"\begin{center}\footnotesize\setlength{\tabcolsep}{4pt}"]
    for page in pages:
        lines += [rf"\begin{{tabular}}{{{'r' * len(header)}}}", r"\hline", _line(header), r"\hline"]
        lines += [*page, r"\hline", r"\end{tabular}\par\medskip"]
    used = (words for words in _MARKS if any(words in cell for _, *cells in body for cell in cells))
    lines += [_escaped(note), *(f"$^{_MARKS[words]}$ means ``{words.strip(', ')}''." for words in used)]
    return "\n".join([*lines, r"\end{center}", ""])
