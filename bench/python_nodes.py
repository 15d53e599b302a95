"""Print, for each file named on standard input, the expressions that CPython's parser sees.

Each line of output is JSON: the path, and `kind@start-end` for every expression, in UTF-16 offsets.
Files that this Python does not compile are skipped. Nothing is run.
"""

import ast
import json
import re
import sys
import tokenize
import warnings

KINDS = {
    "BinOp": "Binary", "UnaryOp": "Unary", "BoolOp": "Logical", "IfExp": "Conditional",
    "NamedExpr": "Walrus", "YieldFrom": "Yield", "ListComp": "Comprehension",
    "SetComp": "Comprehension", "DictComp": "Comprehension", "GeneratorExp": "Comprehension",
    "JoinedStr": "Literal", "Constant": "Literal",
}


def expressions(node):
    """Patterns and type parameters are left out: alnoms keeps only their names."""
    if isinstance(node, ast.expr):
        yield node
    if isinstance(node, ast.JoinedStr):
        yield from fields(node)
        return
    for field, value in ast.iter_fields(node):
        if field not in ("pattern", "type_params"):
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST):
                    yield from expressions(child)


def fields(string):
    for part in string.values:
        if isinstance(part, ast.FormattedValue):
            yield from expressions(part.value)
            if isinstance(part.format_spec, ast.JoinedStr):
                yield from fields(part.format_spec)


def describe(text):
    lines = re.findall(r"[^\r\n]*(?:\r\n?|\n|$)", text)
    starts = [0]
    for line in lines:
        starts.append(starts[-1] + len(line.encode("utf-16-le")) // 2)

    def offset(line, column):
        before = lines[line - 1].encode()[:column].decode(errors="ignore")
        return starts[line - 1] + len(before.encode("utf-16-le")) // 2

    return [
        "%s@%d-%d" % (KINDS.get(type(node).__name__, type(node).__name__),
                      offset(node.lineno, node.col_offset), offset(node.end_lineno, node.end_col_offset))
        for node in expressions(ast.parse(text))
    ]


def main():
    warnings.simplefilter("ignore")
    sys.setrecursionlimit(20000)
    for path in sys.stdin.read().splitlines():
        try:
            with tokenize.open(path) as source:
                text = source.read()
            compile(text, path, "exec", dont_inherit=True)
        except (SyntaxError, ValueError, LookupError):
            continue
        print(json.dumps({"path": path, "text": text, "nodes": describe(text)}))


main()
