"""Contact networks in every format that we read or write."""
