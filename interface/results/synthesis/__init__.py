"""The results of `synthesize`, one for each kind of question."""

from crawlerlab.results.synthesis.characterization import Characterization
from crawlerlab.results.synthesis.nearest import Nearest
from crawlerlab.results.synthesis.random_rules import RandomSynthesis
from crawlerlab.results.synthesis.rules import Synthesis

__all__ = ["Characterization", "Nearest", "RandomSynthesis", "Synthesis"]
