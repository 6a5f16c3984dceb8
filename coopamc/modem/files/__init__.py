"""Mode tables from files. docs/files.md states the rule that they follow.

A file goes through these steps, which `reader` runs:

1. `opening` turns it into a `Sheet`, a table of text cells. It uses `matlab` or `workbook`,
   and for text `decoding`, `cells`, `header`, `header_rows` and `text`. `headings` gives each
   column a role, such as the SNR, from its heading alone.
2. `layouts` and `mode_rows` find the rows and columns of each mode, and `column_choice` decides
   what they stand for. `sideways` and `code_rates` each catch a common mistake.
3. `curves` turns them into points, with `numbers` for the cells, `snr_units` for the SNRs and
   `error_rates` for the PERs. `one_curve` and `unused_text` check what was not used.

`saved` is a short cut for the files that this package wrote.
"""
