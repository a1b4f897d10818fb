"""Run the benchmarks named on the command line, or all. Exit status 1 if a target is missed."""

import sys
from importlib import import_module
from pathlib import Path

import harness

if __name__ == "__main__":
    files = sorted(Path(__file__).parent.glob("bench_*.py"))
    for name in sys.argv[1:] or [file.stem.removeprefix("bench_") for file in files]:
        print(f"== {name}", flush=True)
        import_module(f"bench_{name}").main()
    sys.exit(bool(harness.missed))
