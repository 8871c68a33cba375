"""Can it carry this new bond? A statement as it would be, calculated by the same engine. Nothing is stored."""
