"""The time and the memory of each algorithm on large generated instances, in about a minute.

    python3 bench/large.py
"""

from measure import solve

ALGORITHMS = ["hybrid", "exact", "tabu", "esa", "ga", "pso-ls", "pso"]


def compare_algorithms() -> None:
    idle = solve("gen-euclidean-2x2-1")[1].megabytes
    print(f"The program alone takes {idle:.0f} MB. The matrix has 8 bytes a cost.")
    for size, seconds in [(1000, 1), (3000, 5), (5000, 10)]:
        bound = 0.0
        for algorithm in ALGORITHMS if size < 5000 else ["hybrid"]:
            result, cost = solve(f"gen-euclidean-{size}x{size}-1", "--algorithm", algorithm,
                                 "--seconds", seconds)
            bound = bound or result["lower_bound"]
            print(f"{size} {algorithm:7} prepared in {result['preparation_seconds']:.2f} s, "
                  f"best after {result['best_seconds']:.2f} of {result['seconds']:.2f} s, "
                  f"{100 * (result['cost'] / bound - 1):.4f} % above hybrid's bound, "
                  f"{cost.megabytes:.0f} MB, "
                  f"{(cost.megabytes - idle) / (8e-6 * size * size):.1f} matrices")


if __name__ == "__main__":
    compare_algorithms()
