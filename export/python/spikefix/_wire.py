"""Protobuf's wire format. Decoding it here avoids the protobuf package, whose version other simulators pin."""

import struct

from ._errors import ImageError

VARINT, FIXED64, BYTES, FIXED32 = 0, 1, 2, 5


def _varint(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for i, byte in enumerate(data[at : at + 10]):
        value |= (byte & 0x7F) << 7 * i
        if byte < 0x80:
            return value & (2**64 - 1), at + i + 1
    raise ImageError("a number does not end")


def _varints(data: bytes) -> list[int]:
    values, at = [], 0
    while at < len(data):
        value, at = _varint(data, at)
        values.append(value)
    return values


class Message:
    """Fields by number. Absent ones have Protobuf's defaults, and unknown ones are ignored."""

    def __init__(self, data: bytes) -> None:
        self._fields: dict[int, list[tuple[int, bytes]]] = {}
        at = 0
        while at < len(data):
            key, at = _varint(data, at)
            kind = key & 7
            if kind == VARINT:
                length = _varint(data, at)[1] - at
            elif kind == BYTES:
                length, at = _varint(data, at)
            elif kind in (FIXED64, FIXED32):
                length = 8 if kind == FIXED64 else 4
            else:
                raise ImageError(f"a field has the unknown wire type {kind}")
            if at + length > len(data):
                raise ImageError("a field is longer than its message")
            self._fields.setdefault(key >> 3, []).append((kind, data[at : at + length]))
            at += length

    def _all(self, field: int, *kinds: int) -> list[bytes]:
        found = self._fields.get(field, [])
        if any(kind not in kinds for kind, _ in found):
            raise ImageError(f"field {field} of a message has the wrong type")
        return [data for _, data in found]

    def has(self, field: int) -> bool:
        return field in self._fields

    def uints(self, field: int) -> list[int]:
        return _varints(b"".join(self._all(field, VARINT, BYTES)))

    def uint(self, field: int) -> int:
        return _varint([b"\0", *self._all(field, VARINT)][-1], 0)[0]

    def sint(self, field: int) -> int:
        value = self.uint(field)
        return (value >> 1) ^ -(value & 1)

    def double(self, field: int) -> float:
        return float(struct.unpack("<d", [bytes(8), *self._all(field, FIXED64)][-1])[0])

    def blob(self, field: int) -> bytes:
        return [b"", *self._all(field, BYTES)][-1]

    def texts(self, field: int) -> list[str]:
        try:
            return [data.decode() for data in self._all(field, BYTES)]
        except UnicodeDecodeError:
            raise ImageError("a text is not UTF-8") from None

    def text(self, field: int) -> str:
        return ["", *self.texts(field)][-1]

    def message(self, field: int) -> "Message":
        return Message(b"".join(self._all(field, BYTES)))

    def messages(self, field: int) -> list["Message"]:
        return [Message(data) for data in self._all(field, BYTES)]
