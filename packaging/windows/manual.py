"""Write the README and docs/ as web pages that open offline: `manual.py PROJECT OUT`."""

import html
import re
import shutil
import sys
from pathlib import Path
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

PAGE = """<!doctype html>
<html lang="{language}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font: 16px/1.55 "Segoe UI", sans-serif; color: #16202c; max-width: 60em; margin: 1em auto;
  padding: 0 1em }}
a {{ color: #0b63b0 }}
img {{ max-width: 100% }}
code, pre {{ font-family: Consolas, monospace; background: #eef1f5 }}
pre {{ padding: .8em; overflow-x: auto }}
table {{ border-collapse: collapse }}
th, td {{ border: 1px solid #d0d7e0; padding: .3em .7em; text-align: left; vertical-align: top }}
</style>
<nav><a href="{index}">pumpbench: manual</a></nav>
{body}</html>
"""


def page_name(source: str) -> str:
    """The web page that stands for a Markdown file. Other names stay as they are."""
    return re.sub(r"\.md$", ".html", re.sub(r"(^|/)README\.md$", r"\1index.md", source))


def name_headings(tokens: list[Token]) -> list[str]:
    """Give each heading the anchor that links use, and return the headings' texts."""
    titles = []
    for index, token in enumerate(tokens):
        if token.type == "heading_open":
            titles.append(tokens[index + 1].content)
            token.attrSet("id", re.sub(r"[^\w -]", "", titles[-1].lower()).replace(" ", "-"))
    return titles


def follow_links(tokens: list[Token], folder: Path) -> list[Path]:
    """Point links at the web pages, and return the local files that links and pictures name."""
    files = []
    for token in (child for parent in tokens for child in parent.children or []):
        for attribute in token.attrs.keys() & {"href", "src"}:
            link = urlsplit(str(token.attrs[attribute]))
            if link.path and not link.scheme:
                files.append((folder / unquote(link.path)).resolve())
                token.attrSet(attribute, link._replace(path=page_name(link.path)).geturl())
    return files


def write_manual(project: Path, out: Path) -> None:
    """Write every page, and copy every other file that a page links to."""
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    waiting, done = [project / "README.md", *(project / "docs").rglob("*.md")], set()
    while waiting:
        source = waiting.pop()
        if source in done:
            continue
        done.add(source)
        relative = source.relative_to(project)
        target = out / page_name(relative.as_posix())
        target.parent.mkdir(parents=True, exist_ok=True)
        if source.is_dir():
            waiting += source.iterdir()
        elif source.suffix != ".md":
            shutil.copyfile(source, target)
        else:
            text = source.read_text(encoding="utf-8")
            tokens = markdown.parse(text)
            titles = name_headings(tokens)
            waiting += follow_links(tokens, source.parent)
            page = PAGE.format(
                # A Portuguese page begins with a link to its English twin.
                language="pt-BR" if "[In English]" in text else "en",
                title=html.escape(titles[0] if titles else source.stem),
                index="../" * (len(relative.parts) - 1) + "index.html",
                body=markdown.renderer.render(tokens, markdown.options, {}),
            )
            target.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    write_manual(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
