"""Where the project's files are."""

import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
COMMAND = Path(sys.executable).with_name("rice-dashboard")
