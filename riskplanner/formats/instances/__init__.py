"""The formats of public benchmark instances."""
