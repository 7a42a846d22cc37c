"""Each kind of file, read into sheets of cells within the limits of size."""
