# This machine, with its own compiler.
