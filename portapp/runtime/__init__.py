"""What the process needs: the user's folders, the log, compiled kernels, and turns at Python's lock."""
