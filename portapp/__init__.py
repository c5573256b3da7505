"""The application around the `solvers` library: files, commands and the window."""
