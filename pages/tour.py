"""A tour of the model, for someone who starts from nothing."""

from twoitem.ui import projector, shell
from twoitem.ui.components import show

shell.enter()
with show.title("Tour"):
    projector.switch()
