"""Starts the driver. Every Python can read this file, so an old one gets a message and no syntax error."""

import os
import sys

if sys.version_info < (3, 8):
    sys.exit("it is Python %d.%d, and alnoms needs 3.8 or newer (see --python)" % sys.version_info[:2])

# PYTHONSAFEPATH leaves a script's own folder off the path.
sys.path.append(os.path.dirname(os.path.abspath(__file__)))

from alnoms_driver import main

main()
