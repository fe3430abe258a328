"""The names that tables and legends give to categories and to the parts of a cost."""

CATEGORY_WORDS = {
    "I": "asphalt, concrete",
    "II": "bound stone",
    "III": "gravel, cobbles",
    "IV": "improved soil",
    "V": "natural soil",
}
COST_WORDS = {
    "fuel": "Fuel",
    "wear": "Wear",
    "production": "Driving time",
    "repair": "Repair time",
    "fees": "Tolls and fares",
}
LITRE_WORDS = {"level": "Level asphalt", "surface": "Surface", "hills": "Hills", "turns": "Turns"}
ROUTE_WORDS: dict[tuple[str, ...], str] = {
    ("cheapest",): "Cheapest",
    ("shortest",): "Shortest",
    ("fastest",): "Fastest",
    ("cheapest", "shortest"): "Cheapest and shortest",
    ("cheapest", "fastest"): "Cheapest and fastest",
    ("shortest", "fastest"): "Shortest and fastest",
    ("cheapest", "shortest", "fastest"): "Cheapest, shortest and fastest",
}
ACCESS_WORDS = {"OPEN": "open", "ENDS_ONLY": "ends only", "CLOSED": "closed"}
UNNAMED_ROAD, ACROSS_A_FIELD = "Unnamed road", "Across the field"


def category_text(category: str | None, is_guessed: bool) -> str:
    return "none" if category is None else f"{category}, guessed" if is_guessed else category
