"""Tables of dose deliveries."""
