"""What a vehicle spends on a road: the model's rates, and the one object that prices arcs."""
