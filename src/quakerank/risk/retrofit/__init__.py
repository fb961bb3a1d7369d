"""The walls that each building needs, their cost and benefit, and the best use of a budget."""
