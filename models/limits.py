"""Past a limit on size, crawlerlab takes another method or refuses, to stay within memory."""

# Problems and files

FILE_BYTES = 256 * 2**20
"""The size of a file, in bytes."""
UNPACKED_BYTES = 2**30
"""The size of a workbook once it is unpacked, in bytes."""
AGENTS = 1_000_000
"""The agents in a problem, and the places in one object."""
OBJECTS = 100_000
"""The objects in a problem."""
CELLS = 25_000_000
"""The entries in all rankings together, or in a table of agents by objects."""
ROWS = 4 * AGENTS
"""The rows of a file, which may have several for each agent."""
ENTRIES = CELLS + 5 * AGENTS
"""The cells or list items of a file, with blanks, names and endowments."""
NESTING = 16
"""How deeply the keys of a problem file are nested."""
DIGITS = 40
"""The digits of a position or an ideal point."""
TITLE_ROWS = 30
"""The rows of titles that may stand above a table."""

# Rules and lotteries

HOUSES = 30_000
"""The agents and vacant places together under `ttc-with-ties`. Its memory grows with the square."""
AXES = 4096
"""The axes that a SAT engine lists one by one."""
BIJECTION_AGENTS = 8
"""The agents for `bijection --all`, which lists n! endowments."""
ENUMERATED_AGENTS = 10
"""The agents in a lottery that is found by trying every order."""
BLOCK_AGENTS = 400
"""The agents for random priority by blocks of the axis, which recurses once for each."""
TTC_WORK = 60_000_000
"""The steps times the size of a state, in the exact lottery of `ttc`."""

# Checking a claim

SEARCH_AGENTS = 64
"""The value of `-n`."""
LISTED_OBJECTS = 8
"""The objects in a domain that is listed by trying all n! rankings, as your own is."""
GATES = 1_500_000
"""The gates of a formula. Each takes 1 to 2 kB in a solver."""
NODES = 3_000_000
"""The nodes of a decision diagram. Each takes about 400 bytes."""
RANKINGS = 50_000
"""The rankings that one agent may have in a decision diagram."""
WALKED_PATHS = 30_000_000
"""The calls of users' functions that make the diagrams for the engine `paths`."""
ENVY_PATTERNS = 10**9
"""The patterns of envy that the engine `paths` counts for Theorem 3."""
CHANGES = 200_000
"""The ways in which the second problem of a user's axiom may differ from the first."""
ENUMERATED_PROFILES = 10**7
"""The profiles that are tested one at a time."""
CONFIRMED = 5_000
"""The pairs of problems on which a `holds` about users' functions is confirmed one by one."""
LEAVES = 1_000_000
"""The paths of a rule whose obvious strategy-proofness is decided."""
REMEMBERED_ANSWERS = 1 << 24
"""The answers that the engine `paths` keeps between pieces."""

# Searching over all rules

SYNTHESIS_AGENTS = 6
"""The agents. Two problems are related by a table of n! by n! entries."""
CHOICES = 200_000_000
"""The problems times the allocations. Each takes a few bytes."""
TRACED_PATHS = 3_000_000
"""The calls that make the diagrams of a user's axiom. Past this, it is tested directly."""
DIRECT_INSTANCES = 4_000_000
"""The instances of an axiom that are tested one by one."""
GROUP_OUTCOMES = 400_000
"""The outcomes that an axiom about groups compares with one another."""
OPEN_INSTANCES = 2_000_000
"""The instances of axioms that propagation may leave open."""
CLAUSES = 4_000_000
"""The clauses that the solver is given."""
SAVED_LINES = 10_000_000
"""The exceptions in a file of saved rules."""
COUNTED_CHOICES = 30_000
"""The open choices in one part whose rules are counted exactly."""
CACHED_BITS = 2**32
"""The bits of memory that such a count keeps of its earlier results."""

# Searching over all random rules

PRINTED_PROFILES = 5_000
"""The profiles whose matrices the JSON key `solution` lists."""
SOLVED_PROFILES = 5_000
"""The profiles that are solved for together."""
TESTED_PROFILES = 20_000
"""The profiles on which a built-in lottery is tested."""
CHANCE_CALLS = 500_000
"""The calls of a user's axiom about chances."""
OPEN_PROFILES = 20_000
"""The open profiles that are solved for together in the search for a second rule."""
OTHERS_REPORTS = 10_000_000
"""The multisets of the other agents' rankings in that search."""
ORBITS = 3_000_000
"""The profiles, up to renaming, in that search."""
REGION = 600
"""The profiles of a small region in which a conflict is looked for first."""
UNREDUCED = 100
"""The profiles on which one solver is asked many times, without eliminating variables anew."""
