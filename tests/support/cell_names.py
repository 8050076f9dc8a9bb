"""The names that a notebook's cells share, and which cells set them."""

import ast
from collections import defaultdict


class Cell(ast.NodeVisitor):
    """Walks a cell in the order that it runs.

    `sets` has the global names that it binds or assigns into. `needs` has those that it reads
    before binding them, and those that its functions read, since they may be called later.
    """

    def __init__(self, source):
        self.sets, self.needs = set(), set()
        self.local, self.deferred = None, False
        self.visit(ast.parse(source))

    def bind(self, name):
        (self.sets if self.local is None else self.local).add(name)

    def visit_Name(self, node):
        if not isinstance(node.ctx, ast.Load):
            self.bind(node.id)
        elif node.id not in (self.local or ()) and (self.deferred or node.id not in self.sets):
            self.needs.add(node.id)

    def visit_Subscript(self, node):
        self.generic_visit(node)
        owner = node
        while isinstance(owner, ast.Subscript | ast.Attribute):
            owner = owner.value
        if not isinstance(node.ctx, ast.Load) and isinstance(owner, ast.Name):
            self.bind(owner.id)

    visit_Attribute = visit_Subscript

    def in_order(self, *nodes):
        for node in nodes:
            self.visit(node)

    def visit_Assign(self, node):
        self.in_order(node.value, *node.targets)

    def visit_NamedExpr(self, node):
        self.in_order(node.value, node.target)

    def visit_AugAssign(self, node):
        if isinstance(node.target, ast.Name):
            self.visit(ast.Name(node.target.id, ast.Load()))
        self.in_order(node.value, node.target)

    def visit_For(self, node):
        self.in_order(node.iter, node.target, *node.body, *node.orelse)

    def visit_alias(self, node):
        self.bind(node.asname or node.name.partition(".")[0])

    def inside(self, names, nodes, deferred=False):
        outer = self.local, self.deferred
        self.local, self.deferred = {*(self.local or ()), *names}, self.deferred or deferred
        self.in_order(*nodes)
        self.local, self.deferred = outer

    def visit_function(self, node):
        self.in_order(*node.args.defaults, *filter(None, node.args.kw_defaults))
        arguments = [found.arg for found in ast.walk(node.args) if isinstance(found, ast.arg)]
        if isinstance(node, ast.Lambda):
            self.inside(arguments, [node.body])
        else:
            self.bind(node.name)
            self.inside(arguments, node.body, deferred=True)

    visit_FunctionDef = visit_Lambda = visit_function

    def visit_comprehended(self, node):
        loops = [part for loop in node.generators for part in (loop.iter, loop.target, *loop.ifs)]
        results = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
        self.inside([], [*loops, *results])

    visit_ListComp = visit_SetComp = visit_DictComp = visit_GeneratorExp = visit_comprehended


def set_twice(sources):
    """Each shared name that several cells set, with those cells. `sources` is by cell number."""
    cells = {number: Cell(source) for number, source in sources.items()}
    setters = defaultdict(list)
    for number, cell in cells.items():
        for name in cell.sets:
            setters[name].append(number)
    shared = set().union(*(cell.needs for cell in cells.values()))
    return {name: setters[name] for name in sorted(shared) if len(setters[name]) > 1}
