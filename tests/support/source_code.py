"""The product's own source, parsed, for the tests that guard where a rule may stand."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PACKAGES = ("assessments", "compute", "core", "emcsite", "equipment", "sites")


def product_modules(mentioning):
    """The tree of each module whose text matches this pattern, by its path from the root."""
    paths = (path for package in PACKAGES for path in (ROOT / package).rglob("*.py"))
    texts = {path: path.read_text(encoding="utf-8") for path in paths}
    return {
        path.relative_to(ROOT).as_posix(): ast.parse(text)
        for path, text in texts.items()
        if "migrations" not in path.parts and re.search(mentioning, text)
    }


def compared_texts(tree, with_name):
    """The texts against which something named so is compared, directly or through a constant."""
    constants = {
        ast.unparse(node.targets[0]): node.value
        for node in tree.body
        if isinstance(node, ast.Assign)
    }
    texts = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Compare) and with_name in ast.unparse(node):
            parts = list(ast.walk(node))
            named = (constants.get(part.id) for part in parts if isinstance(part, ast.Name))
            parts += [part for value in filter(None, named) for part in ast.walk(value)]
            texts |= {part.value for part in parts if isinstance(part, ast.Constant)}
    return texts
