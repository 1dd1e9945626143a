"""The one place where files are read and written."""

from __future__ import annotations

import contextlib
import io
import os
import re
import stat
import sys
from collections.abc import Callable, Iterable
from typing import Any, BinaryIO, NamedTuple, TypeAlias

from qctl.base.runtime.budget import Budget, OutOfWork
from qctl.base.runtime.decoding import decode
from qctl.base.runtime.errors import Error, InputError

FilePath: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 4 << 30
_BLOCK = 1 << 22
_STREAMS = {"-": 1, "/dev/stdout": 1, "/dev/fd/1": 1, "/dev/stderr": 2, "/dev/fd/2": 2}


class _Packing(NamedTuple):
    """A method of compression."""

    name: str
    suffix: str
    magic: bytes  # a regular expression

    def codec(self) -> tuple[Callable[[BinaryIO], Any], Callable[[], Any]]:
        """What opens a packed file, and what makes a compressor."""
        try:
            if self.name == "bzip2":
                import bz2

                return bz2.open, bz2.BZ2Compressor
            if self.name == "xz":
                import lzma

                return lzma.open, lzma.LZMACompressor
            import gzip
            import zlib
        except ImportError:
            raise InputError(f"this Python was built without support for {self.name}") from None
        return gzip.open, lambda: zlib.compressobj(wbits=31)  # a header without a name or a time


_PACKINGS = (
    _Packing("gzip", ".gz", b"\x1f\x8b"),
    _Packing("bzip2", ".bz2", b"BZh[1-9](1AY&SY|\x17rE8)"),
    _Packing("xz", ".xz", b"\xfd7zXZ\0"),
)


def source_name(path: FilePath) -> str:
    """What messages call the file."""
    return "<stdin>" if _spelt(path) == "-" else _spelt(path)


def extension(path: FilePath) -> str:
    """The extension that names a file's format, in lower case: `.json` for `a.JSON.gz`."""
    stem, last = os.path.splitext(_spelt(path).lower())
    return os.path.splitext(stem)[1] if any(last == each.suffix for each in _PACKINGS) else last


def _spelt(path: FilePath) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the name of a file, not a value of type {type(path).__name__}")
    name = os.fsdecode(path)
    if not name or "\0" in name:
        raise InputError(f"{name!r} is not the name of a file")
    return name


def read_text(path: FilePath, budget: Budget | None = None) -> str:
    """The text of a file, or of standard input for `-`, with every line end as `\\n`.

    Compression and the encoding are recognised by content.
    """
    return decode(read_bytes(path, budget), source_name(path))


def read_bytes(path: FilePath, budget: Budget | None = None) -> bytes | bytearray:
    """The content of a file, or of standard input for `-`, unpacked if it is compressed."""
    source, budget = source_name(path), budget or Budget()
    try:
        if _spelt(path) != "-":
            with open(path, "rb") as file:
                data = _drain(file, source, budget)
        elif sys.stdin is None:
            raise InputError("cannot read standard input: it is closed")
        elif hasattr(sys.stdin, "buffer"):
            data = _drain(sys.stdin.buffer, source, budget)
        else:
            data = bytearray(sys.stdin.read().encode(errors="surrogatepass"))
    except OSError as error:
        raise InputError(f"cannot read {source}: {_cause(error)}") from None
    return _unpacked(data, source, budget)


def _drain(file: BinaryIO, source: str, budget: Budget) -> bytearray:
    data = bytearray()
    while block := file.read(_BLOCK):
        if not data and len(block) == _BLOCK and not block.strip(b"\0"):
            raise InputError(f"{source} is not a text file: it starts with NUL bytes")
        data += block
        budget.compiled(len(block))
        if len(data) > MAX_BYTES:
            raise InputError(f"{source} is larger than the limit of {MAX_BYTES >> 30} GB")
    return data


def _unpacked(data: bytearray, source: str, budget: Budget) -> bytearray:
    packing = next((each for each in _PACKINGS if re.match(each.magic, data)), None)
    if packing is None:
        return data
    open_packed, _ = packing.codec()
    try:
        with open_packed(io.BytesIO(data)) as file:
            return _drain(file, source, budget)
    except (Error, MemoryError, OutOfWork):
        raise
    except Exception:  # each library has errors of its own
        message = f"cannot read {source}: its {packing.name} data is damaged or cut short"
        raise InputError(message) from None


def write_file(path: FilePath, data: str | bytes | Iterable[str]) -> None:
    """Write all of `data` or nothing: on any failure, a file already there is left as it was.

    Text is written as UTF-8, and packed if the name ends in `.gz`, `.bz2` or `.xz`. A symbolic link
    is followed and kept. A device or a pipe is written in place, and `-` is standard output.
    """
    name = _spelt(path)
    pieces: Iterable[str | bytes] = [data] if isinstance(data, str | bytes) else data
    blocks: Iterable[bytes] = (
        piece.encode(errors="backslashreplace") if isinstance(piece, str) else piece
        for piece in pieces
    )
    for packing in _PACKINGS:
        if name.lower().endswith(packing.suffix):
            blocks = _packed(blocks, packing)
    try:
        if name in _STREAMS:  # reopening would truncate a file that the shell is appending to
            (sys.stdout if _STREAMS[name] == 1 else sys.stderr).flush()
            with open(_STREAMS[name], "wb", closefd=False) as file:
                file.writelines(blocks)
        elif name.endswith(os.sep) or (os.path.exists(name) and not os.path.isfile(name)):
            with open(name, "wb") as file:
                file.writelines(blocks)
        else:
            _replace(os.path.realpath(name), blocks)
    except BrokenPipeError:
        raise
    except FileNotFoundError:
        folder = os.path.dirname(os.path.realpath(name) if os.path.islink(name) else name)
        raise InputError(f"cannot write {name}: there is no folder {folder}") from None
    except OSError as error:
        raise InputError(f"cannot write {name}: {_cause(error)}") from None


def _packed(blocks: Iterable[bytes], packing: _Packing) -> Iterable[bytes]:
    _, new_packer = packing.codec()
    packer = new_packer()
    yield from map(packer.compress, blocks)
    yield packer.flush()


def remove_unfinished(path: FilePath, pid: int) -> None:
    """Tidy up after a process that was killed while it may have been in `write_file`."""
    folder = os.path.dirname(os.path.realpath(path))
    with contextlib.suppress(OSError):
        for name in os.listdir(folder):
            if re.fullmatch(rf"\.qctl-{pid}-[0-9a-f]{{16}}\.tmp", name):
                os.unlink(os.path.join(folder, name))


def _replace(target: str, blocks: Iterable[bytes]) -> None:
    mode = None
    with contextlib.suppress(FileNotFoundError):
        mode = stat.S_IMODE(os.stat(target).st_mode)
        os.close(os.open(target, os.O_WRONLY))  # renaming would get round a read-only file
    scratch = os.path.join(
        os.path.dirname(target), f".qctl-{os.getpid()}-{os.urandom(8).hex()}.tmp"
    )
    try:
        with open(scratch, "xb") as file:
            if mode is not None:
                os.chmod(scratch, mode)
            file.writelines(blocks)
            file.flush()
            os.fsync(file.fileno())
        os.replace(scratch, target)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(scratch)
        raise


def _cause(error: OSError) -> str:
    if isinstance(error, IsADirectoryError):
        return "it is a folder"
    if isinstance(error, FileNotFoundError):
        return "there is no such file"
    return (error.strerror or str(error)).lower()
