"""`python -m kernel_build [--checked]` compiles the kernels of this source tree in place."""

from argparse import ArgumentParser

from kernel_build.build import ROOT, build

parser = ArgumentParser(description="Compile the kernels in place, if they have changed.")
parser.add_argument("--checked", action="store_true", help="check every index against its bounds")
build(ROOT, parser.parse_args().checked)
