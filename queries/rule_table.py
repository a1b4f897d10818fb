"""Rules against axioms. The crawler shares Ma's three with TTC (Bade 2019), but not the core."""

from pathlib import Path
from tempfile import TemporaryDirectory

from crawlerlab import Market, compare, rule


@rule(anonymous=True)
def no_trade(market: Market) -> dict[str, str]:
    return dict(market.endowment)


ma = dict.fromkeys(("efficient", "individually-rational", "strategy-proof"), "holds")
table = compare("crawler", "ttc", no_trade, n=3, axioms=[*ma, "core"]).expect(
    {
        "crawler": ma | {"core": "fails"},
        "ttc": ma | {"core": "holds"},
        "no_trade": ma | {"efficient": "fails"},
    }
)

# The same table and its counterexamples, for \input in a paper.
with TemporaryDirectory() as folder:
    table.save_fragment(Path(folder, "table.tex"))
    print(Path(folder, "table.tex").read_text(encoding="utf-8"))
