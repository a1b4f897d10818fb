"""What can be checked. catalogue.py lists every claim."""
