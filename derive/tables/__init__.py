"""Reading data from files and frames."""
