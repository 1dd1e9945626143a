"""Text to formulas and models: syntax, normal forms, rewrites, printing and file formats."""
