"""Mode tables from files. docs/files.md states the rule that they follow.

`decoding`, `text` and `matlab` turn any file into a `Sheet`. `meaning` alone decides what its
columns stand for, and `reader` builds the table.
"""
