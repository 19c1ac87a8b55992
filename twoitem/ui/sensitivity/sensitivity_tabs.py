"""The four tabs of the Sensitivity page."""

from twoitem.ui.sensitivity import one_input, ranking, stability, two_inputs

# Each tab's label and contents, by its name in a link.
TABS = {
    "What matters most": ("What matters most", ranking.draw),
    "One input": ("One input", one_input.draw),
    "Map": ("Map", two_inputs.draw),
    "Stable ranges": ("Stable ranges", stability.draw),
}
