"""The public functions, and the command line that is made from them.

A function's signature and docstring are the only declaration of its command: `declarations` reads
them, `command_line` turns them into flags and help, and `terminal` prints the results.
"""
