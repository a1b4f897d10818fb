"""Evidence beyond a search: certificates for one size, and inductions for all."""
