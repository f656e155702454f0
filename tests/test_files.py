import gzip
import io
import os
import subprocess
import sys
import threading
import zlib

import pytest

from rulegen import files
from rulegen.errors import InputError
from rulegen.files import atomic_output, decode, read_bytes, read_text

TEXT = 'ex:Zürich ex:name "Цюрих 😀" .\nex:a ex:b ex:c .\n'
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_every_unicode_form_gives_the_clean_text(encoding, line_end, mark):
    assert decode((mark + TEXT.replace("\n", line_end)).encode(encoding), "f") == TEXT


@pytest.mark.parametrize(
    ("declared", "actual"), [("ISO-8859-1", "latin-1"), ("UTF-8", "utf-16"), ("UTF-16", "utf-8")]
)
def test_xml_declarations(declared, actual):
    text = f"<?xml version='1.0' encoding='{declared}'?><a>é</a>"
    assert decode(text.encode(actual), "f") == text


def test_a_code_page_is_never_guessed_silently():
    data = "one\ncafé €\n".encode("cp1252")
    with pytest.raises(InputError, match=r"f:2: error: byte 0xE9 .*Latin-1"):
        decode(data, "f")
    warnings = []
    assert decode(data, "f", warnings) == "one\ncafé €\n"
    assert warnings[0].startswith("f:2: byte 0xE9")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("é\n".encode() + b"\xe9 x", "mixes encodings"),
        ("aé".encode()[:-1], "ends inside a character"),
        ("abc".encode("utf-16")[:-1], "ends inside a character"),
        (b"\x89PNG\r\n\x1a\n\0 and so on", "binary"),
        (b"<?xml version='1.0' encoding='klingon'?>", "unknown encoding"),
    ],
)
def test_damaged_text(data, cause):
    with pytest.raises(InputError, match=cause):
        decode(data, "f", [])


def test_gzip_is_known_by_content_and_may_have_several_members(tmp_path):
    big = os.urandom(1 << 20) + b"abcdefgh" * 400_000
    (tmp_path / "a b").write_bytes(gzip.compress(big, 1) + gzip.compress(b"end") + bytes(9))
    (tmp_path / "plain.gz").write_bytes(b"plain")
    assert read_bytes(tmp_path / "a b") == big + b"end"
    assert read_bytes(tmp_path / "plain.gz") == b"plain"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (gzip.compress(b"abc" * 99)[:-5], "truncated"),
        (gzip.compress(b"abc" * 99)[:-8] + bytes(8), "damaged"),
        (gzip.compress(gzip.compress(b"abc")), "gzipped twice"),
        (b"PK\x03\x04...", "zip archive"),
    ],
    ids=["truncated", "damaged", "twice", "zip"],
)
def test_bad_archives(tmp_path, data, cause):
    (tmp_path / "f").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_bytes(tmp_path / "f")


def test_a_gzip_bomb_is_refused_early(tmp_path):
    packer = zlib.compressobj(wbits=31)
    (tmp_path / "f").write_bytes((packer.compress(bytes(8 << 20)) + packer.flush()) * 1000)
    seen = 0
    with pytest.raises(InputError, match="limit of 400 times"):
        for chunk in files.read_chunks(tmp_path / "f"):
            seen += len(chunk)
    assert seen <= files.EXPANSION_ALWAYS_ALLOWED


def test_missing_files_and_folders(tmp_path):
    (tmp_path / "places.ttl").touch()
    with pytest.raises(InputError, match=r"no such file\nhint: did you mean .*places.ttl"):
        read_text(tmp_path / "place.ttl")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(TEXT.encode()))))
    assert read_text("-") == TEXT


def write(path, data):
    with atomic_output(path) as out:
        out.write(data)


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    write(tmp_path / "out", b"old")
    with pytest.raises(KeyboardInterrupt), atomic_output(tmp_path / "out") as out:
        out.write(b"new")
        raise KeyboardInterrupt
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_two_writers_at_once_each_give_a_whole_file(tmp_path):
    with atomic_output(tmp_path / "out") as first:
        first.write(b"fir")
        write(tmp_path / "out", b"second")
        assert (tmp_path / "out").read_bytes() == b"second"
        first.write(b"st")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"first"]


def test_compressed_output_has_no_name_or_time(tmp_path):
    write(tmp_path / "a.nt.gz", b"data")
    write(tmp_path / "b.nt.GZ", b"data")
    packed = (tmp_path / "a.nt.gz").read_bytes()
    assert packed == (tmp_path / "b.nt.GZ").read_bytes()
    assert packed[4:8] == bytes(4)
    assert gzip.decompress(packed) == b"data"


def test_output_to_a_missing_folder_or_onto_a_folder(tmp_path):
    with pytest.raises(InputError, match="create the folder"):
        write(tmp_path / "none" / "out", b"")
    with pytest.raises(InputError, match="cannot write"):
        write(tmp_path, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_device():
    with pytest.raises(InputError, match="the disk is full"):
        write("/dev/full", b"data")


@posix
def test_a_write_that_runs_out_of_room_leaves_the_old_file(tmp_path):
    write(tmp_path / "out", b"old")
    script = """if True:
        import resource, sys
        from rulegen.files import atomic_output
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
        with atomic_output(sys.argv[1]) as out:
            out.write(bytes(1000))
    """
    run = subprocess.run([sys.executable, "-c", script, tmp_path / "out"], capture_output=True)
    assert b"error: cannot write the file: file too large" in run.stderr
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


@posix
def test_links_and_permissions_are_kept(tmp_path):
    write(tmp_path / "real", b"old")
    (tmp_path / "real").chmod(0o640)
    (tmp_path / "link").symlink_to("real")
    write(tmp_path / "link", b"new")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "real").read_bytes() == b"new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o640


@posix
def test_pipes_and_devices_are_written_in_place(tmp_path, capfdbinary):
    os.mkfifo(tmp_path / "pipe")
    writer = threading.Thread(target=write, args=(tmp_path / "pipe", b"through"))
    writer.start()
    assert read_bytes(tmp_path / "pipe") == b"through"
    writer.join()
    assert (tmp_path / "pipe").is_fifo()
    write("/dev/stdout", b"shown")
    assert capfdbinary.readouterr().out == b"shown"
