"""The network, its ids, and everything that is matched against them."""
