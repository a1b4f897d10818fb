"""What results are built from."""
