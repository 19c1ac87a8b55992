"""Rows of text as a LaTeX table."""

import re

from twoitem.text import Rows

_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"${character}$" for character in "<>|"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"π": r"$\pi$", "θ": r"$\theta$", "α": r"$\alpha$", "β": r"$\beta$", "γ": r"$\gamma$", "–": "--", "−": "$-$"},
    **{"ˢ": "$^{s}$", "[": "{[}", "*": "{*}", "\n": " ", "\r": " "},
}
_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def latex_table(rows: Rows) -> str:
    """Write the rows, header first, as a ``tabular`` that needs no LaTeX package."""

    def escape(words: str) -> str:
        escaped = "".join(_LATEX.get(character, character) for character in words)
        return re.sub("[₀-₉]+", lambda digits: f"$_{{{digits[0].translate(_DIGITS)}}}$", escaped)

    header, *body = (" & ".join(map(escape, row)) + r" \\" for row in rows)
    columns = "l" + "r" * (len(rows[0]) - 1)
    return "\n".join(
        [rf"\begin{{tabular}}{{{columns}}}", r"\hline", header, r"\hline", *body, r"\hline", r"\end{tabular}", ""]
    )
