from qctl.base.solvers.mtbdd cimport Manager, Operation
from qctl.base.solvers.mtbdd_tables cimport Triples, Vector
