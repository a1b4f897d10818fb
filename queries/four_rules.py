"""On the single-peaked domain at n=3, four rules meet Ma's axioms. Where do they differ?"""

from crawlerlab import Problem, solve, synthesize

axioms = ("efficient", "individually-rational", "strategy-proof")
found = synthesize(*axioms, n=3, count=True).expect("exists", count=4)
print(found)

# They differ on two profiles. The first tells the crawler from TTC, and its mirror image does too.
left, right = [1, 2, 3], [3, 2, 1]
for profile in ([right, left, left], [right, right, left]):
    problem = Problem(dict(zip(left, profile)), endowment={1: 1, 2: 2, 3: 3}, axis=left)
    print(solve(problem, "crawler"), solve(problem, "ttc"), sep="\n\n")
