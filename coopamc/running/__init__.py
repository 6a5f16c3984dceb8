"""Running the shipped notebooks: their list, their parameters and their kernels."""
