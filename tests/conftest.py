import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def one_process(monkeypatch):
    """For tests that make hundreds of checks: functions are replayed in this process only."""

    def refuse(function):
        raise RuntimeError("turned off for this test")

    monkeypatch.setattr("crawlerlab.solver.audit.new_process._packed", refuse)
