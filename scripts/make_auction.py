#!/usr/bin/env python3
"""Prints a random auction for `--format sets --weighted`: make_auction.py BIDS ITEMS LEAST MOST [SEED]

Each bid takes from LEAST to MOST items, and is worth about as much as those are.
"""

import random
import sys


def main() -> None:
    if len(sys.argv) not in (5, 6):
        sys.exit(__doc__)
    bids, items, least, most = map(int, sys.argv[1:5])
    rng = random.Random(int(sys.argv[5]) if sys.argv[5:] else 1)
    values = [rng.uniform(50, 150) for _ in range(items)]
    for bid in range(bids):
        taken = rng.sample(range(items), rng.randint(least, most))
        print(f"bid{bid}", round(sum(values[item] for item in taken) * rng.uniform(0.7, 1.3)), *taken)


if __name__ == "__main__":
    main()
