from qctl.base.solvers.bdd.operations cimport Kernel
