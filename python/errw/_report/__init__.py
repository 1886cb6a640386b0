"""What a command leaves behind: a page, its figures, its tables and a summary."""
