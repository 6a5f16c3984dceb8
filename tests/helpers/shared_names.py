"""How a notebook's cells depend on each other through their global names, read from the source.

A cell gives the same result whenever it is run again if nothing that it takes from other cells
can change. So a name that passes between cells must be bound in one cell, and changed in no other.
A name that each cell binds before it uses it, such as `fig`, does not pass between cells.

This cannot see a change that is made through a second name, or inside a library's function.
"""

import ast
from collections import defaultdict

from coopamc.notebook.settings import NAMES as PARAMETERS

METHODS_THAT_CHANGE = {
    *("append", "extend", "insert", "remove", "pop", "clear", "reverse", "sort"),
    *("add", "discard", "update", "setdefault", "popitem", "fill", "resize"),
}


class Scope(ast.NodeVisitor):
    """The names that a cell or a function binds, takes from outside, and changes in place."""

    def __init__(self, statements, arguments=()):
        self.bound = set(arguments)
        self.surely_bound = set(arguments)  # On every path to the statement being visited.
        self.taken = set()
        self.changed = set()
        self.taken_by_function = {}
        for statement in statements:
            self.visit(statement)

    def bind(self, name):
        self.bound.add(name)
        self.surely_bound.add(name)

    def read(self, name):
        if name not in self.surely_bound:
            self.taken.add(name)

    def change(self, node):
        while isinstance(node, ast.Attribute | ast.Subscript):
            node = node.value
        if isinstance(node, ast.Name) and node.id not in self.surely_bound:
            self.changed.add(node.id)

    def visit_all(self, nodes):
        for node in nodes:
            self.visit(node)

    def visit_branch(self, nodes):
        """Visit code that may not run, and return what is surely bound if it does."""
        before = set(self.surely_bound)
        self.visit_all(nodes)
        after = self.surely_bound
        self.surely_bound = before
        return after

    def visit_Name(self, node):
        if isinstance(node.ctx, ast.Load):
            self.read(node.id)
        else:
            self.bind(node.id)

    def visit_alias(self, node):
        self.bind(node.asname or node.name.partition(".")[0])

    def visit_Assign(self, node):
        self.visit_all([node.value, *node.targets])

    def visit_NamedExpr(self, node):
        self.visit_all([node.value, node.target])

    def visit_AugAssign(self, node):
        self.change(node.target)
        self.visit_all([node.value, node.target])

    def visit_Subscript(self, node):
        if not isinstance(node.ctx, ast.Load):
            self.change(node)
        self.generic_visit(node)

    visit_Attribute = visit_Subscript

    def visit_Call(self, node):
        if isinstance(node.func, ast.Attribute) and node.func.attr in METHODS_THAT_CHANGE:
            self.change(node.func.value)
        if ast.unparse(node) == "globals()":  # The set-up cell's way to the parameters.
            self.taken.update(PARAMETERS)
        self.generic_visit(node)

    def visit_If(self, node):
        self.visit(node.test)
        self.surely_bound = self.visit_branch(node.body) & self.visit_branch(node.orelse)

    def visit_For(self, node):
        self.visit(node.iter)
        self.visit_branch([node.target, *node.body])
        self.visit_branch(node.orelse)

    def visit_While(self, node):
        self.visit(node.test)
        self.visit_branch(node.body)
        self.visit_branch(node.orelse)

    def visit_ListComp(self, node):
        steps = []
        for loop in node.generators:
            steps += [loop.iter, loop.target, *loop.ifs]
        results = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
        inner = Scope([*steps, *results])
        for name in inner.taken:
            self.read(name)
        for name in inner.changed:
            self.change(ast.Name(name))

    visit_SetComp = visit_DictComp = visit_GeneratorExp = visit_ListComp

    def visit_Lambda(self, node):
        self.visit_function(node, [node.body])

    def visit_FunctionDef(self, node):
        self.visit_all(node.decorator_list)
        self.bind(node.name)
        self.taken_by_function[node.name] = self.visit_function(node, node.body)

    def visit_function(self, node, body):
        """Return the names that the function takes from outside when it is called."""
        self.visit_all(filter(None, [*node.args.defaults, *node.args.kw_defaults]))
        arguments = [each.arg for each in ast.walk(node.args) if isinstance(each, ast.arg)]
        inner = Scope(body, arguments)
        taken = inner.taken - inner.bound
        for name in taken:
            self.read(name)
        self.changed |= inner.changed - inner.bound
        return taken


def faults(sources, answers=()):
    """Why a cell might give another result when it is run again, as a list of sentences.

    `sources` holds the code of each cell by its number. `answers` are the numbers of the cells
    that a student fills in, whose names no other cell may take over.
    """
    cells = {number: Scope(ast.parse(source).body) for number, source in sources.items()}
    binders = defaultdict(list)
    for number, cell in cells.items():
        for name in cell.bound:
            binders[name].append(number)

    shared = set()
    for number, cell in cells.items():
        shared |= cell.taken
        if number in answers:
            shared |= cell.bound
    # A function that another cell calls reads its globals then, and not when it was defined.
    while not _taken_by_functions(cells, shared) <= shared:
        shared |= _taken_by_functions(cells, shared)

    found = []
    for name in sorted(shared):
        if len(binders[name]) > 1:
            found.append(f"{name} is bound in cells {binders[name]}")
    if "rng" in shared:  # Each draw changes a generator, wherever it is passed.
        found.append("rng passes between cells")
    for number, cell in cells.items():
        for name in sorted(cell.changed - {"np"}):  # np.append and np.sort return new arrays.
            found.append(f"{name} is changed in cell {number}")
    return found


def _taken_by_functions(cells, names):
    taken = set()
    for cell in cells.values():
        for function in names.intersection(cell.taken_by_function):
            taken |= cell.taken_by_function[function]
    return taken
