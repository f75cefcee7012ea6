import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def outside_data():
    """Finds a file that may not be redistributed, or skips the test."""
    folder = Path(os.environ.get("BOTHWORLDS_DATA", ROOT / "data"))

    def find(name):
        if not (folder / name).exists():
            pytest.skip(f"needs {name} in the folder that BOTHWORLDS_DATA names")
        return folder / name

    return find
