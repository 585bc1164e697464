from decimal import ROUND_HALF_UP, Decimal

from uflab._text import fixed, number_text


def test_halves_go_away_from_zero_as_decimals_do():
    assert number_text(1034976.975, "cost") == "1034976.98"
    for start in ["-3", "0", "1034976"]:
        for thousandths in range(1, 1000):
            exact = Decimal(start) + Decimal(thousandths) / 1000
            assert fixed(float(exact), 2) == str(exact.quantize(Decimal("0.01"), ROUND_HALF_UP))
