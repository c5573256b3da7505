"""An instance as it stands in the tables."""

from typing import Any

# A cell may hold any text, so a draft has no types until it is parsed. Edits by the program use `Record.revised`.
Draft = dict[str, Any]
Row = dict[str, Any]
