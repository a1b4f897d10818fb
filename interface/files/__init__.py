"""Reading and writing problem files."""
