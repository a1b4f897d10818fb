"""The smallest single-peaked profile on which random priority is not sd-efficient."""

from crawlerlab import check, lottery

verdict = check("sd-efficient", "random-priority", n="2..5").expect("fails")
print(verdict)

assert verdict.counterexample is not None
print(lottery(verdict.counterexample.problem, compare="probabilistic-serial"))
print(check("sd-efficient", "probabilistic-serial", n="2..4").expect("holds"))
