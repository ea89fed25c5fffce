"""A Loihi learning program, turned back into the arguments of Lava's learning rule."""

import math
from collections.abc import Iterator

from ._image import Projection

SYMBOLS = ("x0", "y0", "u", "x1", "x2", "y1", "y2", "y3", "w", "d", "t")
TRACES = SYMBOLS[3:8]
VARIABLES = ("dw", "dd", "dt")


def rule_arguments(projection: Projection) -> dict[str, str | float]:
    program, impulses, fractions, fades = (
        [int(code) for code in projection.constants[name].codes]
        for name in ("program", "trace_impulses", "trace_fractions", "trace_fades")
    )
    codes = iter(program)
    arguments: dict[str, str | float] = {"t_epoch": next(codes)}
    for variable in codes:
        key, term = VARIABLES[variable], _term(codes)
        arguments[key] = f"{arguments.get(key, '')} {term}".removeprefix(" +").strip()
    for trace, impulse, fraction, fade in zip(TRACES, impulses, fractions, fades, strict=True):
        arguments[f"{trace}_impulse"] = impulse + fraction / 256
        # Rounded, so that 15 does not come back as 14.999...
        arguments[f"{trace}_tau"] = round(-1 / math.log(fade / 2**53), 4) if fade else 0
    return arguments


def _term(codes: Iterator[int]) -> str:
    gate, k, mantissa, exponent, count = (next(codes) for _ in range(5))
    factors = [
        f"{'-' if mantissa < 0 else '+'} {abs(mantissa)} * 2^{exponent}",
        f"u{k}" if SYMBOLS[gate] == "u" else SYMBOLS[gate],
    ]
    for _ in range(count):
        symbol, constant, sign_only = SYMBOLS[next(codes)], next(codes), next(codes)
        inner = f"{symbol} {'-' if constant < 0 else '+'} {abs(constant)}" if constant else symbol
        factors.append(f"sgn({inner})" if sign_only else f"({inner})" if constant else inner)
    return " * ".join(factors)
