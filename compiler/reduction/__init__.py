"""The steps of reduction. Each keeps the language of every entry."""
