"""Tables of figures, as analysts keep them."""
