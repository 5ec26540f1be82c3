"""The time to study a test with everything loaded: python benchmarks/study.py RUN"""

import sys
import time

from daq.results import load_results
from daq.study import study_results

if __name__ == "__main__":
    results = load_results(sys.argv[1])
    times = []
    for _repeat in range(6):
        start = time.process_time()
        study_results(results).sections()
        times.append(time.process_time() - start)
    print(f"{len(results.points)} points: first {times[0]:.2f} s, then {max(times[1:]):.2f} s")
