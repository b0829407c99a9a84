"""Formulas that are compiled for four elements at once, one in each lane of a machine vector.

A formula is plain Python on numbers and NumPy arrays of them. It is run once, when its kernel is compiled, on `Lanes`
that write down each operation as an instruction. So its loops are unrolled and its zeros drop out, which is most of
the work in an element's sparse matrices. It cannot branch on a value: `where`, `only_if` and `repeat` do that.

No lane affects another, so an element's result does not depend on those beside it. The laws also run on plain floats.
"""
