cimport cython

from qctl.base.solvers.bdd.store cimport NodeStore

@cython.final
cdef class Kernel(NodeStore):
    cdef int compositions  # made so far
    cdef dict images  # of the running composition: an edge for each variable that it replaces
    cdef int deepest  # the last level among those variables

    cdef inline int _level(self, int edge) noexcept
    cdef inline int _cofactor(self, int edge, int level, int value) noexcept
    cdef inline int _recall(self, int a, int b, int c) noexcept
    cdef inline int _enter(self) except -1
    cdef inline int _leave(self, int a, int b, int c, int result) noexcept
    cdef int _apply(self, int operation, int f, int g, int h) except -1
    cdef int _and(self, int f, int g) except -1
    cdef int _ite(self, int f, int g, int h) except -1
    cdef int _product(self, int f, int g, int cube) except -1
    cdef int _restrict(self, int f, int care) except -1
    cdef int _compose(self, int f, int operation) except -1
