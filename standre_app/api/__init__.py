"""The Python API, whose names `standre` exports. The command line calls it.

Each module imports the heavy libraries only where a function needs them, so that a command that
does little starts quickly.
"""

from standre_app.memory import spare_address_space
from standre_app.neighbours import refuse_if_hidden

refuse_if_hidden()
spare_address_space()

from flows.offline import stay_offline

stay_offline()
