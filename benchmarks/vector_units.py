"""A step compiled for AVX2 alone, over one compiled for AVX-512. It needs a processor with AVX-512."""

import os
import subprocess
import sys

from numba.core.codegen import get_host_cpu_features
from yardstick import least, report, standard_case, step_cost

SEAS = {"long-crested": ({}, 1.3), "short-crested": ({"sea.spreading": 2}, 1.7)}


def serve():
    """Time a step in each sea that is named on the input, so that two processes can be timed by turns."""
    measures = {name: step_cost(standard_case().updated(changes)) for name, (changes, _) in SEAS.items()}
    for name in sys.stdin:
        print(measures[name.strip()](), flush=True)


def timer(features):
    environment = os.environ | {"NUMBA_CPU_FEATURES": ",".join(features)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, __file__, "--serve"], env=environment, **pipes)


def asked(child, name):
    print(name, file=child.stdin, flush=True)
    return float(child.stdout.readline())


def compare(own, narrow):
    with timer(own) as wide_child, timer(narrow) as narrow_child:
        for name, (_, target) in SEAS.items():
            children = {"wide": wide_child, "narrow": narrow_child}
            cost = least({key: lambda c=child, n=name: asked(c, n) for key, child in children.items()}, 7)
            report(f"Step with AVX2 alone, µs: {name}", 1e6 * cost["narrow"])
            report("  over that with AVX-512", cost["narrow"] / cost["wide"], at_most=target)


def main():
    own = get_host_cpu_features().split(",")
    if "+avx512f" not in own:
        print("Not measured: this processor has no AVX-512.")
        return
    compare(own, [each.replace("+avx512", "-avx512").replace("+avx10", "-avx10") for each in own])


if __name__ == "__main__":
    serve() if sys.argv[1:] == ["--serve"] else main()
