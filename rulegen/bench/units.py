"""Numbers as a reader wants them: three digits."""


def in_digits(value: float) -> str:
    """Write 0.012345 as '0.0123', and 2345.6 as '2,346'."""
    return f"{value:,.0f}" if abs(value) >= 99.95 else f"{value:#.3g}"


def in_seconds(seconds: float) -> str:
    if seconds >= 0.9995:
        return f"{in_digits(seconds)} s"
    return f"{in_digits(1000 * seconds)} ms" if seconds >= 0.001 else f"{1000 * seconds:.2f} ms"
