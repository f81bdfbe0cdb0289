"""The text below each setting in its class.

Pydantic can collect these too, but does so on import, which would slow every command. Only a
message about a faulty setting, the case workbook and the manual need them.
"""

import ast
import inspect
import textwrap
from functools import cache
from itertools import pairwise

from pydantic import BaseModel


def setting_doc(section: type[BaseModel], name: str) -> str:
    """On one line, from the class that declares the setting last; blank if that gives none."""
    declaring = next(each for each in section.__mro__ if name in inspect.get_annotations(each))
    text = section.model_fields[name].description or _docstrings(declaring).get(name, "")
    return " ".join(text.split())


@cache
def _docstrings(section: type) -> dict[str, str]:
    try:
        (definition,) = ast.parse(textwrap.dedent(inspect.getsource(section))).body
    except (OSError, TypeError, SyntaxError):
        # A kind of treaty that was typed into a console has no source.
        return {}
    found = {}
    for pair in pairwise(ast.iter_child_nodes(definition)):
        match pair:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(ast.Constant(str(text))):
                found[name] = text
    return found
