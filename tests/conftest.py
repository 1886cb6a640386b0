import importlib
import os
import pkgutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import errw

# Hypothesis mixes the constants of loaded modules into its examples. Load all, so they never vary.
for module in pkgutil.walk_packages(errw.__path__, "errw."):
    if module.name != "errw.__main__":
        importlib.import_module(module.name)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public corpora, exports, graphs and sequences, which is not part of the project."""
    default = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("ERRW_TEST_DATA", default))
    if not folder.is_dir():
        pytest.skip(f"no test data at {folder}: set ERRW_TEST_DATA")
    return folder
