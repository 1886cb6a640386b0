"""How much frequency, recency and links each explain, by the open walk."""
