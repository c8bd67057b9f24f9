"""XML of any size, a record at a time. A document type is refused, so no entity is expanded."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

from ...errors import InputError, option
from .jsonstream import CHUNK, LARGEST_VALUE, Readable, Utf8


class _RootFound(Exception):
    pass


def tag(element: Element) -> str:
    """Without its namespace, which differs between vendors and versions."""
    return element.tag.rpartition("}")[2]


@contextmanager
def _parsing() -> Iterator[None]:
    try:
        yield
    except (ElementTree.ParseError, expat.ExpatError) as error:
        line = error.lineno if isinstance(error, expat.ExpatError) else error.position[0]
        cause = str(error).partition(": line")[0]
        raise InputError(f"the XML is malformed: {cause}", line=line) from None
    except InputError:
        raise
    except (ValueError, LookupError) as error:
        raise InputError(
            f"the XML's encoding needs {option('encoding')}: {error}", line=1
        ) from None


def _refuse_document_type(start: bytes, encoding: str | None) -> None:
    """Entities can be declared only there, and it can stand only before the root."""
    parser = expat.ParserCreate(encoding)

    def refuse(*_: object) -> NoReturn:
        raise InputError(
            "the XML declares a document type, which no cast vote record has; it is not read,"
            " since its entities could expand without limit",
            line=parser.CurrentLineNumber,
        )

    def stop(*_: object) -> NoReturn:
        raise _RootFound

    parser.StartDoctypeDeclHandler, parser.StartElementHandler = refuse, stop
    try:
        parser.Parse(start)
    except _RootFound:
        return
    raise InputError("the XML has no element near its start", line=1)


def _opened(stream: Readable, given: str | None) -> tuple[bytes, Readable, str | None]:
    """The first chunk, the rest, and the encoding that overrides the file's own, if any."""
    encoding = "utf-8" if given else None
    if given:
        stream = Utf8(stream, given)
    start = stream.read(CHUNK).lstrip()
    _refuse_document_type(start, encoding)
    return start, stream, encoding


def document(stream: Readable, encoding: str | None = None) -> Element:
    """A small file, whole."""
    with _parsing():
        data, stream, encoding = _opened(stream, encoding)
        parser, size = ElementTree.XMLParser(encoding=encoding), 0
        while data:
            _check_size(size := size + len(data))
            parser.feed(data)
            data = stream.read(CHUNK)
        root: Element = parser.close()
        return root


def children(stream: Readable, encoding: str | None = None) -> Iterator[Element]:
    """Each child of the root, which is then forgotten."""
    builder = ElementTree.TreeBuilder()
    # The builder shows its tree only at the end. An element of our own around it shows it sooner.
    holder = builder.start("holder", {})
    with _parsing():
        data, stream, encoding = _opened(stream, encoding)
        parser, held = ElementTree.XMLParser(target=builder, encoding=encoding), 0
        while data:
            parser.feed(data)
            root = holder[0]
            finished = root[:-1]
            del root[:-1]
            _check_size(held := len(data) if finished else held + len(data))
            yield from finished
            data = stream.read(CHUNK)
        parser.close()
        yield from holder[0]


def _check_size(size: int) -> None:
    if size > LARGEST_VALUE:
        raise InputError(f"one XML record is over the limit of {LARGEST_VALUE >> 20} MiB")
