"""Online resource allocation with predictions.

The algorithms of "Best of Many in Both Worlds: Online Resource Allocation with Predictions
under Unknown Arrival Model". `reference.py` states them as printed: start there.
`__init__.pyi` lists the rest of the public interface.
"""

import lazy_loader

# Loaded on first use, so that the command line starts without waiting for numba.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
