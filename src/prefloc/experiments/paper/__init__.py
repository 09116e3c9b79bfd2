"""The experiments of the PrEF paper, with this package's defaults beside them."""
