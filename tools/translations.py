"""Bring the Portuguese catalogues in step with the source.

    python tools/translations.py daq.bench [--fill FILE.json]

prints the messages that still lack a translation. `--fill` takes {"English": "Português"}.
"""

import argparse
import ast
import json
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).resolve().parent.parent
CATALOGUES = ROOT / "daq" / "i18n" / "pt_BR"


def marked_in(path: Path) -> list[str]:
    """By the syntax tree, because Babel's extractor misses calls inside f-strings."""
    texts = [
        call.args[0]
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("_", "N_")
    ]
    texts.sort(key=lambda text: (text.lineno, text.col_offset))
    for text in texts:
        if isinstance(text, ast.JoinedStr):
            raise ValueError(f"{path}:{text.lineno}: an f-string cannot be translated")
    choices = (node for text in texts for node in _branches(text))
    return [node.value for node in choices if isinstance(node, ast.Constant)]


def _branches(node: ast.expr) -> list[ast.expr]:
    return [node.body, *_branches(node.orelse)] if isinstance(node, ast.IfExp) else [node]


def source_messages() -> dict[str, list[str]]:
    """The marked messages of each subpackage, in source order."""
    found: dict[str, dict[str, None]] = {}
    for path in sorted([*ROOT.glob("daq/**/*.py"), *ROOT.glob("gui/**/*.py")]):
        area = ".".join(path.parent.relative_to(ROOT).parts[:2])
        for message in marked_in(path):
            found.setdefault(area, {})[message] = None
    return {area: list(messages) for area, messages in found.items()}


def stored_translations(area: str) -> dict[str, str]:
    path = CATALOGUES / f"{area}.po"
    if not path.exists():
        return {}
    with path.open("rb") as file:
        return {str(m.id): str(m.string) for m in read_po(file) if m.id and m.string}


def update(area: str, messages: list[str], fill: dict[str, str]) -> list[str]:
    """Rewrite one catalogue. A message translated anywhere keeps that wording everywhere."""
    known = dict(fill)
    for path in sorted(CATALOGUES.glob("*.po")):
        known |= stored_translations(path.stem)
    catalog = Catalog(locale="pt_BR")
    for message in messages:
        catalog.add(message, known.get(message, "")).flags.clear()
    CATALOGUES.mkdir(exist_ok=True)
    with (CATALOGUES / f"{area}.po").open("wb") as file:
        file.write(b'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n')
        write_po(file, catalog, width=100, omit_header=True)
    return [message for message in messages if message not in known]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("areas", nargs="*", help="subpackages; all of them by default")
    parser.add_argument("--fill", type=Path)
    arguments = parser.parse_args()
    fill = json.loads(arguments.fill.read_text(encoding="utf-8")) if arguments.fill else {}
    sources = source_messages()
    for area in arguments.areas or sources:
        for message in update(area, sources.get(area, []), fill):
            print(json.dumps(message, ensure_ascii=False))


if __name__ == "__main__":
    main()
