"""A summary for people: as text, and as a web page."""
