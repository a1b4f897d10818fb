"""Example 2: a profile that is single-peaked on two axes and their reverses."""

from crawlerlab import Problem, axes

first, second = [1, 2, 3, 4, 5, 6], [2, 1, 5, 3, 6, 4]
problem = Problem({1: first, 2: first, 3: first, 4: second, 5: second, 6: second})

printed = [[6, 5, 1, 2, 3, 4], [6, 5, 2, 1, 3, 4]]
for engine in ("auto", "z3", "cpsat"):
    print(axes(problem, engine=engine).expect(printed + [axis[::-1] for axis in printed]))
