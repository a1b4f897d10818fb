"""Theorem 3 needs a uniform draw. How do its two sides part when the draw is biased?

The draw is a line-up of the agents, read as a priority order on one side and as the owners of the
objects from left to right on the other. Line-ups that start with Ana have weight t, others 1.
"""

import sympy

from crawlerlab import Problem, lottery

t = sympy.Symbol("t", positive=True)
wish = ["right", "middle", "left"]
problem = Problem({"Ana": wish, "Bo": wish, "Cy": wish[::-1]}, axis=wish[::-1])

priority = lottery(problem, "random-priority", weights=lambda order: t if order[0] == "Ana" else 1)
crawler = lottery(problem, "random-crawler", weights=lambda owns: t if owns[0] == "left" else 1)
gap = priority.compare(crawler)
print(gap)

# Going first helps Ana and owning the leftmost object hurts her. Only t = 1 closes the gap.
lead = gap.difference[0, 2]
print("Ana's chance of the right-hand object differs by", lead)
assert sympy.solve(lead, t) == [1]
lottery(problem, "random-crawler", full=True).expect(
    {("right", "middle", "left"): "1/2", ("middle", "right", "left"): "1/2"}
)
