"""Build each column's heading from all the rows of a header.

`header` finds one line of it. The rows that touch that line belong to the header too, if they are
laid out by column. A cell also stands above the columns to its right, up to the next cell or the
next SNR, so it makes no difference whether a spreadsheet merged it.
"""

from itertools import zip_longest

from .cells import is_comment, is_only_units, is_spaced
from .headings import UNIT, Column, column, role_of
from .numbers import is_number

# The cells of each line, or those above each column.
Grid = list[list[str]]
# The most rows of a header on either side of the line that was found.
_MOST_ROWS = 3
# The columns that say which point a row is.
_KEY_ROLES = {"mode", "rate", "snr_db"}


def rows_below(headings: list[str], lines_below: Grid, delimiter: str) -> Grid:
    """The header's further rows, which hold units or names."""
    rows: Grid = []
    for cells in lines_below[:_MOST_ROWS]:
        if not cells or not (is_only_units(cells) or _holds_names(cells, headings)):
            break
        is_set_off_by_a_mark = is_spaced(delimiter) and cells[0] == "#"
        rows.append(_without_marks(cells[1:] if is_set_off_by_a_mark else cells))
    return rows


def columns_under(rows: Grid, lines_above: Grid, delimiter: str) -> list[Column]:
    """The columns that these rows head, with those of the lines above that belong to them."""
    stacks = _stacks(rows)
    # The lowest cells tell no curves apart if some are alike, or if each is only Y or a number.
    lowest = [stack[-1] for stack in stacks if stack[-1] and role_of(stack[-1]) != "snr_db"]
    lacks_names = len(set(lowest)) < len(lowest) or all(x in "Yy" or is_number(x) for x in lowest)
    for line in reversed(lines_above[-_MOST_ROWS:]):
        cells = _without_marks(line)
        if not _is_laid_out_by_column(cells, stacks, lacks_names, delimiter):
            break
        if not stacks[0][-1] and role_of(cells[0]) not in _KEY_ROLES:
            cells[0] = ""  # A label in the corner, above row numbers.
        rows = [cells, *rows]
        stacks = _stacks(rows)

    # Without its partner, a heading A or G is the name of a mode.
    has_coefficients = {"a", "g"} <= {role_of(stack[-1]) for stack in stacks}
    columns = [
        column(k, stack[-1], " ".join(stack[:-1]), has_coefficients)
        for k, stack in enumerate(stacks)
    ]
    for roles in (("per",), ("", "a", "g")):
        curves = [x for x in columns if x.role in roles and x.heading]
        for curve, name in zip(curves, _names(curves, stacks, lacks_names), strict=True):
            columns[curve.position] = curve._replace(name=name)
    return columns


def _holds_names(cells: list[str], headings: list[str]) -> bool:
    """Whether a row under these headings divides them further, and starts no point."""
    heading_count = len(set(headings) - {""})
    if heading_count < 2 or is_comment(cells[0]):  # A lone cell may be a title.
        return False
    roles = [role_of(heading) for heading in headings]
    key_roles = _KEY_ROLES if {"mode", "rate"} <= set(roles) else {"snr_db"}
    for k, (cell, heading, role) in enumerate(zip(cells, headings, roles, strict=False)):
        is_a_key = role in key_roles or (k == 0 and heading)
        if is_a_key and cell not in ("", heading) and not UNIT.fullmatch(cell):
            return False
    # Modes may be called 7 or 3/4, if several of them share a heading.
    numbers = [cell for cell in cells if is_number(cell)]
    are_names = all(number.replace("/", "").isdigit() for number in numbers)
    return not numbers or (are_names and len(numbers) >= heading_count)


def _without_marks(cells: list[str]) -> list[str]:
    """The cells without the mark of a comment, and with blanks for rules such as ---."""
    cells = [cell.lstrip("#% ") for cell in cells[:1]] + cells[1:]
    cells = [cell if cell.strip("#-=` ") else "" for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _stacks(rows: Grid) -> Grid:
    """For each column, the cells that stand above it, from the top down; [""] if there is none."""
    stacks = []
    to_the_left: list[str] = []
    for own_cells in zip_longest(*rows, fillvalue=""):
        cells = list(own_cells)
        filled = [k for k, cell in enumerate(cells) if cell and not UNIT.fullmatch(cell)]
        if filled and role_of(cells[filled[-1]]) != "snr_db":
            # The blanks at the top of a column continue the cells to their left.
            inherited = to_the_left[: filled[0]]
            cells[: len(inherited)] = [x or y for x, y in zip(cells, inherited, strict=False)]
        to_the_left = cells

        stack: list[str] = []
        for cell in dict.fromkeys(filter(None, cells)):  # A cell may be merged downwards.
            if stack and UNIT.fullmatch(cell):
                stack[-1] += f" ({cell.strip('()[] ')})"
            else:
                stack.append(cell)
        stacks.append(stack or [""])
    return stacks


def _is_laid_out_by_column(
    cells: list[str], stacks: Grid, lacks_names: bool, delimiter: str
) -> bool:
    """Whether a line above the header is a row of it, and not a title that has commas in it."""
    if not any(cells) or len(cells) > len(stacks):
        return False
    has_a_gap = "" in cells and not is_spaced(delimiter)
    has_a_repeat = len(set(cells)) < len(cells) == len(stacks)
    last_headed = max(k for k, stack in enumerate(stacks) if stack[-1])
    has_the_names = lacks_names and len(cells) >= last_headed
    lacks_an_snr = all(role_of(stack[-1]) != "snr_db" for stack in stacks)
    has_the_snr = lacks_an_snr and len(cells) > 1 and role_of(cells[0]) == "snr_db"
    return has_a_gap or has_a_repeat or has_the_names or has_the_snr


def _names(curves: list[Column], stacks: Grid, lacks_names: bool) -> list[str]:
    """The lowest row of cells that tells the curves apart, or else their whole headings."""
    for height in (2, 1, 3) if lacks_names else (1, 2, 3):
        names = [stacks[curve.position][-height:][0] for curve in curves]
        if len(set(names)) == len(names):
            return names
    return [curve.heading for curve in curves]
