"""Where the data start and end, among titles, headers and summaries."""
