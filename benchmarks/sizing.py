"""How long sizing takes, beside one simulated year in the same run."""

import argparse
import subprocess
import sys
import time


def seconds(*arguments: str) -> float:
    began_s = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "controller.cli", *arguments], check=True, stderr=subprocess.DEVNULL
    )
    return time.perf_counter() - began_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", nargs="?", default="village")
    site = parser.parse_args().site
    year_s, sizing_s = seconds("simulate", site, "--strategy=cycle-charging"), seconds("size", site)
    print(f"Sizing took {sizing_s:.0f} s: {sizing_s / year_s:.1f} times a year on cycle charging.")


if __name__ == "__main__":
    main()
