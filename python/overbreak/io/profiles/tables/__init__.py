"""Delimited text and workbooks: from records, through headings and units, to points."""
