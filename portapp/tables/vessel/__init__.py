"""Move lists and bay summaries."""
