"""The only signatures: one function for each command, which enters itself in `table.COMMANDS`.

A function imports the layers below only when it is called, so that --help can read every signature at once.
"""
