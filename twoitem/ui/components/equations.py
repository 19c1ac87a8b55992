"""The paper's equations on a page. They are set in line, so that a narrow screen wraps them instead of cutting them."""

from collections.abc import Iterable

import streamlit as st

from twoitem.teaching.equations import EQUATIONS, SYMBOLS, needed_for
from twoitem.ui.components import show


def formula(*tex_parts: str) -> str:
    return " &ensp;".join(rf"$\displaystyle {tex}$" for tex in tex_parts)


def draw(numbers: Iterable[int], meanings: bool = False) -> None:
    for number in numbers:
        meaning, tex_parts = EQUATIONS[number]
        caption = f":gray[{show.plain(meaning)}]  \n" if meanings else ""
        st.markdown(f"{caption}**({number})** &ensp;{formula(*tex_parts)}")


def cited(*texts: str) -> None:
    """Draw a closed expander with every equation that the texts cite."""
    if numbers := needed_for(" ".join(texts)):
        with st.expander("Show the equations"):
            show.note(SYMBOLS)
            draw(numbers, meanings=True)
