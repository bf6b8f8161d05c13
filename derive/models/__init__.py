"""Model files: the parser, its checks, and the catalogue."""
