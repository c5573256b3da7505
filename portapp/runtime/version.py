"""PortApp's version, whose only source is pyproject.toml."""

from importlib import metadata

DISTRIBUTION = "portapp"


def installed_version() -> str:
    """Such as "1.2.0", or "unknown" in a checkout that was never installed."""
    try:
        return metadata.version(DISTRIBUTION)
    except metadata.PackageNotFoundError:
        return "unknown"
