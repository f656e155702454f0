"""Refusing work that cannot fit in memory, before it starts."""

from pathlib import Path

from rulegen.errors import InputError

# Asking the system costs more than this much memory does.
_ALWAYS_FITS = 64 << 20


def available() -> int:
    """The bytes that this process may still take, given the machine, its cgroup and its ulimit."""
    import psutil

    room = [psutil.virtual_memory().available]
    process = psutil.Process()
    used = process.memory_info()
    if hasattr(process, "rlimit"):
        for resource, taken in ((psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.rss)):
            limit = process.rlimit(resource)[0]
            if limit != psutil.RLIM_INFINITY:
                room.append(limit - taken)
    cgroup = Path("/sys/fs/cgroup/memory.max")
    if cgroup.is_file() and (text := cgroup.read_text().strip()).isdigit():
        room.append(int(text) - used.rss)
    return max(0, min(room))


def fits(size: int) -> bool:
    return size <= _ALWAYS_FITS or size <= available()


def require(size: int, what: str, hint: str | None = None) -> None:
    """Refuse `what` unless `size` bytes are free."""
    if not fits(size):
        raise InputError(
            f"{what} needs {in_units(size)} of memory, and {in_units(available())} is free",
            hint=hint,
        )


def in_units(size: float) -> str:
    """Write 1_500_000 as '1.5 MB'."""
    for unit in ("bytes", "kB", "MB", "GB", "TB"):
        if size < 1000 or unit == "TB":
            break
        size /= 1000
    return f"{size:,.0f} {unit}" if unit == "bytes" else f"{size:,.1f} {unit}"
