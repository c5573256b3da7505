"""Where the bundle starts."""

from portapp.__main__ import main

main()
