"""Distances, money, tonnes and shares as a reader wants to see them."""

from collections.abc import Callable


def distance_text(km: float) -> str:
    """
    >>> distance_text(0.0424), distance_text(6.0), distance_text(12.34)
    ('42 m', '6 km', '12.3 km')
    """
    if km < 0.9995:
        return f"{km * 1000:.0f} m"
    return f"{km:,.1f}".removesuffix(".0") + " km"


def amount_text(amount: float) -> str:
    """
    >>> amount_text(1234.5678), amount_text(3.456), amount_text(0)
    ('1,235', '3.46', '0')
    """
    return f"{amount:,.0f}" if abs(amount) >= 100 else f"{amount:.2f}".removesuffix(".00")


def tonnes_text(tonnes: float) -> str:
    return f"{tonnes:,.1f}".removesuffix(".0") + " t"


def share_text(share: float) -> str:
    return f"{share:.0%}" if share >= 0.0095 else "under 1%"


def clock_text(minutes: float) -> str:
    """
    >>> clock_text(389.7), clock_text(1500)
    ('06:30', '01:00 +1')
    """
    days, rest = divmod(round(minutes), 24 * 60)
    return f"{rest // 60:02}:{rest % 60:02}" + f" +{days}" * bool(days)


FORMATS: dict[str, Callable[[float], str]] = {
    "distance": distance_text,
    "amount": amount_text,
    "tonnes": tonnes_text,
    "share": share_text,
    "clock": clock_text,
}
