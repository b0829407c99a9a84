"""A script that prints the CPU seconds at the end of each analysis of a study. It runs with any release."""

import json
import sys
from time import process_time

import fiberfe

if __name__ == "__main__":
    times: list[float] = []
    result = fiberfe.study(sys.argv[1], workers=1, progress=lambda *_: times.append(process_time()))
    print(json.dumps({"times": times, "capacities": [sample.capacity for sample in result.groups[0].samples]}))
