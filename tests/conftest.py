import os

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, Phase, settings

from oracle.cli._main import command

# The quick profile is seeded, so that a failure in CI is the same failure on any machine.
common = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
# It does not shrink, which takes minutes when each example is a quadrature.
quick = [Phase.explicit, Phase.generate, Phase.target]
settings.register_profile("quick", max_examples=60, derandomize=True, phases=quick, **common)
settings.register_profile(
    "long", max_examples=3000, derandomize=False, phases=list(Phase), **common
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run the command line in an empty folder. An exception that escapes fails the test."""
    monkeypatch.chdir(tmp_path)
    return lambda *words: CliRunner().invoke(command, list(map(str, words)), catch_exceptions=False)
