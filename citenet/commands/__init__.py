"""One module per command, each defining ``command``. They only parse and print.

Heavy libraries are imported inside the command's function, which keeps ``--help`` instant.
"""
