"""The default method: several strategies race, and the best gets the rest of the budget."""
