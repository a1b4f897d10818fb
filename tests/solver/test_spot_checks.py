"""The formula engines read only a circuit, so it is compared with the code on each run."""

import broken
import pytest
from support import ENGINES

from crawlerlab import check
from crawlerlab.models.claims.properties.efficient import Efficient
from crawlerlab.models.logic.circuit import FALSE
from crawlerlab.models.rules import CRAWLER


@pytest.mark.parametrize("engine", [*ENGINES, "cubes"])
def test_a_formula_that_strays_from_the_code_gives_unknown(monkeypatch, engine):
    kind = type(CRAWLER)
    with monkeypatch.context() as patch:
        patch.setattr(kind, "step", lambda *_: 1 / 0)
        assert "raised ZeroDivisionError" in check("efficient", n=3, engine=engine).reason
    with monkeypatch.context() as patch:
        patch.setattr(kind, "model_on_axis", lambda self, c, profile, holds: holds)
        assert "disagrees" in check("individually-rational", n=3, engine=engine).reason
    monkeypatch.setattr(Efficient, "model", lambda *_: FALSE)
    assert "disagrees" in check("efficient", broken.no_trade, n=3, engine=engine).reason
