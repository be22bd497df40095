"""Read by each Python that a test starts. Searching the imported libraries for garbage would slow its start and end."""

import atexit
import gc

gc.set_threshold(200_000)
atexit.register(gc.freeze)
