"""The nouns: what every other floor speaks of."""
