"""The statements of the pbrt format, as text."""

import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

Statement = str
Parameter = str


def _one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f\ud800-\udfff]", " ", text)


def quote(text: str) -> str:
    """Returns a string literal that holds any text, but for control characters, which become spaces."""
    return '"' + _one_line(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def numerals(values: ArrayLike) -> str:
    """Returns numbers with the digits that single precision needs."""
    flat = np.asarray(values, dtype=np.float64).ravel().tolist()
    return ("%.9g " * len(flat))[:-1] % tuple(flat)


def numbers(kind: str, name: str, values: ArrayLike) -> Parameter:
    """Returns a parameter of any numeric type, such as "point3" or "blackbody"."""
    return f'"{kind} {name}" [{numerals(values)}]'


def real(name: str, values: ArrayLike) -> Parameter:
    return numbers("float", name, values)


def integer(name: str, value: int) -> Parameter:
    return f'"integer {name}" [{value:d}]'


def rgb(name: str, color: Iterable[float]) -> Parameter:
    """Returns a colour, without its alpha if it has one."""
    return numbers("rgb", name, list(color)[:3])


def boolean(name: str, value: bool) -> Parameter:
    return f'"bool {name}" {"true" if value else "false"}'


def string(name: str, *values: str) -> Parameter:
    return f'"string {name}" [{" ".join(map(quote, values))}]'


def texture(name: str, texture_name: str) -> Parameter:
    return f'"texture {name}" {quote(texture_name)}'


def statement(keyword: str, *names: str, parameters: Iterable[Parameter] = ()) -> Statement:
    """Returns a keyword, the names that follow it in quotes, and its parameters."""
    return " ".join([keyword, *map(quote, names), *parameters])


def transform(matrix: ArrayLike, keyword: str = "ConcatTransform") -> Statement:
    """Returns the statement for a 4x4 matrix that is given by rows, as Blender's are."""
    return f"{keyword} [{numerals(np.asarray(matrix).T)}]"


def moving(matrix: ArrayLike, motion: tuple[ArrayLike, ArrayLike] | None) -> list[Statement]:
    """Returns the transform of a matrix or, if there is motion, those of the shutter's opening and closing."""
    if motion is None:
        return [transform(matrix)]
    start, end = map(transform, motion)
    return ["ActiveTransform StartTime", start, "ActiveTransform EndTime", end, "ActiveTransform All"]


def comment(text: str) -> Statement:
    return "# " + _one_line(text)


def block(statements: Iterable[Statement]) -> list[Statement]:
    """Returns statements whose attributes end with them."""
    return ["AttributeBegin", *["  " + line for line in statements], "AttributeEnd"]
