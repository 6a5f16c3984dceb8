"""Mode tables from files. docs/files.md states the rule that they follow.

A file goes through these steps, which `reader` runs:

1. `opening` turns it into a `Sheet`, a table of text cells. It uses `matlab`, or for text
   `decoding`, `cells`, `header` and `text`. `headings` gives each column a role, such as the
   SNR, from its heading alone.
2. `layouts` and `mode_rows` find the rows and columns of each mode, and `meaning` decides what
   they stand for.
3. `curves` turns them into points, with `numbers` for the cells and `one_curve` as a check.

`saved` is a short cut for the files that this package wrote.
"""
