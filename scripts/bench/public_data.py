"""The folder of the public models, for the benchmarks and the tests. See docs/public-models.md."""

import os
from pathlib import Path

DATA = Path(os.environ.get("RAVINE_DATA") or Path(__file__).resolve().parents[3] / "shared/data")
