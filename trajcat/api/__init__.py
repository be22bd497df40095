"""One function for each command, which enters itself in `table.COMMANDS`.

A function takes its options as one checked object. It imports what is slow only when it is called, so that --help can
read every command at once.
"""
