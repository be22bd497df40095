"""Where a body is: from SPK kernels, or from a file of elements."""
