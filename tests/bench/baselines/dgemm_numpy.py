"""Products of large square matrices, which NumPy hands to the BLAS that qsweep uses."""

import numpy as np

from task import perform


def solve(order, products):
    left, right, product = np.ones((3, order, order))
    for _ in range(products):
        np.matmul(left, right, out=product)
    return [product.trace()]


if __name__ == "__main__":
    perform(solve)
