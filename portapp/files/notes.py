"""What a reader skipped or assumed, for the summary of an import."""

_MOST_EXAMPLES = 3


class Notes:
    """Warnings, each once, with a count and a few examples."""

    def __init__(self) -> None:
        self._cases: dict[str, list[str]] = {}

    def say(self, text: str) -> None:
        """Add a warning without a count."""
        self._cases.setdefault(text, [])

    def count(self, text: str, example: str) -> None:
        """Add one case to a warning that counts its cases."""
        self._cases.setdefault(text, []).append(example)

    def lines(self) -> list[str]:
        """The warnings as text, in the order in which they first arose."""

        def line(text: str, cases: list[str]) -> str:
            examples = ", ".join(case[:40] for case in cases[:_MOST_EXAMPLES])
            if len(cases) > _MOST_EXAMPLES:
                examples += ", …"
            return f"{text}: {len(cases):,} ({examples})" if cases else text

        return [line(text, cases) for text, cases in self._cases.items()]
