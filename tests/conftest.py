import os

# As the command does: rulegen's matrices are too small for threads to pay.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
