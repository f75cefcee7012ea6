"""Put wrong algorithms through the checks, and see which check catches which."""
