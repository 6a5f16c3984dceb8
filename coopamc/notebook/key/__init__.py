"""The answer key. Students: try the exercises first.

For most exercises, a function with a docstring gives the right answer. The function after it, if
there is one, makes the usual mistake. `KEY`, at the end of each file, puts them together.

Copies that were handed out call these by number, so a released number keeps its meaning. When an
exercise leaves the lessons, its entry moves to `RETIRED`.
"""

from . import channels, design, paper

KEY = paper.KEY | design.KEY | channels.KEY
RETIRED = paper.RETIRED | design.RETIRED | channels.RETIRED
