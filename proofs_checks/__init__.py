"""Executable checks that give each claim of the paper a verdict.

The names in `__init__.pyi` are public. Everything else here is reached through the command line.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
