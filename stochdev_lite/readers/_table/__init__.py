"""Stage 2: cells become a table, with its header, its columns and its rows of data."""
