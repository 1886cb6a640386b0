import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public corpora, exports, graphs and sequences, which is not part of the project."""
    default = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("ERRW_TEST_DATA", default))
    if not folder.is_dir():
        pytest.skip(f"no test data at {folder}: set ERRW_TEST_DATA")
    return folder
