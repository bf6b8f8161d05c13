"""File formats and frames, as rows or columns of cells."""
