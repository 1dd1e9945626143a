# Expectations in ../shared/corpus that are wrong, each with the argument.

# The initial state of this case has q, so the premise is false on every path and the formula holds.
\#"id": "ctlstar-check/20", "formula": "A(((!q & !r) -> X !r))"#s/"expect": false/"expect": true/
