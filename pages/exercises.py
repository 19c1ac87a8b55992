"""Generated problems to solve, with feedback; and sets of them for a class."""

import streamlit as st

from twoitem.teaching import exercises
from twoitem.teaching.exercise_kinds import KINDS
from twoitem.ui import projector, settings, sharing, shell, state
from twoitem.ui.components import controls, show, widgets
from twoitem.ui.exercises.exercise_tabs import TABS

shell.enter()
with show.title("Exercises"):
    popover = widgets.menu("Share", "share", "share-exercise")
    if popover.open:
        with popover, st.container(width=380):
            sharing.offer_link("exercise-link")
    projector.switch()
with st.container(horizontal=True, vertical_alignment="bottom"):
    kinds = "\n".join(f"- **{name}**: {each.description}" for name, each in KINDS.items())
    kind = controls.choice(settings.EXERCISE_KIND, "Kind", list(KINDS), help=kinds, width=200)
    same = "The same number and kind always give the same problem."
    seed = controls.whole_number(settings.EXERCISE_SEED, "Problem number", 1, (1, 999_999), help=same, width=160)
    show.note(f"A generated problem. {KINDS[kind].description}")
name, tab = controls.tabs(settings.EXERCISE_TAB, {name: label for name, (label, _) in TABS.items()})
with tab:
    _, draw = TABS[name]
    draw(state.remember("exercise", (seed, kind), lambda: exercises.generate(seed, kind)))
