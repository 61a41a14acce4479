"""Ship motions in waves, in six degrees of freedom.

`__init__.pyi` lists the public API. Each name is imported when first used, so that commands start quickly.
"""

import lazy_loader

__version__ = "0.3.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
