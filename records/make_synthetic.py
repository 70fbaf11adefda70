"""Write the synthetic suite again from its seed: python records/make_synthetic.py"""

from pathlib import Path

from fsopensees.motions.synthetic import write_suite

if __name__ == "__main__":
    write_suite(Path(__file__).parent / "synthetic")
