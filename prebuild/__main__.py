"""`python -m prebuild` brings the kernels and tables of this source tree up to date."""

from argparse import ArgumentParser

from prebuild.kernels import compile_kernels
from prebuild.tables import ROOT, prepare

parser = ArgumentParser(description=__doc__)
parser.add_argument("--checked", action="store_true", help="check every index against its bounds")
compile_kernels(ROOT, parser.parse_args().checked)
prepare(ROOT)
