"""Scalable families, written from their definitions. Each module has a `GROUP` or several."""
