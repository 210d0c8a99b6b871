"""Who is to get a dose on which day."""
