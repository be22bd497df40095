"""Run all benchmarks, or the named ones, and print the table of docs/performance.md."""

import sys
from importlib import import_module
from pkgutil import iter_modules

import benchmarks

available = [m.name for m in iter_modules(benchmarks.__path__) if m.name not in ("__main__", "harness")]
if unknown := set(sys.argv[1:]) - set(available):
    sys.exit(f"Unknown benchmark {', '.join(unknown)}. Choose from: {', '.join(available)}.")

print("| Benchmark | What is measured | Figure | Target | Met |\n| --- | --- | --- | --- | --- |")
for name in sys.argv[1:] or available:
    for figure in import_module(f"benchmarks.{name}").measure():
        print(f"| `{name}` | {figure} |", flush=True)
