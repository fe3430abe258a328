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
