"""The open document, its runs and the user's preferences. No widgets."""
