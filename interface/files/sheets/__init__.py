"""Rows of text cells, from and to delimited files and workbooks."""
