cimport cython

@cython.final
cdef class Vector:
    cdef object store
    cdef int[::1] items
    cdef public Py_ssize_t size
    cpdef int push(self, int item)
    cpdef int reserve(self, Py_ssize_t size)

@cython.final
cdef class Triples:
    cdef object store
    cdef int[::1] rows
    cdef int[::1] slots
    cdef int mask
    cdef bint is_indexed
    cdef readonly Py_ssize_t size
    cpdef Py_ssize_t number(self, int first, int second, int third)
    cpdef Py_ssize_t find(self, int first, int second, int third)
    cpdef int clear(self)
    cdef inline int probe(self, int code, int first, int second, int third) noexcept
    cdef int code(self, int first, int second, int third) noexcept
    cdef Py_ssize_t append(self, int first, int second, int third)
    cdef int grow(self)
