from qctl.base.graphs.tarjan cimport Permutation

cdef class Attractors(Permutation):
    cdef readonly object solution
    cdef const unsigned char[::1] owners
    cdef int[::1] source_offsets, sources  # the edges, reversed
    cdef unsigned char[::1] winners  # these two are the solution's
    cdef int[::1] strategy

    cdef inline int give(self, int player, int vertex, int move, int front) noexcept
    cpdef int attract(self, int player, int low, int middle, int high) except -1
    cpdef int spread(self, int player, int at, int front, int high) except -1
