"""MkDocs hooks that make a site of the manual, which is written to be read in the repository.

The README is the front page, and its table of pages gives the sections of the navigation. Each
file or folder of the project that a page links to becomes a page too, so the site needs no
repository.
"""

import os
import posixpath
import re
from pathlib import Path

from markdown.extensions.toc import slugify_unicode
from mkdocs.structure.files import File, InclusionLevel

import standre

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
README = ROOT / "README.md"
REFERENCE = "api-reference.md"
LINK = re.compile(r"(?<=\]\()(?![a-z]+:)([^)#\s]+)")
UNSEARCHED = "---\nsearch: {exclude: true}\n---\n\n"


def on_config(config):
    sections = []
    for row in README.read_text("utf-8").partition("## Manual")[2].splitlines():
        if pages := re.findall(r"\]\(docs/(\S+?\.md)", row):
            sections.append({row.split("|")[1].strip(): pages})
    config.nav = [{"Overview": "index.md"}, *sections, REFERENCE]
    config.mdx_configs["toc"]["slugify"] = _anchor


def on_files(files, config):
    files.append(File.generated(config, REFERENCE, content=_reference()))
    waiting, done = [README, *DOCS.rglob("*.md")], set()
    while waiting:
        path = waiting.pop()
        if path in done:
            continue
        done.add(path)
        text, linked = _page(path)
        waiting += linked
        if file := files.get_file_from_path(_address(path)):
            file.content_string = text
        else:
            shown = InclusionLevel.INCLUDED if path == README else InclusionLevel.NOT_IN_NAV
            files.append(File.generated(config, _address(path), content=text, inclusion=shown))


def _anchor(heading, separator):
    """As repository viewers make it: every space counts, also beside a dropped sign."""
    return separator.join(slugify_unicode(word, separator) for word in heading.split(" "))


def _reference():
    """One entry for each name that `standre` exports, from the module that defines it."""
    entries = []
    for name in standre.__all__:
        exported = getattr(standre, name)
        is_defined = getattr(exported, "__qualname__", None) == name
        entries.append(f"::: {exported.__module__ if is_defined else 'standre'}.{name}")
    return "\n\n".join(["# API reference", "Import each of these from `standre`.", *entries])


def _address(path):
    """Where a file or folder of the project stands in the site."""
    if path == README:
        return "index.md"
    if path.is_relative_to(DOCS) and path.suffix != ".py":
        return path.relative_to(DOCS).as_posix()
    # Web servers hide folders whose names begin with a dot.
    parts = [re.sub(r"^\.", "dot-", part) for part in path.relative_to(ROOT).parts]
    return f"source/{'/'.join(parts)}.md"


def _page(path):
    """The Markdown that shows a path, and the other paths that need a page for its links."""
    title = f"{UNSEARCHED}# `{path.relative_to(ROOT).as_posix()}`\n\n"
    if path.is_dir():
        names = sorted(each.name for each in path.iterdir() if each.name != "__pycache__")
        return title + "\n".join(f"- `{name}`" for name in names), []
    if path.suffix != ".md":
        source = path.read_text("utf-8", errors="replace")
        return f"{title}``````{path.suffix[1:]}\n{source}\n``````", []
    linked = []

    def relink(match):
        target = Path(os.path.normpath(path.parent / match[0]))
        if not target.exists() or not target.is_relative_to(ROOT):
            return match[0]  # MkDocs reports it.
        if _address(target).endswith(".md"):
            linked.append(target)
        return posixpath.relpath(_address(target), posixpath.dirname(_address(path)) or ".")

    return LINK.sub(relink, path.read_text("utf-8")), linked
