"""Random inputs and plain evaluators that the tests share."""
