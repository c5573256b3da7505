"""Reads a revised file in the way in which the call's own files were read."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from portapp.kinds.quay.call.sources import Source, read_source
from portapp.tables.importing.layout import IGNORE
from solvers.quay.cargo import ColumnChoice
from solvers.quay.model import QuayInstance


def read_revised(
    paths: Sequence[Path], instance: QuayInstance, choices: Mapping[str, str] | None = None, encoding: str = ""
) -> list[Source]:
    """Without `choices`, a table's columns mean what those with the same titles meant at the import."""
    sources = [read_source(path, choices, encoding) for path in paths]
    return sources if choices else with_known_columns(sources, instance, encoding)


def with_known_columns(sources: Sequence[Source], instance: QuayInstance, encoding: str = "") -> list[Source]:
    """The sources, with each table read again whose columns the planner has explained before."""
    columns = instance.source.columns if instance.source else ()
    chosen = [_earlier_choices(source, columns) for source in sources]
    return [
        read_source(source.path, choices, encoding) if choices else source
        for source, choices in zip(sources, chosen, strict=True)
    ]


def _earlier_choices(source: Source, columns: Sequence[ColumnChoice]) -> dict[str, str]:
    """Empty unless they differ from the guess. A title that meant two things, on two sheets, is left to the guess."""
    earlier = defaultdict[str, set[str]](set)
    for choice in columns:
        earlier[choice.column].add(choice.role)
    titles = defaultdict[str, list[str]](list)
    differs = False
    for table in (table for table in source.tables if table.used):
        for role, title in zip(table.layout.roles, table.layout.titles, strict=True):
            if len(earlier[title]) == 1 and table.layout.titles.count(title) == 1:
                (meant,) = earlier[title]
                titles[meant].append(title)
                differs = differs or meant != (role or IGNORE)
    return {role: "\n".join(dict.fromkeys(names)) for role, names in titles.items()} if differs else {}
