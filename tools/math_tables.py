"""Prints common/math/tables.c, from the definitions and in decimal arithmetic of 450 digits.

python3 tools/math_tables.py > common/math/tables.c
"""

import math
from collections.abc import Iterable
from decimal import Decimal, getcontext

# erfc(27.3) is near 1e-326, and is found here as a difference from 1.
getcontext().prec = 450
NEGLIGIBLE = Decimal("1e-440")
LN2 = Decimal(2).ln()
LN10 = Decimal(10).ln()


def sine(angle: Decimal) -> Decimal:
    total, term, n = Decimal(0), angle, 1
    while abs(term) > NEGLIGIBLE:
        total += term
        term *= -angle * angle / ((n + 1) * (n + 2))
        n += 2
    return total


def find_pi() -> Decimal:
    """Each step of x + sin(x) triples the number of right digits."""
    x = Decimal(math.pi)
    for _ in range(4):
        x += sine(x)
    return x


PI = find_pi()
TWO_OVER_ROOT_PI = 2 / PI.sqrt()


def scaled_erfc(x: Decimal) -> Decimal:
    """exp(x^2) erfc(x), where exp(x^2) erf(x) = 2 / sqrt(pi) (x + 2 x^3 / 3 + 4 x^5 / 15 + ...)."""
    total, term, n = Decimal(0), x, 1
    while term > NEGLIGIBLE * total:
        total += term
        n += 2
        term *= 2 * x * x / n
    return (x * x).exp() - TWO_OVER_ROOT_PI * total


def leading_bits(value: Decimal, bits: int) -> float:
    fraction, exponent = math.frexp(float(value))
    return math.ldexp(round(math.ldexp(fraction, bits)), exponent - bits)


def double_double(value: Decimal) -> str:
    value = round(value, 60)  # so that a sine of 1 has no low part
    high = float(value)
    return f"{{{high.hex()}, {float(value - Decimal(high)).hex()}}}"


def print_table(name: str, values: Iterable[Decimal]) -> None:
    print(f"\nconst ws_dd_t {name}[] = {{")
    for value in values:
        print(f"    {double_double(value)},")
    print("};")


def main() -> None:
    print("// Made by tools/math_tables.py. Do not edit.")
    print('#include "common/math/tables.h"\n\n// clang-format off')
    first = leading_bits(LN2, 35)
    second = leading_bits(LN2 - Decimal(first), 35)
    third = float(LN2 - Decimal(first) - Decimal(second))
    print(f"const double ws_ln2_parts[] = {{{first.hex()}, {second.hex()}, {third.hex()}}};")
    for name, value in (
        ("ws_ln10", LN10),
        ("ws_inverse_ln10", 1 / LN10),
        ("ws_pi", PI),
        ("ws_two_over_root_pi", TWO_OVER_ROOT_PI),
    ):
        print(f"const ws_dd_t {name} = {double_double(value)};")
    print_table("ws_exp2_table", ((LN2 * i / 128).exp() for i in range(128)))
    print_table("ws_log_table", ((Decimal(256) / i).ln() for i in range(181, 363)))
    print_table("ws_sine_table", (sine(PI * i / 256) for i in range(129)))
    print_table("ws_scaled_erfc_table", (scaled_erfc(Decimal(i) / 16) for i in range(437)))
    print("// clang-format on")


if __name__ == "__main__":
    main()
