"""Bring the Portuguese catalogues in step with the source.

    python tools/translations.py [--fill FILE.json]

prints the messages that still lack a translation. `--fill` takes {"English": "Português"}, and
replaces any earlier translation of those.
"""

import argparse
import ast
import json
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po

from daq.i18n import read_translations

ROOT = Path(__file__).resolve().parent.parent
CATALOGUES = ROOT / "daq" / "i18n" / "pt_BR"
HEADER = rb"""msgid ""
msgstr "Content-Type: text/plain; charset=utf-8\nPlural-Forms: nplurals=2; plural=(n != 1);\n"

"""


# A message, or its singular and plural.
Message = str | tuple[str, str]


def marked_in(path: Path) -> list[Message]:
    """The messages of one file. Babel's own extractor misses calls inside f-strings."""
    calls = [
        call
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("_", "N_", "ngettext")
    ]
    messages: list[Message] = []
    for call in sorted(calls, key=lambda call: (call.args[0].lineno, call.args[0].col_offset)):
        if any(isinstance(text, ast.JoinedStr) for text in call.args[:2]):
            raise ValueError(f"{path}:{call.lineno}: an f-string cannot be translated")
        if len(call.args) > 1:
            messages.append((ast.literal_eval(call.args[0]), ast.literal_eval(call.args[1])))
        else:
            messages += [n.value for n in _branches(call.args[0]) if isinstance(n, ast.Constant)]
    return messages


def forms(messages: list[Message]) -> list[str]:
    """Every English text among the messages: a plural message has two."""
    return [form for each in messages for form in ([each] if isinstance(each, str) else each)]


def _branches(node: ast.expr) -> list[ast.expr]:
    return [node.body, *_branches(node.orelse)] if isinstance(node, ast.IfExp) else [node]


def source_messages() -> dict[str, list[Message]]:
    """The marked messages of each subpackage, in source order."""
    found: dict[str, dict[Message, None]] = {}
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
        return read_translations(file)


def update(area: str, messages: list[Message], known: dict[str, str]) -> list[str]:
    """Rewrite one catalogue from the known translations, and return the texts that lack one."""
    catalog = Catalog(locale="pt_BR")
    # Babel's own rule for Portuguese has a third form, for millions.
    catalog.mime_headers = [("Plural-Forms", "nplurals=2; plural=(n != 1);")]
    for message in messages:
        words = [known.get(form, "") for form in forms([message])]
        catalog.add(message, words[0] if isinstance(message, str) else words).flags.clear()
    CATALOGUES.mkdir(exist_ok=True)
    with (CATALOGUES / f"{area}.po").open("wb") as file:
        file.write(HEADER)
        write_po(file, catalog, width=100, omit_header=True)
    return [form for form in forms(messages) if form not in known]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fill", type=Path)
    arguments = parser.parse_args()
    fill = json.loads(arguments.fill.read_text(encoding="utf-8")) if arguments.fill else {}
    sources = source_messages()
    # Read before any is rewritten, so that a message keeps its translation when it moves.
    stored = {path.stem: stored_translations(path.stem) for path in sorted(CATALOGUES.glob("*.po"))}
    known = {english: words for area in stored.values() for english, words in area.items()} | fill
    for area in stored.keys() - sources.keys():
        (CATALOGUES / f"{area}.po").unlink()
    for area, messages in sources.items():
        for message in update(area, messages, known):
            print(json.dumps(message, ensure_ascii=False))


if __name__ == "__main__":
    main()
