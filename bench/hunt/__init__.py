"""The hunt for wrong values: seeded potentials, each judged by something other than dbar's solver."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
REFERENCE = ROOT / "tests" / "reference"

sys.path.append(str(REFERENCE))
